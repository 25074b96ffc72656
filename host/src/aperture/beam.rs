//! An aperture's main beam and side lobes, from its Fraunhofer integral.

use super::planes::far_integrals;
use super::window::{Window, towards};
use crate::Result;
use crate::field::frame::direction;
use crate::field::{Maximum, Survey};
use crate::waves::Linspace;
use beamwright_core::aperture::{Aperture, Beam};
use beamwright_core::cut::Split;
use beamwright_core::math::GaussLegendre;
use beamwright_core::{Angle, Complex64, Direction, Vec3};
use std::f64::consts::PI;

/// The pattern is searched this many lobes beyond the aperture's own rays.
const LOBES: f64 = 24.0;
/// The same for the broad lobes across a thin shape that lies aslant.
const BROAD_LOBES: f64 = 6.0;

/// A cut through the peak along which only u, or only v, changes.
#[derive(Clone, Debug)]
pub(crate) struct BeamCut {
    pub(crate) width: Option<Angle>,
    pub(crate) split: Option<Split>,
    /// The angle in degrees whose sine is u or v, and the field over the peak's size.
    pub(crate) trace: Vec<(f64, Complex64)>,
}

#[derive(Clone, Debug)]
pub(crate) struct ApertureBeam {
    pub(crate) peak: Direction,
    /// The size of the Fraunhofer integral there.
    pub(crate) peak_integral: f64,
    /// Along u, and along v unless the aperture is a line.
    pub(crate) cuts: Vec<BeamCut>,
    /// The highest lobe in any plane, with its power over the peak's.
    pub(crate) sidelobe: Option<Maximum>,
    /// Whether the search held the broad lobes across the shape, as well as those along x and y.
    pub(crate) is_whole: bool,
    pub(crate) directivity: f64,
    /// `None` if the aperture carries no finite power.
    pub(crate) efficiency: Option<f64>,
}

impl ApertureBeam {
    /// `None` if the beam is too many lobes wide to search. A difference beam has a twin across
    /// the plane of its null, which is no side lobe.
    pub(crate) fn new(aperture: &Aperture, is_difference: bool) -> Result<Option<Self>> {
        let Some((window, is_whole)) = window(aperture)? else { return Ok(None) };
        let (peak, sidelobe) = search(aperture, &window, is_difference)?;
        let Vec3 { x: u, y: v, z: cosine } = peak.vector();
        let peak_integral = aperture.integral(towards([u, v]))?.norm();
        let (area, wavelength) = (aperture.outline().area(), aperture.wavelength().metres());
        let broadside = aperture.power()?.map(|power| peak_integral.powi(2) / (power * area));
        let (directivity, efficiency) = if aperture.outline().is_line() {
            (line_directivity(aperture, peak_integral, broadside)?, broadside)
        } else {
            let efficiency = broadside.map(|broadside| broadside * cosine);
            (efficiency.unwrap_or(0.0) * 4.0 * PI * area / wavelength.powi(2), efficiency)
        };
        let axes = if aperture.outline().is_line() { 0..1 } else { 0..2 };
        let cuts = axes.map(|axis| cut(aperture, &window, axis, [u, v], peak_integral)).collect();
        Ok(Some(Self { peak, peak_integral, cuts, sidelobe, is_whole, directivity, efficiency }))
    }
}

/// The sides of the bounding box in wavelengths.
fn sides(aperture: &Aperture) -> [f64; 2] {
    aperture.outline().half_sides().map(|half| 2.0 * half / aperture.wavelength().metres())
}

/// The window to search, and whether it is as wide as was wanted.
fn window(aperture: &Aperture) -> Result<Option<(Window, bool)>> {
    let lobes = aperture.sample_counts().map(|count| LOBES.max(count as f64 / 2.0));
    let along_sides = [0, 1].map(|axis| lobes[axis] / sides(aperture)[axis]);
    let outline = aperture.outline();
    let thickness = outline.area() / (outline.extent().metres() * aperture.wavelength().metres());
    let is_thin = |&margin: &f64| !outline.is_line() && margin < BROAD_LOBES / thickness;
    if along_sides.iter().all(is_thin)
        && let Some(wide) = Window::new(aperture, [BROAD_LOBES / thickness; 2])?
    {
        return Ok(Some((wide, true)));
    }
    Ok(Window::new(aperture, along_sides)?.map(|window| (window, !along_sides.iter().all(is_thin))))
}

