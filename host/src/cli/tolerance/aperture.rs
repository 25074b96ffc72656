//! `tolerance` for a line, a square or a disc.

use super::setting::Setting;
use super::{Args, Table, charts, findings};
use crate::Result;
use crate::cli::Report;
use crate::output::write_csv;
use crate::quantity::decibels;
use crate::tolerance::{
    Extremum, Largest, across_axis, along_axis, extrema, focal_spot, half_power_width,
    largest_variance, largest_variance_with_spot,
};
use beamwright_core::statistics::{AmplitudeLaw, Focus, RandomAperture, Shape};
use serde_json::{Value, json};

/// The nulls and side lobes that are listed.
const LOBES: usize = 3;

impl Args {
    pub(super) fn run_aperture(&self, shape: Shape, report: &mut Report) -> Result<()> {
        let setting = self.setting(shape, report)?;
        let Setting { aperture, zeta, psi, .. } = &setting;
        describe(report, &setting);
        point(report, &setting)?;
        if let Some(monte_carlo) = self.sampling.resolve(false)? {
            let found = monte_carlo.aperture(aperture, *zeta, *psi);
            let check =
                findings::intensity_check(report, found, aperture.mean_intensity(*zeta, *psi)?);
            findings::monte_carlo(report, monte_carlo, [("mean_intensity", check)]);
        }
        if *zeta == 0.0 && psi.abs() <= 1e3 {
            fluctuations(report, aperture, *psi)?;
        }
        beam(report, &setting)?;
        wander(report, &setting);
        if let Some(focus) = setting.focus {
            spot(report, &setting, focus)?;
        }
        if !self.limits.is_empty() {
            let found = largest_variance(aperture, self.limits.resolve()?)?;
            findings::largest(report, "largest_variance", "Largest variance", found, "rad²");
            let rms = found.size().map(|variance| variance.sqrt().to_degrees());
            report.number("largest_phase_rms_deg", "Largest rms phase error", rms, 3, "°");
        }
        lobes(report, aperture)?;
        self.out.write(report, |path, extension, _| match (extension, self.table) {
            ("csv", Some(Table::Along)) => {
                let columns = ["zeta", "error_free", "mean_intensity", "field_variance"];
                write_csv(
                    path,
                    &columns,
                    along_axis(aperture, *zeta, *psi)?.iter().map(|s| s.row()),
                )
            }
            ("csv", _) => {
                let columns = ["psi", "error_free", "mean_intensity", "field_variance"];
                write_csv(
                    path,
                    &columns,
                    across_axis(aperture, *zeta, *psi)?.iter().map(|s| s.row()),
                )
            }
            _ => charts::aperture(&setting)?.save(path),
        })
    }
}

fn describe(report: &mut Report, setting: &Setting) {
    let errors = setting.aperture.errors();
    findings::phase_errors(report, errors.variance(), errors.radius());
    if let Some(scale) = setting.scale {
        report.number(
            "correlation_m",
            "Correlation length",
            errors.radius() * scale.radius(),
            4,
            "m",
        );
    }
}

/// The field at the point that was asked for.
fn point(report: &mut Report, setting: &Setting) -> Result<()> {
    let &Setting { ref aperture, zeta, psi, .. } = setting;
    let (field, intensity) = (aperture.mean_field(zeta, psi)?, aperture.mean_intensity(zeta, psi)?);
    report.line("");
    report.number("zeta", "Defocus ζ", zeta, 4, "");
    report.number("psi", "ψ = kR sin θ", psi, 4, "");
    report.number("mean_field", "Mean field", field.norm(), 6, "");
    report.data("mean_field_re", field.re);
    report.data("mean_field_im", field.im);
    report.number("field_variance", "Field variance", aperture.field_variance(zeta, psi)?, 6, "");
    let perfect = aperture.error_free_field(zeta, psi)?.norm_sqr();
    report.number("error_free_intensity", "Intensity without errors", perfect, 6, "");
    report.number("mean_intensity", "Mean intensity", intensity, 6, "");
    if let Some(focus) = setting.focus.filter(|_| zeta != 0.0) {
        let spread = intensity * focus.spreading(zeta);
        report.number(
            "mean_intensity_with_spreading",
            "The same with 1/r² spreading",
            spread,
            6,
            "",
        );
    }
    Ok(())
}

fn fluctuations(report: &mut Report, aperture: &RandomAperture, psi: f64) -> Result<()> {
    let scatter = aperture.scatter(psi)?;
    let moments = scatter.fluctuations();
    report.data("in_phase_variance", scatter.in_phase_variance);
    report.data("quadrature_variance", scatter.quadrature_variance);
    report.data("mean_amplitude", moments.mean_amplitude);
    report.number("amplitude_variance", "Amplitude variance", moments.amplitude_variance, 6, "");
    report.number("phase_variance", "Phase variance", moments.phase_variance, 6, "rad²");
    let (amplitude, phase) = match scatter.law() {
        None => ("constant", "constant"),
        Some(AmplitudeLaw::Rayleigh) => ("Rayleigh", "uniform"),
        Some(AmplitudeLaw::Rice) => ("Rice", "projected normal"),
        Some(_) => ("Hoyt", "projected normal"),
    };
    report.text("amplitude_law", "Law of the amplitude", amplitude);
    report.text("phase_law", "Law of the phase", phase);
    report.number(
        "amplitude_5",
        "Amplitude, 5th percentile",
        scatter.amplitude_quantile(0.05),
        5,
        "",
    );
    report.number(
        "amplitude_95",
        "Amplitude, 95th percentile",
        scatter.amplitude_quantile(0.95),
        5,
        "",
    );
    if aperture.errors().variance() > 0.3 && aperture.errors().radius() > 0.3 {
        report.warn(
            "with α and c both above 0.3 the field is not normal, so the variances and laws of \
             its amplitude and phase are rough; means and the field variance stay exact",
        );
    }
    Ok(())
}

