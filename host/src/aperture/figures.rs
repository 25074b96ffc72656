//! An aperture's figures of merit, from its Fraunhofer integral.

use super::convolve::{quick_length, transform};
use super::grid::{Grid, Layout};
use super::plan::between;
use super::planes::{Axis, far_integrals};
use crate::Result;
use beamwright_core::aperture::{Aperture, Beam, Paraxial};
use beamwright_core::math::GaussLegendre;
use beamwright_core::{Angle, Complex64, Direction, Vec3};
use rustfft::FftDirection;
use std::f64::consts::PI;

/// The pattern is searched this many lobes beyond the aperture's own rays.
const LOBES: f64 = 24.0;
const MAX_CELLS: f64 = (1 << 22) as f64;
const MAX_SIDE: usize = 16_384;

/// A cut through the peak along which only u, or only v, changes.
#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub(crate) width: Option<Angle>,
    /// The highest side lobe's power over the peak's.
    pub(crate) sidelobe: Option<f64>,
    /// The angle in degrees whose sine is u or v, and the field over the peak's size.
    pub(crate) trace: Vec<(f64, Complex64)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Figures {
    pub(crate) peak: Direction,
    /// The size of the Fraunhofer integral there.
    pub(crate) peak_integral: f64,
    /// Along u, and along v unless the aperture is a line.
    pub(crate) cuts: Vec<Cut>,
    pub(crate) directivity: f64,
    /// `None` if the aperture carries no finite power.
    pub(crate) efficiency: Option<f64>,
}

impl Figures {
    /// `None` if the beam is too many lobes wide to search.
    pub(crate) fn new(aperture: &Aperture) -> Result<Option<Self>> {
        let Some(search) = Search::new(aperture)? else { return Ok(None) };
        let ray = search.peak();
        let peak_integral = aperture.integral(towards(ray))?.norm();
        let cosine = (1.0 - ray[0] * ray[0] - ray[1] * ray[1]).max(0.0).sqrt();
        let (area, wavelength) = (aperture.outline().area(), aperture.wavelength().metres());
        let broadside = aperture.power()?.map(|power| peak_integral.powi(2) / (power * area));
        let (directivity, efficiency) = if aperture.outline().is_line() {
            (line_directivity(aperture, peak_integral, broadside)?, broadside)
        } else {
            let efficiency = broadside.map(|broadside| broadside * cosine);
            (efficiency.unwrap_or(0.0) * 4.0 * PI * area / wavelength.powi(2), efficiency)
        };
        let cuts = search.axes.clone().map(|axis| search.cut(axis, ray, peak_integral)).collect();
        let peak = Direction::of(Vec3::new(ray[0], ray[1], cosine))?;
        Ok(Some(Self { peak, peak_integral, cuts, directivity, efficiency }))
    }
}

