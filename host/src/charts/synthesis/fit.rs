//! The charts of a fit to a wanted pattern.

use super::weights::{footprint, with_weights};
use super::{BUILT, EXACT, FLOOR_DB, level};
use crate::Result;
use crate::plot::{Chart, Figure};
use crate::synthesis::{
    ArrayDesign, ArrayFit, FitFigures, Layout, LineFit, Target, TradeOffPoint, cut_degrees,
};
use beamwright_core::{Complex64, Vec3};
use std::f64::consts::PI;

/// The wanted level at each of `degrees` from a `broadside` at that angle, broken where it is free.
fn wanted(target: &Target, degrees: &[f64], (label, broadside): (&str, f64)) -> Chart {
    let points = degrees.iter().map(|&theta| {
        let wanted = target.at(theta.to_radians());
        (broadside + theta, if wanted.weight > 0.0 { level(wanted.field) } else { f64::NAN })
    });
    Chart::new("Pattern", label, "Level (dB)")
        .dashed("wanted", points)
        .floor(level(target.peak().into()) + FLOOR_DB)
}

/// The residual against Q, or against the power where every design has the same Q, as at
/// half-wave spacing.
fn trade_off(points: &[TradeOffPoint], figures: &FitFigures) -> Chart {
    let q_varies = points.iter().any(|point| (point.q_factor / figures.q_factor).ln().abs() > 0.2);
    let place = |q_factor: f64, power: f64| if q_varies { q_factor } else { power };
    let chart = match q_varies {
        true => Chart::new("Residual against Q", "Q", "Residual J").log_x(),
        false => Chart::new("Residual against power", "Total power P", "Residual J"),
    };
    // A large μ only shrinks the pattern, which against Q would be an upright line.
    let is_shrunk =
        |point: &&TradeOffPoint| q_varies && point.q_factor < 1.005 * points[0].q_factor;
    let first = points.iter().take_while(is_shrunk).count().saturating_sub(1);
    let curve = points[first..]
        .iter()
        .map(|point| (place(point.q_factor, point.total_power), point.residual));
    chart
        .line("regularised, as μ falls", curve)
        .markers(EXACT, [(place(figures.q_factor, figures.total_power), figures.residual)])
        .log_y()
}

/// A line source's pattern, its distribution, and what a better fit would cost.
pub fn line_fit(fit: &LineFit) -> Result<Figure> {
    let (target, design, length) = (&fit.target, &fit.design, fit.summary.length_lambda);
    let (z0, degrees) = (PI * length, cut_degrees(length));
    let visible =
        degrees.iter().map(|&theta| (theta, level(design.pattern(z0 * theta.to_radians().sin()))));
    // A superdirective pattern may peak far beyond visible space.
    let extent = (3.0 * z0).max(z0 + 30.0).max(design.spread());
    let steps = (3.0 * extent).clamp(500.0, 5000.0) as i32;
    let whole = (-steps..=steps).map(|step| extent * f64::from(step) / f64::from(steps));
    let whole = Chart::new(
        "Pattern into invisible space",
        "z/z₀, the sine of the angle from broadside",
        "Level (dB)",
    )
    .line(EXACT, whole.map(|z| (z / z0, level(design.pattern(z)))))
    .vertical("end-fire", -1.0)
    .vertical("end-fire", 1.0)
    .floor(level(target.peak().into()) + FLOOR_DB);
    let fields = design.sampled_distribution();
    let part = |part: fn(Complex64) -> f64| fields.iter().map(move |&(y, field)| (y, part(field)));
    let distribution = Chart::new("Aperture distribution", "y = 2x/L", "F(y)")
        .line("amplitude", part(Complex64::norm))
        .dashed("real part", part(|field| field.re))
        .dashed("imaginary part", part(|field| field.im));
    Ok(Figure::default()
        .with(wanted(target, &degrees, ("θ (°)", 0.0)).line(EXACT, visible))
        .with(whole)
        .with(distribution)
        .with(trade_off(&fit.trade_off()?, &design.figures)))
}

/// An array's pattern before and after quantisation, its weights, and what a better fit would cost.
pub fn array_fit(fit: &ArrayFit) -> Result<Figure> {
    let (target, layout, [design, built]) = (&fit.in_plane, &fit.layout, &fit.designs);
    let degrees = cut_degrees(layout.wavelengths());
    let thetas: Vec<f64> = degrees.iter().map(|theta| theta.to_radians()).collect();
    let cut = |design: &ArrayDesign| {
        let levels = layout.cut(&design.weights, &thetas).into_iter().map(level);
        degrees.iter().map(|theta| theta + fit.broadside_deg).zip(levels)
    };
    let pattern = wanted(target, &degrees, (layout.plane.label(), fit.broadside_deg));
    let mut figure = Figure::of(pattern.line(EXACT, cut(design)).line(BUILT, cut(built)));
    if !layout.is_line {
        figure = figure.with(footprint(layout, &built.weights));
    } else if layout.is_flat {
        figure = figure.with(invisible(layout, design));
    }
    let figure = with_weights(figure, layout, &design.weights, &built.weights);
    Ok(figure.with(trade_off(&fit.trade_off()?, &design.figures)))
}

fn invisible(layout: &Layout, design: &ArrayDesign) -> Chart {
    let steps = (16.0 * layout.wavelengths()).max(500.0) as i32;
    let sines: Vec<f64> =
        (-steps..=steps).map(|step| 2.0 * f64::from(step) / f64::from(steps)).collect();
    let vectors: Vec<Vec3> =
        sines.iter().map(|&u| Vec3::new(u, 0.0, (1.0 - u * u).max(0.0).sqrt())).collect();
    let levels: Vec<f64> =
        layout.factors(&design.weights, &vectors).into_iter().map(level).collect();
    let peak = levels.iter().copied().fold(f64::MIN, f64::max);
    Chart::new(
        "Array factor into invisible space",
        "u, the sine of the angle from broadside",
        "Level (dB)",
    )
    .line(EXACT, sines.into_iter().zip(levels))
    .vertical("end-fire", -1.0)
    .vertical("end-fire", 1.0)
    .floor(peak + FLOOR_DB)
}
