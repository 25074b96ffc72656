//! Panels side by side, and the files that they are saved as.

use super::Plot;
use super::canvas::{Canvas, PANEL};
use super::palette::Palette;
use crate::output::write_atomically;
use crate::{Error, Result};
use std::fmt;
use std::path::Path;

/// The height of the band that holds a title of the caller's own.
const TITLE_BAND: f64 = 34.0;

/// A picture of one or more panels, two to a row.
#[derive(Default)]
pub struct Figure {
    panels: Vec<Box<dyn Plot>>,
    title: Option<String>,
}

impl Figure {
    /// A picture of one panel.
    pub(crate) fn of(panel: impl Plot + 'static) -> Self {
        Self::default().with(panel)
    }

    /// Adds a panel.
    pub(crate) fn with(mut self, panel: impl Plot + 'static) -> Self {
        self.panels.push(Box::new(panel));
        self
    }

    /// This picture's panels, followed by those of `other`.
    #[must_use]
    pub fn beside(mut self, other: Self) -> Self {
        self.panels.extend(other.panels);
        self
    }

    /// The same picture under a title of the caller's own.
    #[must_use]
    pub fn titled(self, title: &str) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// One `<svg>` element, which serves as a file and inside an HTML page.
    pub fn svg(&self) -> String {
        self.draw(false)
    }

    /// The same, with the data that the script of a [`Page`](super::Page) works on.
    pub(super) fn live_svg(&self) -> String {
        self.draw(true)
    }

    /// Writes the picture as SVG, PNG or PDF, as the name's extension says. The last two need the
    /// feature `render`, which is on by default.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let bytes = match extension.as_str() {
            "svg" => Ok(self.svg().into_bytes()),
            #[cfg(feature = "render")]
            "png" | "pdf" => super::raster::render(&self.svg(), extension == "pdf")
                .ok_or_else(|| Error::input("the picture cannot be drawn")),
            #[cfg(not(feature = "render"))]
            "png" | "pdf" => Err(Error::Unsupported("it needs the feature `render`".into())),
            _ => Err(Error::input("the name must end in .svg, .png or .pdf")),
        };
        let bytes = bytes.map_err(|error| error.at(path.display()))?;
        write_atomically(path, |file| file.write_all(&bytes))
    }

    fn draw(&self, is_live: bool) -> String {
        let palette = Palette::new(self.panels.iter().flat_map(|panel| panel.colour_labels()));
        let mut canvas = Canvas::new(palette, is_live);
        let width = PANEL.0 * self.panels.len().clamp(1, 2) as f64;
        let mut top = 0.0;
        if let Some(title) = &self.title {
            canvas.heading(width, 1.6, title);
            top += TITLE_BAND;
        }
        for row in self.panels.chunks(2) {
            let left = (width - PANEL.0 * row.len() as f64) / 2.0;
            for (column, panel) in row.iter().enumerate() {
                canvas.shifted((left + PANEL.0 * column as f64, top), |canvas| panel.draw(canvas));
            }
            top += row.iter().map(|panel| panel.height()).fold(0.0, f64::max).ceil();
        }
        canvas.finish((width, top.max(TITLE_BAND)))
    }
}

impl fmt::Debug for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let panels = self.panels.len();
        f.debug_struct("Figure").field("panels", &panels).field("title", &self.title).finish()
    }
}
