//! The range and the ticks of one axis.

/// Larger values are drawn as this one, so that no span overflows.
const LARGEST: f64 = 1e300;

/// A range that is never empty. On a logarithmic axis its ends are powers of ten.
#[derive(Clone, Copy, Debug)]
pub(super) struct PlotAxis {
    low: f64,
    high: f64,
    log: bool,
}

impl PlotAxis {
    /// The tightest axis that holds every value that it can show.
    pub(super) fn over(values: impl IntoIterator<Item = f64>, log: bool) -> Self {
        let (low, high) = values
            .into_iter()
            .filter(|&value| value.is_finite() && (value > 0.0 || !log))
            .map(|value| value.clamp(-LARGEST, LARGEST))
            .map(|value| if log { value.max(1.0 / LARGEST).log10() } else { value })
            .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        if low > high {
            Self { low: 0.0, high: 1.0, log }
        } else if high - low > if log { 1e-6 } else { (1e-9 * high.abs()).max(1.0 / LARGEST) } {
            Self { low, high, log }
        } else {
            let room = if log || high.abs() < 1e-200 { 1.0 } else { 0.1 * high.abs() };
            Self { low: low - room, high: high + room, log }
        }
    }

    pub(super) fn span(self) -> f64 {
        self.high - self.low
    }

    /// The values at the two ends.
    pub(super) fn ends(self) -> [f64; 2] {
        [self.low, self.high].map(|end| if self.log { 10f64.powf(end) } else { end })
    }

    /// The same axis, longer at each end by `room`.
    pub(super) fn widened(self, room: f64) -> Self {
        Self { low: self.low - room, high: self.high + room, ..self }
    }

    /// The same axis, starting no lower than `floor`.
    pub(super) fn above(self, floor: f64) -> Self {
        let floor = if self.log { floor.log10() } else { floor };
        let inside = floor > self.low && floor < self.high - 1e-3 * self.span();
        if inside { Self { low: floor, ..self } } else { self }
    }

    /// Where `value` lies: 0 at the low end and 1 at the high end. Values far outside, such as
    /// the −∞ dB of a null, are brought near enough to draw.
    pub(super) fn fraction(self, value: f64) -> f64 {
        let value = if self.log { value.log10() } else { value };
        ((value - self.low) / self.span()).clamp(-100.0, 100.0)
    }

    /// Up to about `most` round values, each as its fraction of the axis and its label.
    pub(super) fn ticks(self, most: f64) -> Vec<(f64, String)> {
        let tick = |value: f64, label| (self.fraction(value), label);
        if !self.log {
            return round_values(self.low, self.high, most)
                .map(|(v, text)| tick(v, text))
                .collect();
        }
        if self.span() < 1.0 {
            let (low, high) = (10f64.powf(self.low), 10f64.powf(self.high));
            return round_values(low, high, most * 0.7).map(|(v, text)| tick(v, text)).collect();
        }
        let stride = (self.span() / most.max(1.0)).ceil() as i32;
        let multiples: &[f64] = if self.span() < 2.5 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        (self.low.floor() as i32..=self.high.ceil() as i32)
            .filter(|power| power % stride == 0)
            .flat_map(|power| multiples.iter().map(move |multiple| (multiple, power)))
            .map(|(multiple, power)| {
                let value = multiple * 10f64.powi(power);
                let plain = self.low > -4.0 && self.high < 5.0;
                let decimals = (-power).max(0) as usize;
                tick(
                    value,
                    minus(if plain {
                        format!("{value:.decimals$}")
                    } else {
                        format!("{multiple}e{power}")
                    }),
                )
            })
            .filter(|(fraction, _)| (-1e-9..=1.0 + 1e-9).contains(fraction))
            .collect()
    }
}

/// The multiples of a round step from `low` to `high`, with their labels.
fn round_values(low: f64, high: f64, most: f64) -> impl Iterator<Item = (f64, String)> {
    let least = (high - low) / most.max(2.0);
    let power = least.log10().floor();
    // Spans such as 180 and 360 are angles, which read best in steps of 30° or 45°.
    let angles = [180.0, 360.0].iter().any(|span| (high - low - span).abs() < 0.02 * span);
    let steps: &[f64] = if angles { &[3.0, 4.5, 9.0, 18.0] } else { &[1.0, 2.0, 5.0, 10.0] };
    let step = steps.iter().map(|s| s * 10f64.powf(power)).find(|&s| s >= least).unwrap_or(least);
    let last_digit = (step.log10() + 1e-9).floor();
    let first_digit = low.abs().max(high.abs()).log10().floor();
    let indices = (low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64;
    indices.take(50).map(move |index| {
        let value = index as f64 * step;
        let label = if index == 0 {
            "0".to_owned()
        } else if (-3.0..6.0).contains(&first_digit) {
            format!("{value:.*}", (-last_digit).max(0.0) as usize)
        } else {
            format!("{value:.*e}", (first_digit - last_digit).max(0.0) as usize)
        };
        (value, minus(label))
    })
}

/// A number for a label, with a true minus sign and never a negative zero.
pub(crate) fn signed(value: f64, decimals: usize) -> String {
    let scale = 10f64.powi(decimals as i32);
    minus(format!("{:.decimals$}", (value * scale).round() / scale + 0.0))
}

fn minus(label: String) -> String {
    label.replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(low: f64, high: f64, log: bool) -> String {
        let ticks = PlotAxis::over([low, high], log).ticks(8.0);
        ticks.into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_and_tell_their_values_apart() {
        assert_eq!(labels(-90.0, 90.0, false), "−90 −60 −30 0 30 60 90");
        assert_eq!(labels(10.24, 10.27, false), "10.240 10.245 10.250 10.255 10.260 10.265 10.270");
        assert_eq!(labels(0.0, 3e-7, false), "0 5.0e−8 1.0e−7 1.5e−7 2.0e−7 2.5e−7 3.0e−7");
        assert_eq!(labels(0.1, 6.0, true), "0.1 0.2 0.5 1 2 5");
        assert_eq!(labels(1e-12, 1.0, true), "1e−12 1e−10 1e−8 1e−6 1e−4 1e−2 1e0");
    }
}
