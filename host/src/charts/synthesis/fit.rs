//! The plots of a design.

use crate::Result;
use crate::plot::{Chart, Colours, Figure, HeatMap, Scatter};
use crate::quantity::decibels;
use crate::synthesis::{
    ArrayDesign, ArrayFit, FitFigures, Layout, LineFit, Target, TradeOffPoint, cut_degrees,
};
use beamwright_core::{Complex64, Vec3};
use std::f64::consts::PI;

const FLOOR_DB: f64 = -60.0;

fn level(field: Complex64) -> f64 {
    decibels(field.norm_sqr()).max(2.0 * FLOOR_DB)
}

/// The wanted level at each of `degrees`, broken where it is free.
fn wanted(target: &Target, degrees: &[f64]) -> Chart {
    let points = degrees.iter().map(|&theta| {
        let wanted = target.at(theta.to_radians());
        (theta, if wanted.weight > 0.0 { level(wanted.field) } else { f64::NAN })
    });
    Chart::new("Pattern", "θ (°)", "Level (dB)")
        .dashed("wanted", points)
        .floor(level(target.peak().into()) + FLOOR_DB)
}

fn trade_off(trials: &[TradeOffPoint], figures: &FitFigures) -> Chart {
    Chart::new("Residual against Q", "Q", "Residual J")
        .line(
            "regularised, as μ falls",
            trials.iter().map(|trial| (trial.q_factor, trial.residual)),
        )
        .markers("this design", [(figures.q_factor, figures.residual)])
        .log_x()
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
        "z/z₀, which is sin θ where visible",
        "Level (dB)",
    )
    .line("", whole.map(|z| (z / z0, level(design.pattern(z)))))
    .vertical("−90°", -1.0)
    .vertical("90°", 1.0)
    .floor(level(target.peak().into()) + FLOOR_DB);
    let fields = design.sampled_distribution();
    let part = |part: fn(Complex64) -> f64| fields.iter().map(move |&(y, field)| (y, part(field)));
    let distribution = Chart::new("Aperture distribution", "y = 2x/L", "F(y)")
        .line("amplitude", part(Complex64::norm))
        .dashed("real part", part(|field| field.re))
        .dashed("imaginary part", part(|field| field.im));
    Ok(Figure::default()
        .with(wanted(target, &degrees).line("synthesised", visible))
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
        degrees
            .iter()
            .copied()
            .zip(layout.cut(&design.weights, &thetas).into_iter().map(level))
            .collect::<Vec<_>>()
    };
    let pattern = wanted(target, &degrees)
        .line("synthesised", cut(design))
        .line("after quantisation", cut(built));
    let figure = Figure::default().with(pattern);
    let figure = if layout.is_line {
        let [amplitude, phase] = line_weights(layout, design, built);
        figure.with(invisible(layout, design)).with(amplitude).with(phase)
    } else {
        let [amplitude, phase] = planar_weights(layout, design);
        figure.with(footprint(layout, built)).with(amplitude).with(phase)
    };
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
    Chart::new("Array factor into invisible space", "u, which is sin θ where visible", "Level (dB)")
        .line("", sines.into_iter().zip(levels))
        .vertical("−90°", -1.0)
        .vertical("90°", 1.0)
        .floor(peak + FLOOR_DB)
}

fn line_weights(layout: &Layout, design: &ArrayDesign, built: &ArrayDesign) -> [Chart; 2] {
    let largest = design.largest_weight();
    let chart = |title: &str, label: &str, part: &dyn Fn(&Complex64) -> f64| {
        let points = |design: &ArrayDesign| {
            layout
                .places()
                .iter()
                .zip(&design.weights)
                .map(|(p, w)| (p.x, part(w)))
                .collect::<Vec<_>>()
        };
        Chart::new(title, "Place along the line (λ)", label)
            .markers("synthesised", points(design))
            .markers("after quantisation", points(built))
    };
    [
        chart("Amplitudes", "Amplitude", &|weight| weight.norm() / largest),
        chart("Phases", "Phase (°)", &|weight| weight.arg().to_degrees()),
    ]
}

fn planar_weights(layout: &Layout, design: &ArrayDesign) -> [Scatter; 2] {
    let largest = design.largest_weight();
    let map = |title: &str, colours, part: &dyn Fn(&Complex64) -> f64| {
        let dots =
            layout.places().into_iter().zip(&design.weights).map(|(p, w)| (p.x, p.y, part(w)));
        Scatter::new(title, "Along the plane (λ)", "Across it (λ)", dots, colours)
    };
    [
        map("Amplitudes", Colours::between("dB", -40.0, 0.0), &|weight| level(weight / largest)),
        map("Phases", Colours::phase("Phase (°)"), &|weight| weight.arg().to_degrees()),
    ]
}

fn footprint(layout: &Layout, built: &ArrayDesign) -> HeatMap {
    const HALF: i32 = 150;
    let axis = || (-HALF..=HALF).map(|step| f64::from(step) / f64::from(HALF));
    let grid = axis()
        .flat_map(|v| axis().map(move |u| Vec3::new(u, v, (1.0 - u * u - v * v).max(0.0).sqrt())));
    let directions: Vec<Vec3> = grid.collect();
    let fields = layout.fields(&built.weights, &directions).into_iter().zip(&directions);
    let levels: Vec<f64> =
        fields.map(|(field, d)| if d.z > 0.0 { level(field) } else { f64::NAN }).collect();
    let peak = levels.iter().copied().fold(f64::MIN, f64::max);
    HeatMap::new(
        "Pattern after quantisation",
        ("u, along the plane", (-1.0, 1.0)),
        ("v, across it", (-1.0, 1.0)),
        axis().count(),
        levels,
        Colours::between("dB", peak - 50.0, peak),
    )
}
