//! The rows of the summary.

use crate::cli::Report;
use crate::cli::report::measure;
use crate::synthesis::{ArrayFit, FitSummary, LineFit, MethodKind, Realisability};

/// What the wanted pattern asks for, and whether a source of `wavelengths` can give it.
pub(super) fn needs(report: &mut Report, needs: Realisability, wavelengths: Option<f64>) {
    let verdict = match (needs.least_length_lambda, wavelengths) {
        (None, _) => "no finite length; its slope in sin θ has no bound".into(),
        (Some(least), Some(length)) if length < least => {
            format!("at least {}, so this source is too short", measure(least, 2, "λ"))
        }
        (Some(least), _) => format!("at least {}", measure(least, 2, "λ")),
    };
    report.row("Length for the exact pattern", verdict);
    let practical =
        needs.practical_length_lambda.map_or("over 500 λ".into(), |l| measure(l, 2, "λ"));
    report.row("Length for 99 % of its spectrum", practical);
}

pub(super) fn line(report: &mut Report, fit: &LineFit) {
    report.merge(fit);
    report.figure("Length", fit.summary.length_lambda, 3, "λ");
    figures(report, &fit.summary);
    report.figure("Fraction of the spectrum that fits", fit.spectrum_share, 6, "");
    report.figure("Largest aperture field", fit.peak_distribution, 4, "");
}

pub(super) fn array(report: &mut Report, fit: &ArrayFit) {
    report.merge(fit);
    report.row("Elements", fit.shaped.elements.len());
    report.figure("Plane φ", fit.phi_deg, 2, "°");
    report.figure("Length in that plane", fit.summary.length_lambda, 3, "λ");
    figures(report, &fit.summary);
    report.line("\nAfter quantisation");
    report.figure("Residual J", fit.quantised_residual, 6, "");
    report.figure("Chebyshev residual", fit.quantised_chebyshev_residual, 4, "");
    report.figure("Ripple, peak to peak", fit.quantised_ripple_db, 2, "dB");
    report.figure("Highest side lobe", fit.quantised_sidelobe_db, 2, "dB");
}

fn figures(report: &mut Report, fit: &FitSummary) {
    needs(report, fit.needs, Some(fit.length_lambda));
    report.row("Method", fit.method);
    if let Some((degree, order)) = fit.degree.zip(fit.order) {
        report.row("Degree κ", degree);
        report.row("Order m", order);
    }
    if fit.mu.is_some() {
        report.figure("μ", fit.mu, 4, "");
    } else if fit.method == MethodKind::Regularised.name() {
        report.row("μ", "none gives so low a Q; only the invisible power was held down");
    }
    report.figure("Residual J", fit.residual, 6, "");
    report.figure("J over the wanted energy", fit.relative_residual, 6, "");
    report.figure("Chebyshev residual", fit.chebyshev_residual, 4, "");
    report.figure("Total power P", fit.total_power, 4, "");
    report.figure("Q", fit.q_factor, 5, "");
    report.figure("Level scattered by 1° rms of error", fit.error_floor_db, 1, "dB");
    report.figure("Rms phase error that doubles J", fit.tolerable_phase_rms_deg, 3, "deg");
    report.figure("Ripple, peak to peak", fit.ripple_db, 2, "dB");
    report.figure("Highest side lobe", fit.sidelobe_db, 2, "dB");
}
