//! Estimates from random trials, with their confidence intervals.

/// The standard errors on each side of a 99 % interval.
const SPREAD: f64 = 2.575_829_303_549;

/// A value found by trials, and the interval that holds the true one with a confidence of 99 %.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The best estimate.
    pub value: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Estimate {
    /// Whether the interval, widened by rounding, holds `value`.
    pub fn holds(self, value: f64) -> bool {
        (self.low - 1e-9..=self.high + 1e-9).contains(&value)
    }

    /// The probability of an event seen `count` times in `trials`, with Wilson's interval.
    pub(super) fn proportion(count: usize, trials: usize) -> Self {
        let (value, pull) = (count as f64 / trials as f64, SPREAD * SPREAD / trials as f64);
        let centre = (value + 0.5 * pull) / (1.0 + pull);
        let extent = (pull * (value * (1.0 - value) + 0.25 * pull)).sqrt() / (1.0 + pull);
        Self {
            value,
            low: (centre - extent).clamp(0.0, value),
            high: (centre + extent).clamp(value, 1.0),
        }
    }

    /// The estimate of a rising function of the value.
    pub(crate) fn map(self, f: impl Fn(f64) -> f64) -> Self {
        Self { value: f(self.value), low: f(self.low), high: f(self.high) }
    }
}

/// The running mean and scatter of independent samples.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    count: f64,
    mean: f64,
    /// The sum of squares about the mean.
    squares: f64,
}

impl Tally {
    pub(super) fn with(self, sample: f64) -> Self {
        self.merged(Self { count: 1.0, mean: sample, squares: 0.0 })
    }

    pub(super) fn merged(self, other: Self) -> Self {
        let (count, gap) = (self.count + other.count, other.mean - self.mean);
        let fraction = other.count / count;
        let squares = self.squares + other.squares + gap * gap * self.count * fraction;
        Self { count, mean: self.mean + gap * fraction, squares }
    }

    /// The mean, from two samples or more.
    pub(super) fn estimate(self) -> Estimate {
        // The first terms of Student's correction for a variance that is itself estimated.
        let freedom = self.count - 1.0;
        let spread = SPREAD + 4.917 / freedom + 8.835 / (freedom * freedom);
        let extent = spread * (self.squares / (self.count * freedom)).sqrt();
        Estimate { value: self.mean, low: self.mean - extent, high: self.mean + extent }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mean_has_students_interval_however_its_samples_are_grouped() {
        // 0 to 20 have the variance 38.5, and t is 2.8453 for 20 degrees of freedom.
        let part = |samples: std::ops::Range<i32>| {
            samples.map(f64::from).fold(Tally::default(), Tally::with)
        };
        let found = part(0..4).merged(part(4..21)).estimate();
        assert!((found.value - 10.0).abs() < 1e-14);
        assert!(((found.high - 10.0) / (38.5f64 / 21.0).sqrt() - 2.8453).abs() < 2e-3);
    }

    #[test]
    fn an_event_that_was_never_seen_may_still_happen() {
        let found = Estimate::proportion(0, 100);
        assert_eq!((found.value, found.low), (0.0, 0.0));
        assert!((found.high - 6.6349 / 106.6349).abs() < 1e-5);
    }
}
