//! The colours of curves, which keep their meaning through all the panels of a figure.

/// The first eight follow Okabe and Ito's palette, which colour-blind readers can tell apart.
const COLOURS: [&str; 12] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000", "#888", "#6a3d9a",
    "#8c564b", "#9a9a00", "#e31a8c",
];
/// For a curve without a label, in a figure where the other colours stand for something.
const NEUTRAL: &str = "#3b4a5a";

/// The labels of a figure's curves, in the order in which they get their colours.
#[derive(Default)]
pub(super) struct Palette(Vec<String>);

impl Palette {
    pub(super) fn new<'a>(labels: impl IntoIterator<Item = &'a str>) -> Self {
        let mut distinct: Vec<String> = Vec::new();
        for label in labels {
            if !label.is_empty() && !distinct.iter().any(|known| known == label) {
                distinct.push(label.into());
            }
        }
        Self(distinct)
    }

    pub(super) fn colour(&self, label: &str) -> &'static str {
        match self.0.iter().position(|known| known == label) {
            Some(index) => COLOURS[index % COLOURS.len()],
            None if self.0.is_empty() => COLOURS[0],
            None => NEUTRAL,
        }
    }
}
