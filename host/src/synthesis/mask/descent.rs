//! Descent of a smooth cost by the limited-memory BFGS method.

use super::objective::{add_multiple, dot};
use std::collections::VecDeque;

/// The steps from which the curvature is learnt.
const MEMORY: usize = 16;

/// A step, the change of the gradient over it, and their product.
type Lesson = (Vec<f64>, Vec<f64>, f64);

/// Lowers `cost`, which also gives its gradient, by up to `steps` steps from `x`. `precondition`
/// multiplies by a guess at the inverse of its curvature. Returns the last point and its cost.
pub(super) fn descend(
    mut x: Vec<f64>,
    steps: usize,
    cost: impl Fn(&[f64]) -> (f64, Vec<f64>),
    precondition: impl Fn(&[f64]) -> Vec<f64>,
) -> (Vec<f64>, f64) {
    let (mut value, mut gradient) = cost(&x);
    let mut lessons: VecDeque<Lesson> = VecDeque::new();
    // The first step aims to gain a little; later ones take their scale from the last lesson.
    let mut scale = 0.02 / dot(&gradient, &precondition(&gradient));
    let mut earlier = value;
    for count in 1..=steps {
        let way =
            downhill(&gradient, &lessons, |v| precondition(v).iter().map(|v| v * scale).collect());
        let slope = dot(&way, &gradient);
        let attempt = |halvings: i32| {
            let (mut next, length) = (x.clone(), 0.3f64.powi(halvings));
            add_multiple(&mut next, length, &way);
            let (found, gradient) = cost(&next);
            (found <= value + 1e-4 * length * slope).then_some((next, found, gradient))
        };
        let Some((next, found, new_gradient)) = (0..16).filter(|_| slope < 0.0).find_map(attempt)
        else {
            break;
        };
        let (step, change) = (difference(&next, &x), difference(&new_gradient, &gradient));
        let product = dot(&step, &change);
        if product > 0.0 {
            scale = product / dot(&change, &precondition(&change));
            lessons.truncate(MEMORY - 1);
            lessons.push_front((step, change, product));
        } else {
            scale *= 2.0;
        }
        (x, value, gradient) = (next, found, new_gradient);
        if count % 20 == 0 && std::mem::replace(&mut earlier, value) - value < 1e-4 {
            break;
        }
    }
    (x, value)
}

/// The gradient times minus the inverse curvature that the `lessons`, newest first, suggest.
fn downhill(
    gradient: &[f64],
    lessons: &VecDeque<Lesson>,
    guess: impl Fn(&[f64]) -> Vec<f64>,
) -> Vec<f64> {
    let mut way: Vec<f64> = gradient.iter().map(|slope| -slope).collect();
    let mut factors = Vec::with_capacity(lessons.len());
    for (step, change, product) in lessons {
        let factor = dot(step, &way) / product;
        add_multiple(&mut way, -factor, change);
        factors.push(factor);
    }
    let mut way = guess(&way);
    for ((step, change, product), factor) in lessons.iter().zip(factors).rev() {
        let correction = factor - dot(change, &way) / product;
        add_multiple(&mut way, correction, step);
    }
    way
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_rosenbrocks_valley_to_its_foot() {
        let cost = |x: &[f64]| {
            let (across, along) = (x[1] - x[0] * x[0], 1.0 - x[0]);
            (
                100.0 * across * across + along * along,
                vec![-400.0 * across * x[0] - 2.0 * along, 200.0 * across],
            )
        };
        let (x, _) = descend(vec![-1.2, 1.0], 200, cost, <[f64]>::to_vec);
        assert!((x[0] - 1.0).abs() < 1e-4 && (x[1] - 1.0).abs() < 1e-4, "{x:?}");
    }
}
