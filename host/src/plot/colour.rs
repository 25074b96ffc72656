//! Colour scales and their bar.

use super::axis::{PlotAxis, signed};
use super::canvas::{Anchor, Canvas, INK, Rect};
use super::frame::widest;

/// Even steps along viridis, by Nathaniel Smith and Stéfan van der Walt (CC0).
const VIRIDIS: [[u8; 3]; 9] = [
    [68, 1, 84],
    [71, 45, 123],
    [59, 82, 139],
    [44, 114, 142],
    [33, 145, 140],
    [40, 174, 128],
    [94, 201, 98],
    [173, 220, 48],
    [253, 231, 37],
];
/// A closed loop of hues, so that a phase shows no seam where it wraps.
const WHEEL: [[u8; 3]; 7] = [
    [110, 50, 150],
    [45, 105, 205],
    [40, 180, 185],
    [150, 205, 90],
    [245, 175, 50],
    [215, 70, 80],
    [110, 50, 150],
];

/// How values become colours.
pub(crate) struct Colours {
    label: String,
    range: Option<[f64; 2]>,
    cyclic: bool,
    /// Whether the values are whole numbers, so that no tick lies between them.
    counts: bool,
}

impl Colours {
    /// Dark to bright over the range of the data.
    pub(crate) fn linear(label: &str) -> Self {
        Self { label: label.into(), range: None, cyclic: false, counts: false }
    }

    /// The same for whole numbers, such as those of elements or of chips.
    pub(crate) fn counting(label: &str) -> Self {
        Self { counts: true, ..Self::linear(label) }
    }

    /// Dark to bright from `low` to `high`. Values beyond take the colour of the nearer end.
    pub(crate) fn between(label: &str, low: f64, high: f64) -> Self {
        Self { range: Some([low, high]), ..Self::linear(label) }
    }

    /// A wheel for phases in degrees, which may lie in any turn.
    pub(crate) fn phase(label: &str) -> Self {
        Self { cyclic: true, ..Self::between(label, -180.0, 180.0) }
    }

    pub(super) fn axis(&self, values: impl Iterator<Item = f64>) -> PlotAxis {
        match self.range {
            Some(ends) => PlotAxis::over(ends, false),
            None if self.counts => PlotAxis::over(values.flat_map(|n| [n - 0.5, n + 0.5]), false),
            None => PlotAxis::over(values, false),
        }
    }

    /// The RGBA colour at a fraction of the scale; clear for NaN.
    pub(super) fn at(&self, fraction: f64) -> [u8; 4] {
        if fraction.is_nan() {
            return [0; 4];
        }
        let (stops, fraction): (&[[u8; 3]], _) = if self.cyclic {
            (&WHEEL, fraction.rem_euclid(1.0))
        } else {
            (&VIRIDIS, fraction.clamp(0.0, 1.0))
        };
        // Few distinct colours keep an embedded image small.
        let position = (fraction * 256.0).round() / 256.0 * (stops.len() - 1) as f64;
        let index = (position as usize).min(stops.len() - 2);
        let [red, green, blue] = std::array::from_fn(|channel| {
            let [from, to] = [index, index + 1].map(|stop| f64::from(stops[stop][channel]));
            (from + (to - from) * (position - index as f64)).round() as u8
        });
        [red, green, blue, 255]
    }

    /// The colour at a fraction of the scale, as SVG writes it; none for NaN.
    pub(super) fn hex(&self, fraction: f64) -> Option<String> {
        let [red, green, blue, opacity] = self.at(fraction);
        (opacity > 0).then(|| format!("#{red:02x}{green:02x}{blue:02x}"))
    }

    /// Draws the bar to the right of `plot`.
    pub(super) fn draw_bar(&self, canvas: &mut Canvas, axis: PlotAxis, plot: Rect) {
        let bar = Rect { left: plot.right() + 18.0, width: 16.0, ..plot };
        let pixels: Vec<_> = (0..=256).rev().map(|step| self.at(f64::from(step) / 256.0)).collect();
        canvas.image(bar, 1, &pixels);
        canvas.outline(bar);
        let most = (bar.height / 42.0).max(4.0);
        let mut ticks = axis.ticks(if self.counts { most.min(axis.span()) } else { most });
        if self.counts && axis.span() < 1.5 {
            ticks = vec![(0.5, signed(axis.ends()[0] + 0.5, 0))];
        }
        for (fraction, label) in &ticks {
            let (x, y) = bar.at(1.0, *fraction);
            canvas.rule((x, y), (x + 4.0, y), INK);
            canvas.text((x + 7.0, y), Anchor::Start, label);
        }
        let (x, y) = bar.at(1.0, 0.5);
        canvas.text((x + 24.0 + widest(&ticks), y), Anchor::Upright, &self.label);
    }
}
