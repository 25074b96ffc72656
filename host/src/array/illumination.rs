//! Laying a taper over a set of positions, however they were entered.

use super::frame::{self, Span, even_cells, extent};
use super::layout::Layout;
use beamwright_core::array::Axis;
use beamwright_core::cut::Cut;
use beamwright_core::taper::Taper;
use beamwright_core::{Angle, Complex64, Direction, Result, Vec3};
use std::f64::consts::{PI, TAU};

/// The longest line whose side lobes are checked against the level asked for.
const MAX_CHECKED: usize = 100_000;

/// The directions, at most two, along which a set of elements is tapered.
pub(super) struct Aperture {
    rulers: Vec<Ruler>,
    count: usize,
}

/// The elements' places along one direction.
struct Ruler {
    /// A unit vector.
    along: Vec3,
    /// From −1 at the first element to 1 at the last.
    places: Vec<f64>,
    /// The number of evenly spaced cells that the elements sit in, if there is one.
    cells: Option<usize>,
}

impl Aperture {
    /// A line is tapered along itself, and anything else along the array's own x and y.
    pub(super) fn of(layout: &Layout) -> Self {
        // Each runs the way of the layout's nearest axis, which fixes the sign of a difference beam.
        let forward = |along: Vec3| layout.turn.global(frame::forward(layout.turn.local(along)));
        let axes = match layout.span {
            Span::Point => vec![],
            Span::Line => vec![layout.fitted.x()],
            _ => vec![layout.axes.x(), layout.axes.y()],
        };
        let axes = axes.into_iter().filter(|&along| layout.extends_along(along));
        Self::along(&layout.positions, axes.map(forward))
    }

    fn along(positions: &[Vec3], axes: impl Iterator<Item = Vec3>) -> Self {
        Self {
            rulers: axes.map(|along| Ruler::new(along, positions)).collect(),
            count: positions.len(),
        }
    }

    /// `wanted` if the taper runs along it, or the name of its first direction if none is wanted.
    pub(super) fn axis(&self, layout: &Layout, wanted: Option<Axis>) -> Option<Axis> {
        let names =
            |ruler: &Ruler, axis| ruler.is_along(layout.named_axis(axis, Direction::BORESIGHT));
        match wanted {
            Some(axis) => self.rulers.iter().any(|ruler| names(ruler, axis)).then_some(axis),
            None => [Axis::X, Axis::Y, Axis::Z]
                .into_iter()
                .find(|&axis| self.rulers.first().is_some_and(|ruler| names(ruler, axis))),
        }
    }

    /// Each element's amplitude. Across the unit vector `difference`, Bayliss's taper becomes
    /// Taylor's.
    pub(super) fn illuminate(&self, taper: Taper, difference: Option<Vec3>) -> Result<Vec<f64>> {
        if let Taper::CircularTaylor { .. } = taper {
            let profile = taper.profile()?;
            let squared = |n| self.rulers.iter().map(|r| self.across(r, n).powi(2)).sum::<f64>();
            return Ok((0..self.count).map(|n| profile.at(squared(n).sqrt())).collect());
        }
        let mut amplitudes = vec![1.0; self.count];
        for ruler in &self.rulers {
            let taper = match taper {
                Taper::Bayliss { level, nbar }
                    if !difference.is_some_and(|along| ruler.is_along(along)) =>
                {
                    Taper::Taylor { level, nbar }
                }
                _ => taper,
            };
            let amplitudes = amplitudes.iter_mut().enumerate();
            if let Some(cells) = ruler.cells {
                let mut line = vec![0.0; cells];
                taper.line(&mut line)?;
                amplitudes.for_each(|(n, amplitude)| *amplitude *= line[ruler.cell(n, cells)]);
            } else {
                let profile = taper.profile()?;
                amplitudes
                    .for_each(|(n, amplitude)| *amplitude *= profile.at(self.across(ruler, n)));
            }
        }
        Ok(amplitudes)
    }

    /// Element `n`'s place in an aperture that reaches half a cell beyond the outer elements.
    fn across(&self, ruler: &Ruler, n: usize) -> f64 {
        let typical = || (self.count as f64).powf(1.0 / self.rulers.len() as f64);
        ruler.places[n] * (1.0 - 1.0 / ruler.cells.map_or_else(typical, |cells| cells as f64))
    }

