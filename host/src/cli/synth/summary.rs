//! The rows of the summary.

use crate::cli::Report;
use crate::cli::report::measure;
use crate::synthesis::{
    ArrayFit, DesignLevels, FitSummary, LineFit, MaskDesign, MethodKind, Realisability,
};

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
    if let Some(level) = fit.hemisphere_sidelobe_db {
        report.figure("The same in any plane", level, 2, "dB");
    }
    report.line("\nAfter quantisation");
    report.figure("Residual J", fit.quantised_residual, 6, "");
    report.figure("Chebyshev residual", fit.quantised_chebyshev_residual, 4, "");
    report.figure("Ripple, peak to peak", fit.quantised_ripple_db, 2, "dB");
    report.figure("Highest side lobe", fit.quantised_sidelobe_db, 2, "dB");
}

pub(super) fn mask(report: &mut Report, design: &MaskDesign) {
    report.merge(design);
    report.row("Elements", design.shaped.elements.len());
    report.figure("Plane φ", design.phi_deg, 2, "°");
    report.line(format!("\n{:28}{:>12}{:>12}{:>12}", "", "exact", "rounded", "best codes"));
    let mut row = |label: &str, figure: fn(&DesignLevels) -> Option<f64>| {
        let levels = [&design.exact, &design.rounded, &design.quantised].map(figure);
        if levels.iter().any(Option::is_some) {
            let [exact, rounded, best] =
                levels.map(|level| level.map_or("none".into(), |l| measure(l, 2, "dB")));
            report.line(format!("{label:28}{exact:>12}{rounded:>12}{best:>12}"));
        }
    };
    row("Margin to the mask", |levels| levels.mask_margin_db);
    row("Highest side lobe", |levels| levels.sidelobe_db);
    row("Ripple, peak to peak", |levels| levels.ripple_db);
    row("Least gain over one element", |levels| Some(levels.least_gain_db));
    report.line("");
    if let Some(shortfall) = design.shortfall_db {
        let is_met_exactly = design.exact.mask_margin_db.is_some_and(|margin| margin >= 0.0);
        let cause = if is_met_exactly {
            " with the chips' codes, though exact weights meet it"
        } else {
            ""
        };
        report.fail(format!("the best design misses the mask by {shortfall:.2} dB{cause}"));
    }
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
