//! The highest point of a field.

use beamwright_core::math::find_maximum;
use beamwright_core::waves::{Polarised, Triad};
use beamwright_core::{Angle, Direction};

/// Where `level`, a function of the field and φ, is greatest, and its value there. The search
/// starts from the best sample of `grid`, which must resolve the lobes, and climbs on `field`.
pub(super) fn highest(
    thetas: &[Angle],
    phis: &[Angle],
    grid: &[Polarised],
    field: impl Fn(Direction) -> Polarised,
    level: &dyn Fn(Polarised, Angle) -> f64,
) -> (Direction, f64) {
    // Only a clear gain moves the peak, so that rounding cannot push it off an axis of symmetry.
    let beats = |new: f64, old: f64| new > old * (1.0 + 1e-10);
    let mut best = (Direction::BORESIGHT, 0.0);
    for (&theta, row) in thetas.iter().zip(grid.chunks(phis.len())) {
        for (&phi, &value) in phis.iter().zip(row) {
            if beats(level(value, phi), best.1) {
                best = (Direction::from_theta_phi(theta, phi), level(value, phi));
            }
        }
    }
    let reach = 2.0 * (thetas[1].radians() - thetas[0].radians());
    for _ in 0..12 {
        let (start, triad) = (best.1, Triad::towards(best.0.vector()).0);
        for axis in [triad.theta, triad.phi] {
            let moved = |step: f64| Direction::of(best.0.vector() + axis * step).unwrap_or(best.0);
            let height = |step| level(field(moved(step)), moved(step).phi());
            let (step, top) = find_maximum(-reach, reach, 1e-5 * reach, height);
            if beats(top, best.1) {
                best = (moved(step), top);
            }
        }
        if best.1 <= start * (1.0 + 1e-7) {
            break;
        }
    }
    best
}