fn towards(ray: [f64; 2]) -> Paraxial {
    Paraxial { ray, curvature: 0.0 }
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

/// The pattern within a window of direction cosines.
struct Search {
    grid: Grid,
    axes: std::ops::Range<usize>,
    /// The aperture's sides in wavelengths.
    sides: [f64; 2],
    central: [f64; 2],
    low: [f64; 2],
    high: [f64; 2],
}

impl Search {
    fn new(aperture: &Aperture) -> Result<Option<Self>> {
        let outline = aperture.outline();
        let sides = outline.half_sides().map(|half| 2.0 * half / aperture.wavelength().metres());
        let central = aperture.central_ray().map(|part| part.clamp(-1.0, 1.0));
        let bound = |sign: f64| {
            [0, 1].map(|axis| {
                let lobes = LOBES.max(aperture.sample_counts()[axis] as f64 / 2.0);
                let reach = aperture.ray_spread()[axis] + lobes / sides[axis];
                (central[axis] + sign * reach).clamp(-1.0, 1.0)
            })
        };
        let (low, high) = (bound(-1.0), bound(1.0));
        let layout = Layout::new(aperture, between(low, high));
        if layout.cells() > MAX_CELLS || layout.rulers.iter().any(|ruler| ruler.count > MAX_SIDE) {
            return Ok(None);
        }
        let axes = if outline.is_line() { 0..1 } else { 0..2 };
        Ok(Some(Self { grid: Grid::new(aperture, layout)?, axes, sides, central, low, high }))
    }

    /// The strongest direction: a transform finds its lobe, and cuts along u and v in turn its top.
    fn peak(&self) -> [f64; 2] {
        let mut ray = self.strongest_sample();
        for _ in 0..40 {
            let before = ray;
            for axis in self.axes.clone() {
                let (beam, cosine) = self.beam(axis, ray);
                // Of equal lobes, keep the one already held.
                if beam.peak_power > self.grid.integral(towards(ray)).norm_sqr() * (1.0 + 1e-10) {
                    ray[axis] = cosine;
                }
            }
            if ray == before {
                break;
            }
        }
        ray
    }

    fn strongest_sample(&self) -> [f64; 2] {
        let (rulers, wavelength) = (self.grid.layout.rulers, self.grid.wavelength);
        let lengths = rulers.map(|ruler| quick_length(2 * ruler.count - 1));
        let [across, up] =
            [0, 1].map(|axis| rulers[axis].factors(axis, towards(self.central), wavelength));
        let mut padded = vec![Complex64::ZERO; lengths[0] * lengths[1]];
        for ((line, row), up) in padded.chunks_mut(lengths[0]).zip(self.grid.rows()).zip(up) {
            line.iter_mut()
                .zip(row)
                .zip(&across)
                .for_each(|((cell, source), across)| *cell = source * across * up);
        }
        let cosine = |axis: usize, bin: usize| {
            let cycles = bin as f64 / lengths[axis] as f64;
            self.central[axis]
                + (cycles - cycles.round()) * wavelength.metres() / rulers[axis].pitch
        };
        let mut best = (0.0, [0.0; 2]);
        for (index, value) in
            transform(padded, lengths, FftDirection::Inverse).into_iter().enumerate()
        {
            let ray = [cosine(0, index / lengths[1]), cosine(1, index % lengths[1])];
            let is_seen = |ray: [f64; 2]| {
                ray[0].hypot(ray[1]) <= 1.0 + 1e-12
                    && (0..2).all(|n| (self.low[n]..=self.high[n]).contains(&ray[n]))
            };
            if value.norm_sqr() > best.0 * (1.0 + 1e-9) && is_seen(ray) {
                best = (value.norm_sqr(), ray);
            }
        }
        best.1
    }

    /// The cut through `ray` is a circle of this radius on the unit sphere. The angles on it that
    /// bound the window follow.
    fn circle(&self, axis: usize, ray: [f64; 2]) -> (f64, [f64; 2]) {
        let radius = (1.0 - ray[1 - axis].powi(2)).max(1e-18).sqrt();
        (radius, [self.low, self.high].map(|bound| (bound[axis] / radius).clamp(-1.0, 1.0).asin()))
    }

    /// The field along the cut through `ray`, as a function of the cosine that changes.
    fn along(&self, axis: usize, ray: [f64; 2]) -> impl Fn(f64) -> Complex64 {
        let line = self.grid.collapse(axis, towards(ray));
        move |cosine| self.grid.finish(axis, &line, towards([cosine; 2]))
    }

    /// The figures of that cut, and the cosine at its peak.
    fn beam(&self, axis: usize, ray: [f64; 2]) -> (Beam, f64) {
        let ((radius, [from, to]), field) = (self.circle(axis, ray), self.along(axis, ray));
        let cosine = |angle: Angle| radius * (angle.radians() + (from + to) / 2.0).sin();
        let beam = Beam::of_cut(self.sides[axis], (to - from) / 2.0, |angle| {
            field(cosine(angle)).norm_sqr()
        });
        (beam, cosine(beam.peak))
    }

    fn cut(&self, axis: usize, ray: [f64; 2], peak: f64) -> Cut {
        let ((radius, [from, to]), field, beam) =
            (self.circle(axis, ray), self.along(axis, ray), self.beam(axis, ray).0);
        let count = (16.0 * self.sides[axis] * (to - from)).clamp(720.0, 8000.0) as usize | 1;
        let cosines = Axis { from, to, count }.values().map(|angle| radius * angle.sin());
        Cut {
            width: beam.width.map(|arc| {
                Angle::from_radians(2.0 * (radius * (arc.radians() / 2.0).sin()).asin())
            }),
            sidelobe: beam.sidelobe,
            trace: cosines
                .map(|cosine| (cosine.asin().to_degrees(), field(cosine) / peak))
                .collect(),
        }
    }
}
