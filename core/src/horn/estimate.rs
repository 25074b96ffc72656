//! Naumov's quick estimates, for work by hand.

use super::{Horn, Plane};
use crate::Angle;
use libm::sqrt;

/// One plane's fits.
struct Fit {
    /// The paper's δ₀ or γ₀.
    optimum: f64,
    /// The directivity against the optimum's, as a parabola in δ or γ.
    parabola: [f64; 3],
    /// The largest side²/λL at which the parabola holds.
    limit: f64,
    /// The optimum horn's half-power width in degrees, times √(L/λ).
    width: f64,
}

const fn fit(plane: Plane) -> Fit {
    match plane {
        Plane::H => {
            Fit { optimum: 1.2515, parabola: [-0.52, 2.44, -0.98], limit: 6.0, width: 44.5 }
        }
        Plane::E => {
            Fit { optimum: 1.0253, parabola: [-0.81, 3.59, -1.78], limit: 5.0, width: 37.5 }
        }
    }
}

impl Horn<f64> {
    /// The efficiency by the parabolic fits, which hold for 0.8 ≤ a²/λL_H ≤ 6 (within 2.3 %) and
    /// 0.8 ≤ b²/λL_E ≤ 5 (within 7.9 %). It is `None` outside them, and without a flare.
    pub fn estimated_efficiency(&self) -> Option<f64> {
        let factor = |plane| {
            let (x, Fit { optimum, parabola: [c0, c1, c2], limit, .. }) =
                (self.flare_parameter(plane), fit(plane));
            let holds = (0.8 - 1e-12..=limit + 1e-12).contains(&(2.0 * x * x));
            holds.then(|| optimum / x * (c0 + x * (c1 + x * c2)))
        };
        match (self.size.lh.is_finite(), self.size.le.is_finite()) {
            (true, true) => Some(0.49 * factor(Plane::H)? * factor(Plane::E)?),
            (true, false) => Some(0.63 * factor(Plane::H)?),
            (false, _) => Some(0.63 * factor(Plane::E)?),
        }
    }

    /// The half-power width of a long optimum horn: 44.5° √(λ/L_H) or 37.5° √(λ/L_E). It is
    /// `None` unless the side is within 10 % of the optimum and the apex at least 3λ away.
    pub fn estimated_beamwidth(&self, plane: Plane) -> Option<Angle> {
        let (apex, fit) = (self.size.in_plane(plane).1, fit(plane));
        let holds = apex >= 3.0 && (self.flare_parameter(plane) / fit.optimum - 1.0).abs() <= 0.1;
        holds.then(|| Angle::from_degrees(fit.width / sqrt(apex)))
    }
}