fn in_front([u, v]: [f64; 2]) -> Direction {
    direction(Vec3::new(u, v, (1.0 - u * u - v * v).max(0.0).sqrt()))
}

/// The peak, and the highest side lobe relative to it.
fn search(
    aperture: &Aperture,
    window: &Window,
    is_difference: bool,
) -> Result<(Direction, Option<Maximum>)> {
    // A node of the aperture's own quadrature costs some thirty cells of the grid.
    let own_work = 30.0 * aperture.integral_work(towards(window.high));
    let cells = window.sources.layout.cells();
    let power = |at: Direction| {
        let kernel = towards([at.vector().x, at.vector().y]);
        let exact = (own_work < cells).then(|| aperture.integral(kernel).ok()).flatten();
        exact.unwrap_or_else(|| window.sources.integral(kernel)).norm_sqr()
    };
    let (region, samples) = window.sample()?;
    let mut survey = Survey::from_samples(region, samples, &power)?;
    // Every sample round a ring lobe is a maximum, and all lead to the same level.
    survey.max_climbs = (2e6 / own_work.min(cells)).clamp(8.0, 200.0) as usize;
    let mut peak = survey.peak(in_front(window.central))?;
    let Vec3 { x: u, y: v, .. } = peak.direction.vector();
    if aperture.is_symmetric() {
        peak.direction = in_front([u.hypot(v), 0.0]);
    }
    let twin = is_difference.then(|| survey.climb(in_front([2.0 * window.central[0] - u, v])));
    let beams: Vec<_> = twin.into_iter().chain([peak]).collect();
    let relative = |lobe: Maximum| Maximum { power: (lobe.power / peak.power).min(1.0), ..lobe };
    Ok((peak.direction, survey.sidelobe(&beams).map(relative)))
}

/// The cut through `ray`, which is a small circle of the unit sphere.
fn cut(aperture: &Aperture, window: &Window, axis: usize, ray: [f64; 2], peak: f64) -> BeamCut {
    let (side, radius) = (sides(aperture)[axis], (1.0 - ray[1 - axis].powi(2)).max(1e-18).sqrt());
    let [from, to] =
        [window.low, window.high].map(|bound| (bound[axis] / radius).clamp(-1.0, 1.0).asin());
    let line = window.sources.collapse(axis, towards(ray));
    let field = |cosine| window.sources.finish(axis, &line, towards([cosine; 2]));
    let beam = Beam::of_cut(side, (to - from) / 2.0, |angle| {
        field(radius * (angle.radians() + (from + to) / 2.0).sin()).norm_sqr()
    });
    let count = (16.0 * side * (to - from)).clamp(720.0, 8000.0) as usize | 1;
    let cosines = Linspace { from, to, count }.values().map(|angle| radius * angle.sin());
    let chord = |arc: Angle| 2.0 * (radius * (arc.radians() / 2.0).sin()).asin();
    BeamCut {
        width: beam.width.map(chord).map(Angle::from_radians),
        split: beam.split,
        trace: cosines.map(|cosine| (cosine.asin().to_degrees(), field(cosine) / peak)).collect(),
    }
}

/// The directivity of a line of isotropic sources. Where that integral is slow, the line is long
/// enough to radiate all its power into visible space, which gives 2L/λ times its efficiency.
fn line_directivity(aperture: &Aperture, peak: f64, efficiency: Option<f64>) -> Result<f64> {
    let length = aperture.outline().area() / aperture.wavelength().metres();
    let is_slow = 16.0 * length * aperture.integral_work(towards([0.7, 0.0])) > 3e7;
    if let Some(efficiency) = efficiency.filter(|_| is_slow && length > 300.0) {
        return Ok(2.0 * length * efficiency);
    }
    let (rays, weights): (Vec<_>, Vec<_>) = GaussLegendre::<16>::new()
        .points(-1.0, 1.0, length as usize + 1)
        .map(|(u, weight)| ([u, 0.0], weight))
        .unzip();
    let power: f64 =
        far_integrals(aperture, &rays)?.iter().zip(weights).map(|(f, w)| f.norm_sqr() * w).sum();
    Ok(2.0 * peak * peak / power)
}
