//! The plots of what errors do.

use super::setting::Setting;
use crate::Result;
use crate::plot::{Chart, Figure};
use crate::quantity::decibels;
use crate::tolerance::{Cut, Simulation, Station, across_axis, along_axis, spot_boundary};
use beamwright_core::statistics::{Focus, RandomAperture, Scatter};
use rayon::prelude::*;

type Points = Vec<(f64, f64)>;

/// Intensities in decibels, with nulls kept finite.
fn levels(points: impl IntoIterator<Item = (f64, f64)>) -> Points {
    points.into_iter().map(|(place, intensity)| (place, decibels(intensity.max(1e-20)))).collect()
}

pub(super) fn aperture(setting: &Setting) -> Result<Figure> {
    let &Setting { ref aperture, zeta, psi, focus, .. } = setting;
    let widest = setting.measured.iter().fold(psi.abs(), |widest, point| point.0.abs().max(widest));
    let stations = across_axis(aperture, zeta, widest)?;
    let curve = |part: fn(&Station) -> f64| levels(stations.iter().map(|s| (s.place, part(s))));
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

    let stations = along_axis(aperture, zeta, psi)?;
    let curve = |part: fn(&Station) -> f64| -> Points {
        let reached =
            stations.iter().filter(|s| focus.is_none_or(|focus| focus.chi(s.place).is_some()));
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

/// `mean` is the mean pattern at the cut's angles, and `measured` pairs degrees with intensities.
pub(super) fn array(
    cut: &Cut,
    mean: &[f64],
    measured: &[(f64, f64)],
    simulation: Option<&Simulation>,
    limit_db: Option<f64>,
) -> Figure {
    let curve = |pattern: &[f64]| {
        levels(cut.thetas.iter().map(|t| t.to_degrees()).zip(pattern.iter().copied()))
    };
    let lowest = decibels(mean.iter().sum::<f64>() / mean.len() as f64);
    let mut pattern = Chart::new("Mean pattern", "θ (°)", "Intensity (dB)")
        .line("without random errors", curve(&cut.error_free))
        .line("mean", curve(mean))
        .floor((lowest - 45.0).min(-60.0));
    if let Some(simulation) = simulation {
        let values: Vec<f64> =
            simulation.mean_pattern.iter().map(|estimate| estimate.value).collect();
        pattern =
            pattern.markers("Monte Carlo", curve(&values).into_iter().step_by(values.len() / 90));
    }
    if !measured.is_empty() {
        pattern = pattern.markers("measured", levels(measured.iter().copied()));
    }
    let figure = Figure::default()
        .with(limit_db.into_iter().fold(pattern, |chart, limit| chart.horizontal("limit", limit)));
    let Some(lobes) = simulation.map(|found| &found.sidelobes_db).filter(|lobes| !lobes.is_empty())
    else {
        return figure;
    };
    let shares = lobes
        .iter()
        .enumerate()
        .map(|(rank, &level)| (level, (rank + 1) as f64 / lobes.len() as f64));
    let chart = Chart::new("Probability of meeting a side-lobe limit", "Limit (dB)", "Probability")
        .line("", shares.step_by(lobes.len() / 2000 + 1))
        .y_range(0.0, 1.0);
    figure.with(limit_db.into_iter().fold(chart, |chart, limit| chart.vertical("limit", limit)))
}
