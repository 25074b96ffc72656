//! Quadrature whose panels are fitted to what is known of the integrand.

use crate::math::GaussLegendre;

/// Gauss rules for panels that are far narrower than they need be, narrower, and full.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rules(GaussLegendre<4>, GaussLegendre<8>, GaussLegendre<16>);

/// A plan for one integral. Its error is below 1e-11 of ∫|f| if the description is true.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Panels<'a> {
    pub(crate) rules: &'a Rules,
    /// The most cycles that the integrand makes in a unit of the variable.
    pub(crate) rate: f64,
    /// Singular points off the real axis, as (place, distance from the axis).
    pub(crate) poles: &'a [(f64, f64)],
    /// Where the integrand has a kink, in rising order.
    pub(crate) knots: &'a [f64],
    /// Whether the integrand goes as a fractional power at the ends.
    pub(crate) rough: bool,
}

impl Rules {
    /// The plan for a smooth integrand.
    pub(crate) fn panels(&self, rate: f64) -> Panels<'_> {
        Panels { rules: self, rate, poles: &[], knots: &[], rough: false }
    }
}

impl Panels<'_> {
    /// Calls `visit` with each node and weight from `from` up to `to`.
    pub(crate) fn visit(&self, from: f64, to: f64, mut visit: impl FnMut(f64, f64)) {
        let first = self.knots.partition_point(|&knot| knot <= from);
        let mut start = from;
        for &end in self.knots[first..].iter().take_while(|&&knot| knot < to).chain(&[to]) {
            let count = libm::ceil((end - start) * self.rate / 1.999);
            let count = if end > start { count.max(1.0) as usize } else { 0 };
            let edge = |n: usize| start + (end - start) * (n as f64 / count as f64);
            for n in 0..count {
                let is_last = end == to && n + 1 == count;
                let rough = [self.rough && start == from && n == 0, self.rough && is_last];
                self.panel(edge(n), edge(n + 1), rough, 0, &mut visit);
            }
            start = end;
        }
    }

    /// Halves a panel until no pole is near it and at most one end is rough.
    fn panel(
        &self,
        a: f64,
        b: f64,
        rough: [bool; 2],
        depth: u32,
        visit: &mut impl FnMut(f64, f64),
    ) {
        let nearness = self.poles.iter().map(|&(place, distance)| {
            let along = (a - place).max(place - b).max(0.0);
            (b - a) / (1.5 * libm::sqrt(along * along + distance * distance))
        });
        let load = nearness.fold((b - a) * self.rate / 2.0, f64::max);
        let Rules(short, medium, long) = self.rules;
        match rough {
            _ if depth < 48 && (load > 1.0 || rough == [true; 2]) => {
                self.panel(a, (a + b) / 2.0, [rough[0], false], depth + 1, visit);
                self.panel((a + b) / 2.0, b, [false, rough[1]], depth + 1, visit);
            }
            [true, _] => self.towards_end(a, b - a, visit),
            [_, true] => self.towards_end(b, a - b, visit),
            _ if load < 0.02 => short.points(a, b, 1).for_each(|(x, w)| visit(x, w)),
            _ if load < 0.3 => medium.points(a, b, 1).for_each(|(x, w)| visit(x, w)),
            _ => long.points(a, b, 1).for_each(|(x, w)| visit(x, w)),
        }
    }

    /// x = end + span · s² makes half powers smooth, and narrowing panels tame the other powers.
    fn towards_end(&self, end: f64, span: f64, visit: &mut impl FnMut(f64, f64)) {
        for (from, to) in [(0.0, 0.06), (0.06, 0.4), (0.4, 1.0)] {
            for (s, weight) in self.rules.2.points(from, to, 1) {
                visit(end + span * s * s, 2.0 * span.abs() * s * weight);
            }
        }
    }
}

/// The first of the `N` whole numbers around `x`, and the weights that interpolate from them to
/// `x`. `N` is even.
pub fn lagrange_weights<const N: usize>(x: f64) -> (isize, [f64; N]) {
    let first = libm::floor(x) - (N / 2 - 1) as f64;
    let offset = x - first;
    // The product over the other nodes splits into those below and those above.
    let mut weights = [1.0; N];
    for n in 1..N {
        weights[n] = weights[n - 1] * ((offset - (n - 1) as f64) * (1.0 / n as f64));
    }
    let mut above = 1.0;
    for n in (0..N - 1).rev() {
        above *= ((n + 1) as f64 - offset) * (1.0 / (N - 1 - n) as f64);
        weights[n] *= above;
    }
    (first as isize, weights)
}
