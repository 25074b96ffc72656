//! The charts of an aperture with random errors.

use super::{Points, levels};
use crate::Result;
use crate::plot::{Chart, Figure};
use crate::tolerance::{ApertureBudget, FieldSample, Setting, spot_boundary};
use beamwright_core::statistics::{Focus, RandomAperture, Scatter};
use rayon::prelude::*;

/// The intensity across and along the axis, the field's variance, and where a focal spot exists.
pub fn aperture_budget(budget: &ApertureBudget) -> Result<Figure> {
    let setting = &budget.setting;
    let &Setting { ref aperture, zeta, psi, focus, .. } = setting;
    let samples = budget.across_axis()?;
    let curve = |part: fn(&FieldSample) -> f64| levels(samples.iter().map(|s| (s.place, part(s))));
    let mut across =
        Chart::new(&format!("Across the axis, at ζ = {zeta:.2}"), "ψ = kR sin θ", "Intensity (dB)")
            .line("mean", curve(|s| s.mean))
            .dashed("without errors", curve(|s| s.error_free))
            .dashed("field variance", curve(|s| s.variance))
            .floor(-60.0);
    if !setting.measured.is_empty() {
        across =
            across.markers("measured", levels(setting.measured.iter().map(|p| (p.0.abs(), p.1))));
    }

    let samples = budget.along_axis()?;
    let curve = |part: fn(&FieldSample) -> f64| -> Points {
        let reached =
            samples.iter().filter(|s| focus.is_none_or(|focus| focus.chi(s.place).is_some()));
        reached
            .map(|s| (s.place, part(s) * focus.map_or(1.0, |focus| focus.spreading(s.place))))
            .collect()
    };
    let label = if focus.is_some() {
        "Intensity, with 1/r² spreading"
    } else {
        "Intensity, without spreading"
    };
    let along = Chart::new(
        &format!("Along the axis, at ψ = {psi:.2}"),
        "ζ, negative towards the aperture",
        label,
    )
    .line("mean", curve(|s| s.mean))
    .dashed("without errors", curve(|s| s.error_free))
    .dashed("field variance", curve(|s| s.variance));
    let figure = Figure::default().with(across).with(along).with(variances(aperture)?);
    Ok(figure.with(spot_region(aperture, focus)?))
}

fn variances(aperture: &RandomAperture) -> Result<Chart> {
    let at = |step: i32| Ok((0.1 * f64::from(step), aperture.scatter(0.1 * f64::from(step))?));
    let scatters: Vec<(f64, Scatter)> = (0..=120).into_par_iter().map(at).collect::<Result<_>>()?;
    Ok(Chart::new("Variance of the field on the focal sphere", "ψ = kR sin θ", "Variance")
        .line("in phase: amplitude", scatters.iter().map(|(psi, s)| (*psi, s.in_phase_variance)))
        .line(
            "in quadrature: phase",
            scatters.iter().map(|(psi, s)| (*psi, s.quadrature_variance)),
        ))
}

fn spot_region(aperture: &RandomAperture, focus: Option<Focus>) -> Result<Chart> {
    let chis: Vec<f64> = (0..=100).map(|step| 0.01 * 10f64.powf(0.02 * f64::from(step))).collect();
    let foci: Vec<Focus> = chis.iter().map(|&chi| Ok(Focus::at(chi)?)).collect::<Result<_>>()?;
    let boundary = chis.into_iter().zip(spot_boundary(aperture, &foci)?);
    let chart = Chart::new(
        "Where a focal spot exists",
        "Focal distance χ₀, in units of 2D²/λ",
        "Phase variance α (rad²)",
    )
    .line("a spot exists under this curve, sought up to α = 20", boundary)
    .log_x();
    Ok(match focus.and_then(|focus| focus.chi(0.0)) {
        Some(chi) => chart.markers("this aperture", [(chi, aperture.errors().variance())]),
        None => chart,
    })
}
