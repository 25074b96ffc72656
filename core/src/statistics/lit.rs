//! An aperture with a taper: its error-free field, and its overlaps with shifted copies of itself.
//!
//! Without a taper each integral over a pair's midpoint is that of `shape`.

use super::shape::{Shape, disc_overlap, disc_sum_overlap, line_overlap, line_sum_overlap};
use super::{Rule, panels};
use crate::Complex64;
use crate::error::{Result, require};
use crate::math::cis;
use crate::taper::{Profile, Taper};
use core::f64::consts::{FRAC_PI_2, PI};
use libm::{acos, cos, hypot, j0, sincos};

/// The terms of the Chebyshev series that follows a taper across the lens between two discs.
const TERMS: usize = 24;

/// A shape and its illumination. A square has the taper along both sides, and a disc along its radius.
#[derive(Clone, Debug)]
pub(super) struct Lit {
    pub(super) shape: Shape,
    pub(super) rule: Rule,
    /// The taper, and the factor that makes its mean 1.
    taper: Option<(Profile, f64)>,
}

impl Lit {
    pub(super) fn new(shape: Shape) -> Self {
        Self { shape, rule: Rule::new(), taper: None }
    }

    pub(super) fn tapered(shape: Shape, taper: Taper) -> Result<Self> {
        if taper == Taper::UNIFORM {
            return Ok(Self::new(shape));
        }
        let profile = taper.continuous(shape == Shape::Disc).profile()?;
        let is_sum_beam = profile.at(0.0) > 0.0 && !profile.is_singular();
        require(is_sum_beam, "with random errors, the taper", "finite, and that of a sum beam")?;
        require(profile.cycles() <= 8.0, "with random errors, a taper's n̄", "12 or less")?;
        let mut lit = Self { taper: Some((profile, 1.0)), ..Self::new(shape) };
        let mean = lit.radial(0.0, |_| Complex64::ONE).re;
        lit.taper.iter_mut().for_each(|taper| taper.1 = mean.recip());
        Ok(lit)
    }

    pub(super) fn is_tapered(&self) -> bool {
        self.taper.is_some()
    }

    /// The taper at a place along a side or a radius.
    fn profile(&self, place: f64) -> f64 {
        self.taper.as_ref().map_or(1.0, |(profile, scale)| profile.at(place.abs().min(1.0)) * scale)
    }

    /// The illumination at a point, whose mean is 1.
    pub(super) fn at(&self, [x, y]: [f64; 2]) -> f64 {
        match self.shape {
            _ if !self.is_tapered() => 1.0,
            Shape::Line => self.profile(x),
            Shape::Square => self.profile(x) * self.profile(y),
            Shape::Disc => self.profile(hypot(x, y)),
        }
    }

    /// How far the taper turns the phase of an integrand, for each unit of length.
    pub(super) fn rate(&self) -> f64 {
        self.taper.as_ref().map_or(0.0, |taper| PI * taper.0.cycles())
    }

    /// A rule from `from` to an edge of the aperture at `to`. Its points crowd towards the edge,
    /// where a taper may have no slope.
    fn to_edge(&self, from: f64, to: f64, rate: f64) -> impl Iterator<Item = (f64, f64)> {
        let length = to - from;
        let count = panels(FRAC_PI_2 * (rate + self.rate()) * length);
        self.rule.points(0.0, FRAC_PI_2, count).map(move |(t, dt)| {
            let (sin_t, cos_t) = sincos(t);
            (from + length * sin_t, length * cos_t * dt)
        })
    }

    /// The mean over a line, or over a disc, of the taper times `f` of the distance from the centre.
    fn radial(&self, rate: f64, f: impl Fn(f64) -> Complex64) -> Complex64 {
        let density = |u: f64| if self.shape == Shape::Disc { 2.0 * u } else { 1.0 };
        self.to_edge(0.0, 1.0, rate + 8.0)
            .map(|(u, du)| f(u) * (density(u) * self.profile(u) * du))
            .sum()
    }

    /// The means of the illumination times e^{2iζρ²} times 1, ρ² and ρ⁴.
    pub(super) fn moments(&self, zeta: f64) -> [Complex64; 3] {
        let moment = |order: i32| {
            self.radial(4.0 * zeta.abs(), |u| {
                cis(2.0 * zeta * u * u) * libm::pow(u * u, order.into())
            })
        };
        let [m0, m1, m2] = [0, 1, 2].map(moment);
        match self.shape {
            Shape::Square => [m0 * m0, m0 * m1 * 2.0, (m0 * m2 + m1 * m1) * 2.0],
            _ => [m0, m1, m2],
        }
    }

    /// The error-free field F₀(ζ, ψ).
    pub(super) fn field(&self, zeta: f64, psi: f64) -> Complex64 {
        if !self.is_tapered() {
            return self.shape.field(&self.rule, zeta, psi);
        }
        let along = |psi: f64| {
            self.radial(4.0 * zeta.abs() + psi.abs(), |u| {
                cis(2.0 * zeta * u * u) * self.shape.wave(psi * u)
            })
        };
        if self.shape == Shape::Square { along(psi) * along(0.0) } else { along(psi) }
    }