    /// Says where `amplitudes` fall short of what the taper promises.
    pub(super) fn warnings(&self, taper: Taper, amplitudes: &[f64]) -> Vec<String> {
        let (Taper::Chebyshev { level }
        | Taper::Taylor { level, .. }
        | Taper::CircularTaylor { level, .. }
        | Taper::Bayliss { level, .. }) = taper
        else {
            return Vec::new();
        };
        let mut warnings = Vec::new();
        let off = amplitudes.iter().filter(|&&amplitude| amplitude == 0.0).count();
        if off > 0 && matches!(taper, Taper::CircularTaylor { .. }) {
            warnings.push(format!("{off} elements lie outside the circular taper and are off"));
        }
        let asked = -level.db();
        let reached = self.rulers.iter().filter_map(|ruler| ruler.sidelobe_db(amplitudes));
        if self.rulers.iter().any(|ruler| ruler.cells.is_none()) {
            warnings.push(format!(
                "the elements are not evenly spaced, so the taper may miss its {asked} dB \
                 side lobes"
            ));
        } else if let Some(reached) = reached.reduce(f64::max).filter(|db| db + asked > 1.0) {
            let remedy = match taper {
                Taper::Chebyshev { .. } => "a Chebyshev taper needs a full rectangle of elements",
                _ => "a larger nbar or more elements would come closer",
            };
            warnings.push(format!(
                "the taper's side lobes are only {:.1} dB down, not the {asked} dB asked for; \
                 {remedy}",
                reached.abs()
            ));
        }
        warnings
    }
}

/// The amplitudes that `taper` gives an array that faces all round, for a beam towards `beam`. It
/// spans the elements that are `active`, as they are seen from broadside. Chebyshev's needs even
/// steps, so it runs round the arc instead.
pub(super) fn facing_amplitudes(
    layout: &Layout,
    beam: Direction,
    active: &[f64],
    taper: Taper,
    difference: Option<Axis>,
) -> Result<Vec<f64>> {
    let (axes, centre) = (layout.frame(beam), frame::mean(&layout.positions));
    let numbers: Vec<_> = (0..active.len()).filter(|&n| active[n] > 0.0).collect();
    let seen = |&n: &usize| {
        let Vec3 { x, y, z } = axes.local(layout.positions[n] - centre);
        Vec3::new(
            if matches!(taper, Taper::Chebyshev { .. }) { x.atan2(z) * x.hypot(z) } else { x },
            y,
            0.0,
        )
    };
    let points: Vec<_> = numbers.iter().map(seen).collect();
    let size = extent(&layout.positions, layout.fitted.x());
    let spanned = [Axis::X.unit(), Axis::Y.unit()]
        .into_iter()
        .filter(|&along| extent(&points, along) > 1e-6 * size);
    let difference =
        difference.map(|axis| if axis == Axis::X { axis.unit() } else { Axis::Y.unit() });
    let mut amplitudes = vec![0.0; active.len()];
    for (n, amplitude) in
        numbers.into_iter().zip(Aperture::along(&points, spanned).illuminate(taper, difference)?)
    {
        amplitudes[n] = amplitude;
    }
    Ok(amplitudes)
}

impl Ruler {
    fn new(along: Vec3, positions: &[Vec3]) -> Self {
        let places = frame::places(positions, along);
        Self { along, cells: even_cells(places.clone()), places }
    }

    fn is_along(&self, unit: Vec3) -> bool {
        self.along.cross(unit).norm() < 1e-6
    }

    fn cell(&self, n: usize, cells: usize) -> usize {
        ((self.places[n] + 1.0) / 2.0 * (cells - 1) as f64).round() as usize
    }

    /// The highest of the first hundred side lobes in the plane that holds this ruler.
    fn sidelobe_db(&self, amplitudes: &[f64]) -> Option<f64> {
        let cells = self.cells.filter(|&cells| cells <= MAX_CHECKED)?;
        let mut line = vec![0.0; cells];
        amplitudes.iter().enumerate().for_each(|(n, a)| line[self.cell(n, cells)] += a);
        // Across a difference beam, the two halves cancel.
        if line.iter().all(|sum| sum.abs() < 1e-9) {
            return None;
        }
        let lobe = TAU / cells as f64;
        let [from, to, step] = [0.0, PI.min(100.0 * lobe), lobe / 16.0].map(Angle::from_radians);
        let power = |phase: Angle| {
            let step = Complex64::cis(phase.radians());
            line.iter().fold(Complex64::ZERO, |sum, amplitude| sum * step + amplitude).norm_sqr()
        };
        Cut::new(from, to, step).and_then(|cut| cut.figures(from, power)).ok()?.sidelobe_db
    }
}
