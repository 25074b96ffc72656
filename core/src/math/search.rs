//! Roots and maxima of a function of one variable.

/// A zero of `f` between `from` and `to`, within `tolerance`; `None` if `f` has the same sign at
/// both ends or is not a number there.
///
/// This is Ridders' method, which at least halves the bracket in each step.
pub fn find_root(from: f64, to: f64, tolerance: f64, mut f: impl FnMut(f64) -> f64) -> Option<f64> {
    let (mut a, mut b) = ((from, f(from)), (to, f(to)));
    let straddles = |p: (f64, f64), q: (f64, f64)| p.1.min(q.1) <= 0.0 && p.1.max(q.1) >= 0.0;
    if a.1.is_nan() || b.1.is_nan() || !straddles(a, b) {
        return None;
    }
    for _ in 0..200 {
        let centre = 0.5 * (a.0 + b.0);
        if a.1 == 0.0
            || b.1 == 0.0
            || (b.0 - a.0).abs() <= tolerance
            || centre == a.0
            || centre == b.0
        {
            break;
        }
        let middle = (centre, f(centre));
        let step = a.1.signum() * middle.1 / libm::sqrt(middle.1 * middle.1 - a.1 * b.1);
        let x = if step.is_finite() { centre + (centre - a.0) * step } else { centre };
        let next = (x, f(x));
        (a, b) = if straddles(middle, next) {
            (middle, next)
        } else if straddles(a, next) {
            (a, next)
        } else {
            (next, b)
        };
    }
    Some(if a.1.abs() <= b.1.abs() { a.0 } else { b.0 })
}

/// The place and height of the maximum of `f` between `from` and `to`, by golden section.
///
/// `f` must have one hump there. Rounding blurs the top of a smooth hump to about 1e-8 of its
/// width, whatever the `tolerance`.
pub fn find_maximum(
    from: f64,
    to: f64,
    tolerance: f64,
    mut f: impl FnMut(f64) -> f64,
) -> (f64, f64) {
    const SHORT: f64 = 0.381_966_011_250_105_1;
    let (mut near, mut far) = (from, to);
    let start = near + SHORT * (far - near);
    let mut best = (start, f(start));
    for _ in 0..200 {
        if (far - near).abs() <= tolerance {
            break;
        }
        let x = best.0 + SHORT * (far - best.0);
        let height = f(x);
        if height > best.1 {
            (near, best) = (best.0, (x, height));
        } else {
            (near, far) = (x, near);
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_root_from_either_end() {
        for (from, to) in [(0.0, 5.0), (5.0, 0.0)] {
            let root = find_root(from, to, 1e-14, |x| x * x * x - 2.0).unwrap();
            assert!((root - 2f64.cbrt()).abs() < 1e-14);
        }
    }

    #[test]
    fn finds_a_jump() {
        let root = find_root(0.0, 1.0, 1e-12, |x| if x < 0.3 { -1.0 } else { 1e9 }).unwrap();
        assert!((root - 0.3).abs() < 1e-12);
    }

    #[test]
    fn refuses_an_interval_without_a_sign_change() {
        assert_eq!(find_root(1.0, 2.0, 1e-9, |x| x), None);
        assert_eq!(find_root(-1.0, 0.0, 1e-9, f64::sqrt), None);
    }

    #[test]
    fn finds_a_lopsided_maximum_and_one_at_an_end() {
        let (x, height) = find_maximum(0.0, 9.0, 1e-9, |x| x * (-x).exp());
        assert!((x - 1.0).abs() < 1e-7 && (height - (-1f64).exp()).abs() < 1e-15);
        assert!((find_maximum(0.0, 2.0, 1e-9, |x| x).0 - 2.0).abs() < 1e-9);
    }
}
