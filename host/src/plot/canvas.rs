//! The few SVG shapes that the plots are made of. Coordinates are pixels, with y downwards.

use super::palette::Palette;
use base64::Engine;
use serde_json::Value;
use std::hash::{DefaultHasher, Hash, Hasher};

pub(super) type Point = (f64, f64);

/// The width and height of one panel.
pub(super) const PANEL: (f64, f64) = (680.0, 460.0);
pub(super) const INK: &str = "#222";
pub(super) const GRID: &str = "#ddd";
pub(super) const REFERENCE: &str = "#666";
pub(super) const FONT_SIZE: f64 = 12.0;
pub(super) const LABEL_SIZE: f64 = 11.0;
/// The mean width of a character, as a fraction of the font size.
const CHARACTER_WIDTH: f64 = 0.58;

#[derive(Clone, Copy, Debug)]
pub(super) struct Rect {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) width: f64,
    pub(super) height: f64,
}

impl Rect {
    pub(super) fn right(self) -> f64 {
        self.left + self.width
    }

    pub(super) fn bottom(self) -> f64 {
        self.top + self.height
    }

    /// The point at these fractions of the width and the height, from the bottom left.
    pub(super) fn at(self, across: f64, up: f64) -> Point {
        (self.left + across * self.width, self.bottom() - up * self.height)
    }

    fn attributes(self) -> String {
        let Self { left, top, width, height } = self;
        format!(r#"x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}""#)
    }
}

/// The part of a text that lies at its point.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of a text that reads upwards.
    Upright,
}

/// A drawing in the making.
#[derive(Default)]
pub(crate) struct Canvas {
    elements: String,
    pub(super) palette: Palette,
    /// Whether plots leave their data for the script of an HTML page.
    is_live: bool,
}

impl Canvas {
    pub(super) fn new(palette: Palette, is_live: bool) -> Self {
        Self { elements: String::new(), palette, is_live }
    }

