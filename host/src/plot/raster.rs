//! From SVG to PNG and PDF.

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Font, FontData, FontKey, FontResolver, Options, Resolvers, Tree};

/// Pixels of a PNG to each pixel of the SVG.
const ZOOM: f32 = 1.5;

/// The one font, built in so that a PNG is the same on every machine.
struct DejaVuSans;

impl FontResolver for DejaVuSans {
    fn select_font(&self, _: &Font) -> Option<FontKey> {
        Some(FontKey(0))
    }

    fn select_fallback(&self, _: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, _: FontKey) -> Option<FontData> {
        Some(FontData::new(dejavu::sans::regular(), 0))
    }
}

pub(super) fn parse(svg: &str) -> Option<Tree> {
    let resolvers = Resolvers { font: &DejaVuSans, ..Resolvers::default() };
    Tree::from_str(svg, &Options::default(), &resolvers).ok()
}

pub(super) fn rasterise(svg: &str) -> Option<Pixmap> {
    let tree = parse(svg)?;
    let size = tree.size().to_int_size().scale_by(ZOOM)?;
    let mut image = Pixmap::new(size.width(), size.height())?;
    resvg::render(&tree, Transform::from_scale(ZOOM, ZOOM), &mut image.as_mut());
    Some(image)
}

/// The bytes of a PDF or a PNG file that shows `svg`.
pub(super) fn render(svg: &str, as_pdf: bool) -> Option<Vec<u8>> {
    if as_pdf { super::pdf::convert(&parse(svg)?) } else { rasterise(svg)?.encode_png().ok() }
}
