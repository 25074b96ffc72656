//! The few SVG shapes that the plots are made of. Coordinates are pixels, with y downwards.

use base64::Engine;
use resvg::tiny_skia::{IntSize, Pixmap};

pub(super) type Point = (f64, f64);

/// The width and height of one panel.
pub(super) const PANEL: (f64, f64) = (680.0, 460.0);
pub(super) const INK: &str = "#222";
pub(super) const GRID: &str = "#ddd";
pub(super) const FONT_SIZE: f64 = 12.0;
/// The mean width of a character, as a share of the font size.
const CHARACTER_WIDTH: f64 = 0.56;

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

    /// The point at these shares of the width and the height, from the bottom left.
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
pub(crate) struct Canvas(String);

impl Canvas {
    pub(super) fn finish(self, (width, height): (f64, f64)) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" fill=\"{INK}\" font-size=\"{FONT_SIZE}\" \
             font-family=\"DejaVu Sans, Verdana, sans-serif\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
            self.0
        )
    }

    fn add(&mut self, element: &str) {
        self.0.push_str(element);
        self.0.push('\n');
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

    /// A line through `points`, broken wherever one is not finite.
    pub(super) fn path(&mut self, points: &[Point], colour: &str, width: f64, dashed: bool) {
        let mut data = String::new();
        for run in points.split(|&point| !is_finite(point)).filter(|run| !run.is_empty()) {
            let mut last = run[0];
            data += &format!("M{:.1} {:.1}", last.0, last.1);
            for (index, &(x, y)) in run.iter().enumerate() {
                if (x - last.0).hypot(y - last.1) > 0.4 || index + 1 == run.len() {
                    data += &format!(" {x:.1} {y:.1}");
                    last = (x, y);
                }
            }
        }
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

    /// The title of a panel, made smaller if it would not fit.
    pub(super) fn title(&mut self, text: &str) {
        let size = FONT_SIZE * ((PANEL.0 - 20.0) / text_width(text)).min(1.25);
        self.sized_text((PANEL.0 / 2.0, 20.0), Anchor::Middle, size, text);
    }

    fn sized_text(&mut self, (x, y): Point, anchor: Anchor, size: f64, text: &str) {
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
        let png = IntSize::from_wh(columns as u32, (pixels.len() / columns.max(1)) as u32)
            .and_then(|size| Pixmap::from_vec(pixels.as_flattened().to_vec(), size))
            .and_then(|image| image.encode_png().ok());
        if let Some(png) = png {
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

fn is_finite((x, y): Point) -> bool {
    x.is_finite() && y.is_finite()
}

/// About how wide `text` is at the usual size.
pub(super) fn text_width(text: &str) -> f64 {
    text.chars().count() as f64 * FONT_SIZE * CHARACTER_WIDTH
}

/// `text` as it must be written in SVG or HTML to stay text.
pub(crate) fn escape(text: &str) -> String {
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
