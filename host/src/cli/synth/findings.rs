//! The parts of the report that line sources and arrays share.

use crate::cli::Report;
use crate::cli::report::measure;
use crate::quantity::decibels;
use crate::synthesis::{Choice, Figures, Flatness, Limit, Method, Realisability, Target};

/// Above this Q, more power is stored beside the aperture than is radiated.
const SUPERDIRECTIVE: f64 = 2.0;

/// What the wanted pattern asks for, and whether a source of `wavelengths` can give it.
pub(super) fn realisability(report: &mut Report, needs: Realisability, wavelengths: Option<f64>) {
    let least = Some(needs.least_length).filter(|length| length.is_finite());
    let verdict = match (least, wavelengths) {
        (None, _) => "no finite length; its slope in sin θ has no bound".into(),
        (Some(least), Some(length)) if length < least => {
            format!("at least {}, so this source is too short", measure(least, 2, "λ"))
        }
        (Some(least), _) => format!("at least {}", measure(least, 2, "λ")),
    };
    report.row("Length for the exact pattern", verdict);
    report.data("least_length_lambda", least);
    if let Some(length) = wavelengths {
        report.data("passes_slope_test", length >= needs.least_length);
    }
    let practical = needs.practical_length.map_or("over 500 λ".into(), |l| measure(l, 2, "λ"));
    report.row("Length for 99 % of its spectrum", practical);
    report.data("practical_length_lambda", needs.practical_length);
}

pub(super) fn method(report: &mut Report, target: &Target, method: Method, choice: Option<Choice>) {
    let name = match method {
        Method::Fourier => "fourier",
        Method::Partial => "partial",
        Method::Polynomial { .. } => "polynomial",
        Method::Regularised(_) => "regularised",
    };
    report.text("method", "Method", name);
    match (method, choice) {
        (Method::Polynomial { degree, order }, _) => {
            report.text("degree", "Degree κ", degree);
            report.text("order", "Order m", order);
        }
        (Method::Regularised(_), Some(Choice::Mu(mu))) => report.number("mu", "μ", mu, 4, ""),
        (Method::Regularised(limit), Some(Choice::LeastMu(mu))) => {
            report.number("mu", "μ", mu, 4, "");
            report.warn(match limit {
                Limit::Mu(_) => format!("μ was raised to {mu:e}, the least that rounding allows"),
                _ => format!("the limit has no effect: it is not reached even at μ = {mu:e}"),
            });
        }
        (Method::Regularised(_), _) => {
            report.row("μ", "none gives so low a Q; only the invisible power was held down");
            report.data("mu", None::<f64>);
        }
        _ if target.is_weighted() => report.warn(format!(
            "the {name} method ignores weights and transitions; they count only in the residuals"
        )),
        _ => {}
    }
}

pub(super) fn figures(report: &mut Report, figures: &Figures) {
    report.number("residual", "Residual J", figures.residual, 6, "");
    report.number(
        "relative_residual",
        "J over the wanted energy",
        figures.relative_residual,
        6,
        "",
    );
    report.number("chebyshev_residual", "Chebyshev residual", figures.chebyshev_residual, 4, "");
    report.number("total_power", "Total power P", figures.total_power, 4, "");
    report.number("q_factor", "Q", figures.q_factor, 5, "");
    report.data("sensitivity", figures.sensitivity);
    let floor = decibels(figures.sensitivity * 1f64.to_radians().powi(2));
    report.number("error_floor_db", "Level scattered by 1° rms of error", floor, 1, "dB");
    let tolerable = figures.tolerable_error.to_degrees();
    report.number("tolerable_phase_rms_deg", "Rms phase error that doubles J", tolerable, 3, "deg");
    report.data("superdirective", figures.q_factor > SUPERDIRECTIVE);
    if figures.q_factor > SUPERDIRECTIVE {
        report.warn(format!(
            "the design is superdirective: Q is {}, so it is narrow in band and sensitive to \
             errors; hold it down with the regularised method and --max-q, or use a longer source",
            measure(figures.q_factor, 2, "")
        ));
    }
}

pub(super) fn flatness(report: &mut Report, flatness: Flatness) {
    report.number("ripple_db", "Ripple, peak to peak", flatness.ripple_db, 2, "dB");
    report.number("sidelobe_db", "Highest side lobe", flatness.sidelobe_db, 2, "dB");
    if let Some(excess) = flatness.free_db.filter(|&excess| excess > 1.0) {
        report.warn(format!(
            "where it has no weight, the pattern rises {excess:.1} dB above the wanted peak; \
             narrow that band, or raise --mu"
        ));
    }
}
