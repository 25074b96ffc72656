//! Laying a taper over a set of positions, however they were entered.

use super::frame::even_cells;
use beamwright_core::array::{Axis, Bounds, Cut, Taper};
use beamwright_core::{Angle, Complex64, Result, Vec3};
use std::f64::consts::{PI, TAU};

/// How far an element may be from its place on an even grid, as a share of the pitch.
const SLACK: f64 = 0.02;
/// The longest line whose side lobes are checked against the level asked for.
const MAX_CHECKED: usize = 100_000;

/// The directions, at most two, along which a set of elements is tapered.
pub(super) struct Aperture {
    rulers: Vec<Ruler>,
    count: usize,
}

/// The elements' places along one direction.
struct Ruler {
    /// The nearest axis.
    axis: Axis,
    /// From −1 at the first element to 1 at the last.
    places: Vec<f64>,
    /// The number of evenly spaced cells that the elements sit in, if there is one.
    cells: Option<usize>,
}

impl Aperture {
    /// A line is tapered along itself, and anything else along the first two axes that it spans.
    pub(super) fn of(positions: &[Vec3]) -> Self {
        let size = Bounds::of(positions.iter().copied()).size();
        let mut axes = vec![Axis::X, Axis::Y, Axis::Z];
        axes.retain(|axis| axis.of(size) > 1e-9 * size.norm());
        let offsets = || positions.iter().map(|&position| position - positions[0]);
        let longest = offsets().max_by(|a, b| a.dot(*a).total_cmp(&b.dot(*b))).unwrap_or_default();
        let slack = SLACK * longest.dot(longest) / positions.len() as f64;
        if offsets().all(|offset| offset.cross(longest).norm() <= slack) {
            axes.sort_by(|a, b| b.of(size).total_cmp(&a.of(size)));
            axes.truncate(1);
        }
        let rulers = axes.into_iter().take(2).map(|axis| Ruler::new(axis, positions));
        Self { rulers: rulers.collect(), count: positions.len() }
    }

    /// `wanted` if the taper runs along it, or the first such axis if none is wanted.
    pub(super) fn axis(&self, wanted: Option<Axis>) -> Option<Axis> {
        let mut axes = self.rulers.iter().map(|ruler| ruler.axis);
        axes.find(|&axis| wanted.is_none_or(|wanted| wanted == axis))
    }

    /// Each element's amplitude. Across the `difference` axis, Bayliss's taper becomes Taylor's.
    pub(super) fn illuminate(&self, taper: Taper, difference: Option<Axis>) -> Result<Vec<f64>> {
        if let Taper::CircularTaylor { .. } = taper {
            let profile = taper.profile()?;
            let squared = |n| self.rulers.iter().map(|r| self.across(r, n).powi(2)).sum::<f64>();
            return Ok((0..self.count).map(|n| profile.at(squared(n).sqrt())).collect());
        }
        let mut amplitudes = vec![1.0; self.count];
        for ruler in &self.rulers {
            let taper = match taper {
                Taper::Bayliss { level, nbar } if difference != Some(ruler.axis) => {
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

impl Ruler {
    fn new(axis: Axis, positions: &[Vec3]) -> Self {
        let bounds = Bounds::of(positions.iter().copied());
        let place = |&position| 2.0 * axis.of(position - bounds.centre()) / axis.of(bounds.size());
        let places: Vec<_> = positions.iter().map(place).collect();
        Self { axis, cells: even_cells(places.clone()), places }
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
