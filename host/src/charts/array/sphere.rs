//! The pattern over the sphere: flat over u and v, and in three dimensions.

use super::plot::PatternPlot;
use crate::Result;
use crate::field::Grid;
use crate::plot::{Colours, HeatMap, Surface, ellipse};
use beamwright_core::array::Orientation;
use beamwright_core::{Angle, Direction, Vec3};
use std::f64::consts::PI;

pub(super) fn map(plot: &PatternPlot) -> Result<HeatMap> {
    let (pattern, scale) = (plot.pattern, plot.scale()?);
    let own = pattern.array().frame(pattern.beam());
    let is_global = own.z().z > 1.0 - 1e-9;
    let frame = if is_global { Orientation::IDENTITY } else { own };

    let half = (4.0 / pattern.array().lobe_width()).clamp(200.0, 500.0) as i32;
    let sines = || (-half..=half).map(|n| f64::from(n) / f64::from(half));
    let direction = |u: f64, v: f64| {
        Direction::of(frame.global(Vec3::new(u, v, (1.0 - u * u - v * v).sqrt()))).ok()
    };
    let pixels: Vec<_> = sines().flat_map(|v| sines().map(move |u| direction(u, v))).collect();
    let visible: Vec<_> = pixels.iter().flatten().copied().collect();
    let mut levels = pattern.levels_db(&visible)?.into_iter().map(|db| db + scale.offset);
    let values = pixels.iter().map(|pixel| pixel.and_then(|_| levels.next()).unwrap_or(f64::NAN));
    let [u, v] = match is_global {
        true => ["u = sin θ cos φ", "v = sin θ sin φ"],
        false => ["u, along the array's own x axis", "v, along the array's own y axis"],
    };
    let map = HeatMap::new(
        &plot.title("in front"),
        (u, (-1.0, 1.0)),
        (v, (-1.0, 1.0)),
        sines().count(),
        values.collect(),
        Colours::between(scale.label, scale.range[0], scale.range[1]),
    );
    Ok(map.within(ellipse((0.0, 0.0), (1.0, 1.0))))
}

pub(super) fn surface(plot: &PatternPlot) -> Result<Surface> {
    let (pattern, scale) = (plot.pattern, plot.scale()?);
    // Eight steps to a lobe, in multiples of 180.
    let steps =
        (8.0 * PI / pattern.array().lobe_width() / 180.0).ceil().clamp(2.0, 4.0) as usize * 180;
    let grid = Grid::new(steps + 1, 2 * steps + 1, Angle::from_degrees(180.0))?;
    let level = pattern.level_scale()?;
    let levels: Vec<_> =
        pattern.on_grid(&grid)?.into_iter().map(|field| level(field) + scale.offset).collect();
    Ok(Surface::new(&plot.title("in three dimensions"), scale.label, grid, &levels, scale.range))
}
