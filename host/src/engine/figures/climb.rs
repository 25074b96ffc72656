//! The top of a hill in two variables.

type Point = [f64; 2];

/// The place of the maximum of `height` that is reached uphill from the origin, to `precision`.
///
/// This is the simplex method of Nelder and Mead, which needs no slope and so copes with the edge
/// of an element's pattern. Its stride stays near 1, so that it does not leap to another hill.
pub(super) fn summit(precision: f64, height: impl Fn(Point) -> f64) -> Point {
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

fn between(from: Point, to: Point, share: f64) -> Point {
    [0, 1].map(|n| from[n] + share * (to[n] - from[n]))
}

fn apart(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).abs().max((a[1] - b[1]).abs())
}
