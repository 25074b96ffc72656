//! An aperture as a whole.

use super::RELATIVE_FIELD;
use crate::Result;
use crate::aperture::{ApertureBeam, ApertureShape, FlatAperture, Plane, fields, level_db};
use crate::charts::Figure;
use crate::plot::{Chart, Colours, HeatMap, ellipse};
use crate::waves::Linspace;
use beamwright_core::aperture::{Aperture, Model, Zones};
use beamwright_core::{Length, Vec3};

/// The pattern, the field along the axis by `model`, the zone chart and the illumination.
pub fn overview(aperture: &FlatAperture, model: Model) -> Result<Figure> {
    let source = aperture.source()?;
    let figure =
        aperture.main_beam()?.map(pattern).into_iter().fold(Figure::default(), Figure::with);
    let figure = figure.with(on_axis(aperture, &source, model)?).with(zones(aperture, &source));
    Ok(match source.outline().is_line() {
        true => figure.with(line_amplitude(&source)),
        false => figure.with(amplitude(&source).within(boundary(aperture, &source))),
    })
}

fn pattern(beam: &ApertureBeam) -> Chart {
    let lobe = beam.sidelobe.map_or(1e-3, |lobe| lobe.power.min(1e-3));
    let mut chart = Chart::new("Far field through the peak", "Angle (°)", "Level (dB)")
        .floor(10.0 * lobe.log10().floor() - 30.0);
    for (cut, is_first) in beam.cuts.iter().zip([true, false]) {
        let points = cut.trace.iter().map(|&(angle, field)| (angle, level_db(field)));
        chart =
            if is_first { chart.line("Along x", points) } else { chart.dashed("Along y", points) };
    }
    chart
}

/// The closed edge of an aperture that is not a line.
pub(super) fn boundary(aperture: &FlatAperture, source: &Aperture) -> Vec<(f64, f64)> {
    let ([x, y], [across, up]) = (source.outline().centre(), source.outline().half_sides());
    match &aperture.shape {
        ApertureShape::Polygon(corners) => {
            corners.iter().chain(&corners[..1]).map(|&c| c.into()).collect()
        }
        shape if shape.name() == "disc" => ellipse((x, y), (across, up)),
        _ => [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)]
            .map(|(a, b)| (x + a * across, y + b * up))
            .into(),
    }
}

fn line_amplitude(source: &Aperture) -> Chart {
    let outline = source.outline();
    let inside = Linspace::centred(outline.centre()[0], 1.996 * outline.half_sides()[0], 801);
    let points = inside.values().map(|x| (x, source.value([x, 0.0]).norm()));
    Chart::new("Amplitude on the line", "x (m)", "Amplitude").line("", points)
}

fn amplitude(source: &Aperture) -> HeatMap {
    let outline = source.outline();
    let [x, y] =
        [0, 1].map(|n| Linspace::centred(outline.centre()[n], 2.0 * outline.half_sides()[n], 200));
    let size = |Vec3 { x, y, .. }| match outline.contains([x, y]) {
        true => source.value([x, y]).norm(),
        false => f64::NAN,
    };
    let values: Vec<_> = Plane { x, y, z: 0.0 }.points().map(size).collect();
    let colours = Colours::between("Amplitude", 0.0, values.iter().copied().fold(0.0, f64::max));
    let (across, up) = (("x (m)", (x.from, x.to)), ("y (m)", (y.from, y.to)));
    HeatMap::new("Amplitude on the aperture", across, up, x.count, values, colours)
}

/// The field on the z axis, from where it has a dozen ripples left to beyond the far zone.
fn on_axis(aperture: &FlatAperture, source: &Aperture, model: Model) -> Result<Chart> {
    let (far, wavelength) = (aperture.zones.far_field_from.metres(), source.wavelength().metres());
    let nearest = source.outline().extent().metres().powi(2) / (100.0 * wavelength);
    let from = nearest.max(0.3 * wavelength);
    let to = (2.0 * far).max(400.0 * nearest).clamp(10.0 * wavelength, 9e11 * wavelength);
    let distances = Linspace { from: from.ln(), to: to.ln(), count: 800 }.values().map(f64::exp);
    let [x, y] = source.outline().centre().map(Linspace::single);
    let planes: Vec<_> = distances.clone().map(|z| Plane { x, y, z }).collect();
    let sizes = fields(source, model, &planes)?.into_iter().map(|field| field.norm());
    let chart = Chart::new("Field in front of the centre", "z (m)", RELATIVE_FIELD).log_x();
    Ok(with_zones(chart.line("", distances.zip(sizes)), aperture))
}

pub(super) fn with_zones(chart: Chart, aperture: &FlatAperture) -> Chart {
    chart
        .vertical("Fresnel zone begins", aperture.zones.fresnel_from.metres())
        .vertical("Far zone begins", aperture.zones.far_field_from.metres())
}

fn zones(aperture: &FlatAperture, source: &Aperture) -> Chart {
    let frequency = aperture.frequency;
    let size = source.outline().extent().wavelengths(frequency);
    let sizes = [(size / 10.0).min(1.0), (size * 10.0).max(100.0)];
    let boundary = |size: f64, pick: fn(Zones) -> Length| {
        let extent = Length::from_metres(size * frequency.wavelength().metres());
        let zones = Zones::new(extent, frequency, aperture.spec.phase_limit);
        (size, zones.map_or(f64::NAN, |zones| pick(zones).wavelengths(frequency)))
    };
    let curve = |pick| sizes.map(|size| boundary(size, pick));
    Chart::new("Zone chart", "Largest dimension (λ)", "Distance (λ)")
        .line("Far zone begins", curve(|zones| zones.far_field_from))
        .line("Fresnel zone begins", curve(|zones| zones.fresnel_from))
        .dashed("Reactive zone ends, 8λ rule", curve(|zones| zones.reactive_cautious_to))
        .dashed("Reactive zone ends, 1 % rule", curve(|zones| zones.reactive_to))
        .vertical("This aperture", size)
        .log_x()
        .log_y()
}
