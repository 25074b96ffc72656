//! The top of a hill in two variables, whose unit is a few times smaller than the hill.

type Point = [f64; 2];

/// The place of the maximum of `height` that is reached uphill from the origin, to `precision`.
/// The stride stays near 1, so that it does not leap to another hill.
pub(super) fn summit(precision: f64, height: impl Fn(Point) -> f64) -> Point {
    newton(precision, &height).unwrap_or_else(|| simplex(precision, &height))
}

/// Newton's method on the logarithm, which takes some twenty values for a smooth, rounded top.
/// It gives up on a ridge, a saddle or an edge.
fn newton(precision: f64, height: &impl Fn(Point) -> f64) -> Option<Point> {
    /// The step of the finite differences.
    const H: f64 = 3e-4;
    let (mut at, mut here) = ([0.0; 2], height([0.0; 2]));
    for _ in 0..8 {
        let rise = |a: f64, b: f64| (height([at[0] + a * H, at[1] + b * H]) / here).ln();
        let [east, west, north, south] =
            [rise(1.0, 0.0), rise(-1.0, 0.0), rise(0.0, 1.0), rise(0.0, -1.0)];
        let (xx, yy, xy) = (east + west, north + south, rise(1.0, 1.0) - east - north);
        let (trace, determinant) = (xx + yy, xx * yy - xy * xy);
        // A curvature far beyond that of a lobe is a crease between the samples.
        let is_rounded = (-50.0..-1e-6).contains(&(trace / (H * H)));
        if !(is_rounded && determinant > 1e-4 * trace * trace) {
            return None;
        }
        let (x, y) = (0.5 * (east - west), 0.5 * (north - south));
        let step = [xy * y - yy * x, xy * x - xx * y].map(|part| part * H / determinant);
        let length = step[0].hypot(step[1]);
        let mut next = between(at, [at[0] + step[0], at[1] + step[1]], length.max(1.0).recip());
        let mut there = height(next);
        if length * length < 0.1 * precision {
            return Some(if there > here * (1.0 + 1e-15) { next } else { at });
        }
        if there < here {
            // A curved lobe makes the step overshoot.
            next = between(at, next, 0.3);
            there = height(next);
        }
        if there.partial_cmp(&here)?.is_lt() {
            return None;
        }
        (at, here) = (next, there);
    }
    None
}

/// The method of Nelder and Mead, which needs no slope and so copes with the edge of a pattern.
fn simplex(precision: f64, height: &impl Fn(Point) -> f64) -> Point {
    let visit = |point: Point| (point, height(point));
    let mut simplex = [[0.0, 0.0], [0.5, 0.1], [-0.1, 0.5]].map(visit);
    for _ in 0..1000 {
        simplex.sort_by(|a, b| b.1.total_cmp(&a.1));
        let [best, middle, worst] = simplex;
        let size = apart(best.0, middle.0).max(apart(best.0, worst.0));
        if size < precision || best.1 - worst.1 <= 1e-15 * best.1 {
            break;
        }
        let pivot = between(best.0, middle.0, 0.5);
        let reflected = visit(between(pivot, worst.0, -1.0));
        if reflected.1 > best.1 && size < 1.0 {
            let stretched = visit(between(pivot, worst.0, -2.0));
            simplex[2] = if stretched.1 > reflected.1 { stretched } else { reflected };
        } else if reflected.1 > middle.1 {
            simplex[2] = reflected;
        } else {
            let outer = if reflected.1 > worst.1 { reflected } else { worst };
            simplex[2] = visit(between(pivot, outer.0, 0.5));
            if simplex[2].1 <= outer.1 {
                simplex[1] = visit(pivot);
                simplex[2] = visit(between(best.0, worst.0, 0.5));
            }
        }
    }
    simplex[0].0
}

fn between(from: Point, to: Point, fraction: f64) -> Point {
    [0, 1].map(|n| from[n] + fraction * (to[n] - from[n]))
}

fn apart(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).abs().max((a[1] - b[1]).abs())
}