fn beam(report: &mut Report, setting: &Setting) -> Result<()> {
    let aperture = &setting.aperture;
    let ratio = aperture.mean_intensity(0.0, 0.0)?;
    report.line("");
    report.data("directivity_ratio", ratio);
    report.number("directivity_loss_db", "Directivity loss", -decibels(ratio), 3, "dB");
    let (width, perfect) =
        (half_power_width(aperture), half_power_width(&aperture.with_variance(0.0)?));
    report.number("hpbw_psi", "Half-power width in ψ", width, 4, "");
    report.data("broadening_psi", width.zip(perfect).map(|(width, perfect)| width - perfect));
    let growth = width.zip(perfect).map(|(width, perfect)| 100.0 * (width / perfect - 1.0));
    report.number("broadening_percent", "Beam broadening", growth, 3, "%");
    if let Some(scale) = setting.scale {
        let half = width.and_then(|width| scale.theta(0.5 * width));
        report.number("hpbw_deg", "Half-power width", half.map(|h| 2.0 * h.degrees()), 4, "°");
    }
    Ok(())
}

fn wander(report: &mut Report, setting: &Setting) {
    let wander = setting.aperture.wander();
    report.number("wander_psi_variance", "Wander, variance of ψ", wander.psi_variance, 5, "");
    report.number("wander_zeta_variance", "Wander, variance of ζ", wander.zeta_variance, 5, "");
    if let Some(scale) = setting.scale {
        let angle = scale.theta(wander.psi_variance.sqrt());
        report.number(
            "pointing_rms_deg",
            "Rms pointing error, per axis",
            angle.map(|a| a.degrees()),
            4,
            "°",
        );
        if let Some(focus) = setting.focus {
            let (across, along) = scale.wander(focus, wander);
            report.number("wander_across_m", "Rms wander across the axis", across, 4, "m");
            report.number("wander_along_m", "Rms wander along the axis", along, 4, "m");
        }
    }
    if setting.aperture.errors().variance() > 1.0 {
        report.warn("the wander is found to first order in α, and is rough above 1 rad²");
    }
    if setting.focus.is_some_and(|focus| !focus.is_deep()) {
        report.warn("the wander along the axis holds for deep focusing only, χ₀ < 0.125");
    }
}

fn spot(report: &mut Report, setting: &Setting, focus: Focus) -> Result<()> {
    let spot = focal_spot(&setting.aperture, focus);
    report.line("");
    report.number("chi0", "Focal distance χ₀", focus.chi(0.0), 5, "of 2D²/λ");
    report.text("spot_exists", "A focal spot exists", spot.is_some());
    if let Some(spot) = spot {
        report.number("spot_intensity", "Its intensity", spot.intensity, 5, "");
        for (key, label, zeta) in [
            ("spot_near", "Its near half-power point", Some(spot.near)),
            ("spot_peak", "Its brightest point", Some(spot.peak)),
            ("spot_far", "Its far half-power point", spot.far),
        ] {
            let chi = zeta.and_then(|zeta| focus.chi(zeta));
            let chi_key = format!("{key}_chi");
            match setting.scale {
                None => report.number(&chi_key, label, chi, 5, "of 2D²/λ"),
                Some(scale) => {
                    report.data(&chi_key, chi);
                    report.number(
                        &format!("{key}_m"),
                        label,
                        chi.map(|c| c * scale.far_field()),
                        4,
                        "m",
                    );
                }
            }
        }
    }
    let (key, label) = ("largest_variance_with_spot", "Largest α that leaves a spot");
    let found = largest_variance_with_spot(&setting.aperture, focus)?;
    match found {
        Largest::Nothing => report.number(key, label, None, 0, ""),
        _ => findings::largest(report, key, label, found, "rad²"),
    }
    Ok(())
}

/// The table of nulls and side lobes.
fn lobes(report: &mut Report, aperture: &RandomAperture) -> Result<()> {
    let pairs = extrema(aperture, LOBES)?;
    report.line("\n                   ψ      shift   error-free    mean level");
    for (index, pair) in pairs.iter().enumerate() {
        for (name, extremum) in ["Null", "Side lobe"].into_iter().zip(pair) {
            let shift = extremum.shift.map_or("gone".into(), |shift| format!("{shift:+.4}"));
            let [before, after] = [extremum.error_free_level, extremum.level].map(|level| {
                if level > 1e-20 { format!("{:.2} dB", decibels(level)) } else { "zero".into() }
            });
            let name = format!("{name} {}", index + 1);
            report.line(format!(
                "{name:12}{:8.4} {shift:>10} {before:>12} {after:>13}",
                extremum.psi
            ));
        }
    }
    let entry = |e: Extremum| json!({"psi": e.psi, "shift": e.shift, "error_free_level": e.error_free_level, "level": e.level});
    for (side, key) in ["nulls", "sidelobes"].into_iter().enumerate() {
        report.data(key, pairs.iter().map(|pair| entry(pair[side])).collect::<Value>());
    }
    Ok(())
}
