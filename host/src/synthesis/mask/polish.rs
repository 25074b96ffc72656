//! The last steps to the optimum, by cone programs on the constraints that matter.
//!
//! An upper bound is a cone. A lower bound becomes a half-space once the pattern's phase there is
//! fixed at what it is, which for a pencil beam loses nothing.

use super::objective::{Forms, add_multiple, dot};
use super::problem::{Point, Problem};
use crate::progress;
use crate::synthesis::conic::{Affine, Minimax};
use std::collections::BTreeSet;

/// The multiplications that Clarabel's factorisations may take in each of its iterations, over all
/// rounds together. They come to about ten seconds.
const BUDGET: f64 = 1e9;
/// A gain of 0.004 dB, as a cost.
const SETTLED: f64 = 1e-3;

impl Problem<'_> {
    pub(super) fn polish(&self, mut best: Point) -> Point {
        let rounds = if self.demand.is_pencil { 16 } else { 3 };
        let bar = progress::bar("Refining", rounds);
        let (mut violated, mut spent) = ([BTreeSet::new(), BTreeSet::new()], 0.0);
        let mut stiffness = 1.0;
        for _ in 0..rounds {
            let (over, under) = best.ratios.worst();
            if over < 10.0 * self.limits.floor * dot(&best.x, &best.x) {
                break;
            }
            let mut active = self
                .worst_samples(&best.ratios, [0.75 * over, 0.9 * under], 1.5)
                .map(BTreeSet::from_iter);
            active.iter_mut().zip(&violated).for_each(|(active, violated)| active.extend(violated));
            let forms = active.map(|indices| {
                let mut forms = Forms::new(&self.unknowns, self.coarse.parts);
                self.add(&mut forms, indices.into_iter().map(|index| self.fine[index]));
                forms
            });
            let rows =
                forms[0].samples.len() * forms[0].parts + forms[1].samples.len() + best.x.len() / 3;
            spent += (rows * best.x.len().pow(2)) as f64;
            let Some((x, bound)) =
                (spent < BUDGET).then(|| self.step(&best, &forms, stiffness)).flatten()
            else {
                break;
            };
            let next = self.point(x);
            let levels = [1.0005 * bound * bound * over * under, 1.0005];
            let worst = self.worst_samples(&next.ratios, levels, 1.5);
            violated.iter_mut().zip(worst).for_each(|(violated, worst)| violated.extend(worst));
            let (gained, promised) = (best.cost - next.cost, -2.0 * bound.ln());
            if gained > 0.0 {
                best = next;
            }
            // Promises that are kept show that longer steps are safe.
            if gained > 0.5 * promised {
                stiffness *= 0.2;
            }
            bar.inc(1);
            if promised.abs() < SETTLED && gained > -SETTLED {
                break;
            }
        }
        best
    }

    /// The best point for the upper and the lower bounds of `forms`, scaled to just meet the lower
    /// ones, and its worst ratio of fields to the upper ones over that of `from`.
    ///
    /// A step costs `stiffness` times its mean square change of the pattern, which keeps lobes
    /// from slipping between the samples.
    fn step(
        &self,
        from: &Point,
        [upper, lower]: &[Forms; 2],
        stiffness: f64,
    ) -> Option<(Vec<f64>, f64)> {
        let (over, under) = from.ratios.worst();
        let mut x: Vec<f64> = from.x.iter().map(|value| value * under.sqrt()).collect();
        let level = over * under;
        // In this unit of x, the rows of the upper bounds have a size of about 1.
        let unit = (level / self.metric.trace()).sqrt();
        let mut program = Minimax::new(x.len());
        for (index, sample) in upper.samples.iter().enumerate() {
            let scale = (level * sample.upper).sqrt().recip();
            let part =
                |slopes| Affine { slopes, scale: scale * unit, offset: scale * dot(slopes, &x) };
            program.under_t(upper.rows(index).map(part));
        }
        for (index, sample) in lower.samples.iter().enumerate() {
            let mut slopes = vec![0.0; x.len()];
            lower.rows(index).take(2).for_each(|row| add_multiple(&mut slopes, dot(row, &x), row));
            let field = dot(&slopes, &x).sqrt();
            let scale = (field * sample.lower.sqrt()).recip();
            let offset = field / sample.lower.sqrt() - 1.0;
            // A pencil beam's bound is far less steep than its side lobes' are.
            let lift = (scale * unit * dot(&slopes, &slopes).sqrt()).recip().max(1.0);
            program.not_negative(Affine {
                slopes: &slopes,
                scale: lift * scale * unit,
                offset: lift * offset,
            });
        }
        let radius = self.limits.most.sqrt();
        program.within_ball(unit / radius, x.iter().map(|value| value / radius));
        let (step, bound) = program.solve(&(&self.metric * (stiffness * unit * unit / level)))?;
        add_multiple(&mut x, unit, step.as_slice());
        Some((x, bound.max(1e-6)))
    }
}