    pub(super) fn finish(self, (width, height): (f64, f64)) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" fill=\"{INK}\" font-size=\"{FONT_SIZE}\" \
             font-family=\"DejaVu Sans, Verdana, sans-serif\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
            self.elements
        )
    }

    fn add(&mut self, element: &str) {
        self.elements.push_str(element);
        self.elements.push('\n');
    }

    pub(super) fn shifted(&mut self, (x, y): Point, draw: impl FnOnce(&mut Self)) {
        self.add(&format!(r#"<g transform="translate({x} {y})">"#));
        draw(self);
        self.add("</g>");
    }

    /// Hides what falls outside `area`. A nested viewport needs no id, so plots can share a page.
    pub(super) fn clipped(&mut self, area: Rect, draw: impl FnOnce(&mut Self)) {
        let Rect { left, top, width, height } = area;
        let view = format!("{left:.1} {top:.1} {width:.1} {height:.1}");
        self.add(&format!(r#"<svg {} viewBox="{view}">"#, area.attributes()));
        draw(self);
        self.add("</svg>");
    }

    /// Hides what falls outside `polygon`. Equal ids on one page name equal polygons.
    pub(super) fn clipped_to(&mut self, polygon: &[Point], draw: impl FnOnce(&mut Self)) {
        let (data, mut hasher) = (path_data(polygon), DefaultHasher::new());
        data.hash(&mut hasher);
        let id = hasher.finish();
        self.add(&format!(r#"<clipPath id="c{id:x}"><path d="{data}"/></clipPath>"#));
        self.add(&format!(r#"<g clip-path="url(#c{id:x})">"#));
        draw(self);
        self.add("</g>");
    }

    /// Leaves `data` on `area` for a page's script, under the attribute `data-{kind}`.
    pub(super) fn attach(&mut self, area: Rect, kind: &str, data: impl FnOnce() -> Value) {
        if self.is_live {
            let (place, data) = (area.attributes(), escape(&data().to_string()));
            self.add(&format!(r#"<rect {place} fill="transparent" data-{kind}="{data}"/>"#));
        }
    }

    pub(super) fn fill(&mut self, polygon: &[Point], colour: &str) {
        self.add(&format!(r#"<path d="{}" fill="{colour}"/>"#, path_data(polygon)));
    }

    /// A line through `points`, broken wherever one is not finite.
    pub(super) fn path(&mut self, points: &[Point], colour: &str, width: f64, dashed: bool) {
        let data = path_data(points);
        let dashes = if dashed { r#" stroke-dasharray="6 5""# } else { "" };
        self.add(&format!(
            "<path d=\"{data}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\" \
             stroke-linejoin=\"round\" stroke-linecap=\"round\"{dashes}/>"
        ));
    }

    pub(super) fn rule(&mut self, from: Point, to: Point, colour: &str) {
        self.path(&[from, to], colour, 1.0, false);
    }

    pub(super) fn outline(&mut self, area: Rect) {
        self.add(&format!(r#"<rect {} fill="none" stroke="{INK}"/>"#, area.attributes()));
    }

    pub(super) fn circle(&mut self, (x, y): Point, radius: f64, fill: &str, stroke: &str) {
        if is_finite((x, y)) {
            let place = format!(r#"cx="{x:.1}" cy="{y:.1}" r="{radius:.1}""#);
            self.add(&format!(r#"<circle {place} fill="{fill}" stroke="{stroke}"/>"#));
        }
    }

    /// One line of text, centred in height on its point.
    pub(super) fn text(&mut self, at: Point, anchor: Anchor, text: &str) {
        self.sized_text(at, anchor, FONT_SIZE, text);
    }

    /// Small text with a white edge, which stays legible over lines and colours.
    pub(super) fn label(&mut self, at: Point, anchor: Anchor, text: &str) {
        self.add(
            r##"<g stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke">"##,
        );
        self.sized_text(at, anchor, LABEL_SIZE, text);
        self.add("</g>");
    }

    /// The title of a panel.
    pub(super) fn title(&mut self, text: &str) {
        self.heading(PANEL.0, 1.25, text);
    }

    /// Text at the top of a space of this `width`, enlarged by `zoom` as far as it fits.
    pub(super) fn heading(&mut self, width: f64, zoom: f64, text: &str) {
        let size = FONT_SIZE * ((width - 20.0) / text_width(text)).min(zoom);
        self.sized_text((width / 2.0, 20.0), Anchor::Middle, size, text);
    }

    fn sized_text(&mut self, (x, y): Point, anchor: Anchor, size: f64, text: &str) {
        if text.is_empty() || !is_finite((x, y)) {
            return;
        }
        let (anchor, turn) = match anchor {
            Anchor::Start => ("start", ""),
            Anchor::Middle => ("middle", ""),
            Anchor::End => ("end", ""),
            Anchor::Upright => ("middle", " rotate(-90)"),
        };
        self.add(&format!(
            "<text transform=\"translate({x:.1} {y:.1}){turn}\" y=\"{:.1}\" \
             text-anchor=\"{anchor}\" font-size=\"{size:.1}\">{}</text>",
            0.35 * size,
            escape(text)
        ));
    }

    /// Stretches rows of RGBA pixels, the top one first, over `area`.
    pub(super) fn image(&mut self, area: Rect, columns: usize, pixels: &[[u8; 4]]) {
        if let Ok(png) = encode_png(columns, pixels) {
            // Coarse data keeps its cells; fine data is averaged, or it would show moiré.
            let coarse = columns as f64 <= area.width / 2.0;
            self.add(&format!(
                "<image {} preserveAspectRatio=\"none\" image-rendering=\"{}\" \
                 href=\"data:image/png;base64,{}\"/>",
                area.attributes(),
                if coarse { "optimizeSpeed" } else { "auto" },
                base64::engine::general_purpose::STANDARD.encode(png)
            ));
        }
    }
}

fn encode_png(columns: usize, pixels: &[[u8; 4]]) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let rows = pixels.len() / columns.max(1);
    let mut encoder = png::Encoder::new(&mut bytes, columns as u32, rows as u32);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header()?.write_image_data(pixels.as_flattened())?;
    Ok(bytes)
}

/// The outline through `points`, without those too close to the last to be seen.
fn path_data(points: &[Point]) -> String {
    let mut data = String::new();
    for run in runs(points) {
        let mut last = run[0];
        data += &format!("M{:.1} {:.1}", last.0, last.1);
        for (index, &(x, y)) in run.iter().enumerate() {
            if (x - last.0).hypot(y - last.1) > 0.4 || index + 1 == run.len() {
                data += &format!(" {x:.1} {y:.1}");
                last = (x, y);
            }
        }
    }
    data
}

/// The unbroken stretches of `points`.
pub(super) fn runs(points: &[Point]) -> impl Iterator<Item = &[Point]> {
    points.split(|&point| !is_finite(point)).filter(|run| !run.is_empty())
}

pub(super) fn is_finite((x, y): Point) -> bool {
    x.is_finite() && y.is_finite()
}

/// About how wide `text` is at the usual size.
pub(super) fn text_width(text: &str) -> f64 {
    text.chars().count() as f64 * FONT_SIZE * CHARACTER_WIDTH
}

/// `text` as it must be written in SVG or HTML to stay text.
pub(super) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}