    /// The derivative of F₀(0, ψ)² in ψ.
    pub(super) fn intensity_slope(&self, psi: f64) -> f64 {
        if !self.is_tapered() {
            return self.shape.intensity_slope(psi);
        }
        let slope = self.radial(psi.abs(), |u| (u * self.shape.wave_slope(psi * u)).into());
        2.0 * self.field(0.0, psi).re * slope.re
    }

    /// The density of the distance `s` between two points of a line or a disc, times the mean of
    /// their illuminations and of their phase difference's phasor under the defocus `zeta`.
    pub(super) fn overlap(&self, s: f64, zeta: f64) -> f64 {
        match (self.shape == Shape::Disc, self.is_tapered()) {
            (false, false) => line_overlap(s, zeta),
            (true, false) => disc_overlap(&self.rule, s, zeta),
            (false, true) => self.on_line(s, 4.0 * zeta * s),
            (true, true) => self.defocused_lens(s, 4.0 * zeta * s),
        }
    }

    /// The same with e^{iψ(x + x′)} in place of that phasor.
    pub(super) fn sum_overlap(&self, s: f64, psi: f64) -> f64 {
        match (self.shape == Shape::Disc, self.is_tapered()) {
            (false, false) => line_sum_overlap(s, psi),
            (true, false) => disc_sum_overlap(&self.rule, s, psi),
            (false, true) => self.on_line(s, 2.0 * psi),
            (true, true) => {
                let corner = acos(0.5 * s);
                let count = panels((2.0 * psi.abs() + self.rate()) * corner);
                let lens = self.rule.integrate(0.0, corner, count, |q| {
                    let (height, x) = (libm::sin(q), cos(q) - 0.5 * s);
                    let chord = self.to_edge(0.0, height, 2.0 * psi.abs());
                    let term = |(y, dy)| self.pair(s, x, y) * j0(2.0 * psi * hypot(x, y)) * dy;
                    height * chord.map(term).sum::<f64>()
                });
                8.0 * s * lens / PI
            }
        }
    }

    /// The product of a disc's illuminations at two points `s` apart along x, about (x, y).
    fn pair(&self, s: f64, x: f64, y: f64) -> f64 {
        let radius = |x: f64| libm::sqrt(x * x + y * y);
        self.profile(radius(x + 0.5 * s)) * self.profile(radius(x - 0.5 * s))
    }

    /// The integral over midpoints x ≥ 0 of both illuminations times cos(`rate` x).
    fn on_line(&self, s: f64, rate: f64) -> f64 {
        let (half, end) = (0.5 * s, 1.0 - 0.5 * s);
        let term = |(x, dx): (f64, f64)| {
            self.profile(x + half) * self.profile(x - half) * cos(rate * x) * dx
        };
        // A taper may have a ridge at the centre, which one point crosses at x = s/2.
        let ridge = if half < end { half } else { 0.0 };
        let inner = self.rule.points(0.0, ridge, panels((rate.abs() + self.rate()) * ridge));
        inner.chain(self.to_edge(ridge, end, rate.abs())).map(term).sum()
    }

    /// The same over the lens that two discs share, cut into chords at x = cos q − s/2. A chord's
    /// mean is smooth in q, so a short series stands for it where the cosine turns fast.
    fn defocused_lens(&self, s: f64, rate: f64) -> f64 {
        let corner = acos(0.5 * s);
        let chord = |q: f64| {
            let (height, cos_q) = sincos(q);
            let terms =
                self.to_edge(0.0, height, 0.0).map(|(y, dy)| self.pair(s, cos_q - 0.5 * s, y) * dy);
            terms.sum::<f64>()
        };
        let count = panels(rate.abs() * (1.0 - 0.5 * s) * 2.0 + self.rate() * corner);
        let integral = |chord: &dyn Fn(f64) -> f64| {
            self.rule.integrate(0.0, corner, count, |q| {
                let (sin_q, cos_q) = sincos(q);
                sin_q * chord(q) * cos(rate * (cos_q - 0.5 * s))
            })
        };
        if count <= 2 {
            return 8.0 * s / PI * integral(&chord);
        }
        let series = chebyshev_series(|t| chord(0.5 * corner * (1.0 + t)));
        8.0 * s / PI * integral(&|q| chebyshev_sum(&series, 2.0 * q / corner - 1.0))
    }
}

/// The coefficients of the polynomial that meets `f` at Chebyshev's nodes on [−1, 1].
fn chebyshev_series(f: impl Fn(f64) -> f64) -> [f64; TERMS] {
    let mut series = [0.0; TERMS];
    for node in 0..TERMS {
        let t = cos(PI * (node as f64 + 0.5) / TERMS as f64);
        let (value, mut pair) = (2.0 * f(t) / TERMS as f64, (1.0, t));
        for coefficient in &mut series {
            *coefficient += value * pair.0;
            pair = (pair.1, 2.0 * t * pair.1 - pair.0);
        }
    }
    series
}

fn chebyshev_sum(series: &[f64; TERMS], t: f64) -> f64 {
    let step = |(last, before): (f64, f64), coefficient: &f64| {
        (2.0 * t * last - before + coefficient, last)
    };
    let (last, before) = series[1..].iter().rev().fold((0.0, 0.0), step);
    t * last - before + 0.5 * series[0]
}
