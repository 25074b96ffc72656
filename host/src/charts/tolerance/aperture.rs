//! The charts of an aperture with random errors.

use super::sweep::with_sweep;
use super::{ERROR_FREE, MEAN, Points, levels};
use crate::Result;
use crate::plot::{Chart, Figure};
use crate::tolerance::{ApertureBudget, IntensitySample, Setting, spot_boundary};
use beamwright_core::statistics::{Focus, Scatter};
use rayon::prelude::*;

/// The intensity across and along the axis, the field's variance, and where a focal spot exists;
/// or the sweep, if there is one. An aperture that has a size gets degrees and metres on its axes.
pub fn aperture_budget(budget: &ApertureBudget) -> Result<Figure> {
    if !budget.sweep.is_empty() {
        return Ok(with_sweep(Figure::default(), &budget.sweep));
    }
    let figure = Figure::of(across(budget)?).with(along(budget)?);
    Ok(figure.with(variances(&budget.setting)?).with(spot_region(&budget.setting)?))
}

impl Setting {
    fn across_label(&self) -> &'static str {
        if self.scale.is_some() { "θ (°)" } else { "ψ = kR sin θ" }
    }

    /// The place of `psi` on an axis with that label; NaN in invisible space.
    fn across_place(&self, psi: f64) -> f64 {
        self.scale.map_or(psi, |scale| scale.theta(psi).map_or(f64::NAN, |theta| theta.degrees()))
    }

    /// The distance of `zeta` in metres, if the aperture has a size and that is short of infinity.
    fn metres(&self, zeta: f64) -> Option<f64> {
        Some(self.focus.unwrap_or(Focus::INFINITY).chi(zeta)? * self.scale?.far_field())
    }
}

/// Adds the three intensities of `samples`, as `points` places and scales them.
fn with_curves(chart: Chart, points: impl Fn(fn(&IntensitySample) -> f64) -> Points) -> Chart {
    chart
        .line(MEAN, points(|sample| sample.mean))
        .dashed(ERROR_FREE, points(|sample| sample.error_free))
        .dashed("field variance", points(|sample| sample.variance))
}

fn across(budget: &ApertureBudget) -> Result<Chart> {
    let (setting, samples) = (&budget.setting, budget.across_axis()?);
    let title = match (setting.metres(setting.zeta), setting.scale) {
        (Some(metres), _) => format!("Across the axis, at {metres:.2} m"),
        (None, Some(_)) if setting.zeta == 0.0 => "Across the axis, in the far field".into(),
        _ => format!("Across the axis, at ζ = {:.2}", setting.zeta),
    };
    let chart = Chart::new(&title, setting.across_label(), "Intensity (dB)").floor(-60.0);
    let chart = with_curves(chart, |part| {
        levels(samples.iter().map(|s| (setting.across_place(s.place), part(s))))
    });
    let measured =
        setting.measured.iter().map(|point| (setting.across_place(point.0.abs()), point.1));
    Ok(if setting.measured.is_empty() {
        chart
    } else {
        chart.markers("measured", levels(measured))
    })
}

fn along(budget: &ApertureBudget) -> Result<Chart> {
    let (setting, samples) = (&budget.setting, budget.along_axis()?);
    let (focus, place) = (setting.focus, setting.across_place(setting.psi));
    let label = if focus.is_some() {
        "Intensity, with 1/r² spreading"
    } else {
        "Intensity, without spreading"
    };
    let chart = match setting.scale {
        Some(_) => {
            Chart::new(&format!("Along the axis, at θ = {place:.2}°"), "Distance (m)", label)
                .log_x()
        }
        None => Chart::new(
            &format!("Along the axis, at ψ = {place:.2}"),
            "ζ, negative towards the aperture",
            label,
        ),
    };
    // Far beyond the focus nothing more happens.
    let farthest = 5.0 * setting.metres(setting.zeta.max(0.0)).unwrap_or(f64::INFINITY);
    let points = |part: fn(&IntensitySample) -> f64| {
        let point = |sample: &IntensitySample| {
            let zeta = sample.place;
            let place = if setting.scale.is_some() {
                setting.metres(zeta).filter(|&m| m < farthest)?
            } else {
                zeta
            };
            let spreading =
                focus.map_or(Some(1.0), |focus| focus.chi(zeta).map(|_| focus.spreading(zeta)))?;
            Some((place, part(sample) * spreading))
        };
        samples.iter().filter_map(point).collect()
    };
    Ok(with_curves(chart, points))
}

fn variances(setting: &Setting) -> Result<Chart> {
    let at = |step: i32| {
        let psi = 0.1 * f64::from(step);
        Ok((setting.across_place(psi), setting.aperture.scatter(psi)?))
    };
    let scatters: Vec<(f64, Scatter)> = (0..=120).into_par_iter().map(at).collect::<Result<_>>()?;
    Ok(Chart::new("Variance of the field on the focal sphere", setting.across_label(), "Variance")
        .line("in phase: amplitude", scatters.iter().map(|(at, s)| (*at, s.in_phase_variance)))
        .line("in quadrature: phase", scatters.iter().map(|(at, s)| (*at, s.quadrature_variance))))
}

fn spot_region(setting: &Setting) -> Result<Chart> {
    let chis: Vec<f64> = (0..=100).map(|step| 0.01 * 10f64.powf(0.02 * f64::from(step))).collect();
    let foci: Vec<Focus> = chis.iter().map(|&chi| Ok(Focus::at(chi)?)).collect::<Result<_>>()?;
    let (unit, label) = match setting.scale {
        Some(scale) => (scale.far_field(), "Focal distance (m)"),
        None => (1.0, "Focal distance χ₀, in units of 2D²/λ"),
    };
    let boundary = chis.iter().map(|chi| chi * unit).zip(spot_boundary(&setting.aperture, &foci)?);
    let chart = Chart::new("Where a focal spot exists", label, "Phase variance α (rad²)")
        .line("a spot exists under this curve, sought up to α = 20", boundary)
        .log_x();
    Ok(match setting.focus.and_then(|focus| focus.chi(0.0)) {
        Some(chi) => {
            chart.markers("this aperture", [(chi * unit, setting.aperture.errors().variance())])
        }
        None => chart,
    })
}
