//! From SVG to PDF, for the shapes that the canvas draws. Lines stay vectors, and text becomes
//! outlines, so that the file needs no font.

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref};
use resvg::tiny_skia::{Path, PathSegment, Pixmap, Point, Transform};
use resvg::usvg::{self, Group, ImageKind, ImageRendering, Node, Paint, PaintOrder, Tree};
use std::io::Write;

/// PDF's points to each pixel of the SVG.
const POINTS: f32 = 0.75;

struct Document {
    pdf: Pdf,
    content: Content,
    last: Ref,
    images: Vec<(String, Ref)>,
}

/// One page that shows `tree`.
pub(super) fn convert(tree: &Tree) -> Option<Vec<u8>> {
    let [catalog, pages, page, stream] = [1, 2, 3, 4].map(Ref::new);
    let (width, height) = (tree.size().width() * POINTS, tree.size().height() * POINTS);
    let mut document =
        Document { pdf: Pdf::new(), content: Content::new(), last: stream, images: Vec::new() };
    document.content.transform([POINTS, 0.0, 0.0, -POINTS, 0.0, height]);
    document.group(tree.root())?;

    let Document { mut pdf, content, images, .. } = document;
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    let mut sheet = pdf.page(page);
    sheet.parent(pages).media_box(Rect::new(0.0, 0.0, width, height)).contents(stream);
    let named = images.iter().map(|(name, id)| (Name(name.as_bytes()), *id));
    sheet.resources().x_objects().pairs(named);
    sheet.finish();
    pdf.stream(stream, &deflate(&content.finish())?).filter(Filter::FlateDecode);
    Some(pdf.finish())
}

impl Document {
    fn group(&mut self, group: &Group) -> Option<()> {
        let Transform { sx, ky, kx, sy, tx, ty } = group.transform();
        self.content.save_state().transform([sx, ky, kx, sy, tx, ty]);
        if let Some(clip) = group.clip_path() {
            for node in clip.root().children() {
                if let Node::Path(path) = node {
                    self.trace(path.data());
                }
            }
            self.content.clip_nonzero().end_path();
        }
        for node in group.children() {
            match node {
                Node::Group(group) => self.group(group)?,
                Node::Text(text) => self.group(text.flattened())?,
                Node::Image(image) => self.image(image)?,
                Node::Path(path) if path.paint_order() == PaintOrder::StrokeAndFill => {
                    self.stroke(path);
                    self.fill(path);
                }
                Node::Path(path) => {
                    self.fill(path);
                    self.stroke(path);
                }
            }
        }
        self.content.restore_state();
        Some(())
    }

    fn trace(&mut self, path: &Path) {
        let mut last = Point::zero();
        for segment in path.segments() {
            match segment {
                PathSegment::MoveTo(to) => self.content.move_to(to.x, to.y),
                PathSegment::LineTo(to) => self.content.line_to(to.x, to.y),
                PathSegment::QuadTo(via, to) => {
                    let [a, b] = [last, to]
                        .map(|end| [(end.x + 2.0 * via.x) / 3.0, (end.y + 2.0 * via.y) / 3.0]);
                    self.content.cubic_to(a[0], a[1], b[0], b[1], to.x, to.y)
                }
                PathSegment::CubicTo(a, b, to) => {
                    self.content.cubic_to(a.x, a.y, b.x, b.y, to.x, to.y)
                }
                PathSegment::Close => self.content.close_path(),
            };
            if let PathSegment::MoveTo(to)
            | PathSegment::LineTo(to)
            | PathSegment::QuadTo(_, to)
            | PathSegment::CubicTo(_, _, to) = segment
            {
                last = to;
            }
        }
    }

    fn fill(&mut self, path: &usvg::Path) {
        if let Some([red, green, blue]) = path.fill().and_then(|fill| rgb(fill.paint())) {
            self.content.set_fill_rgb(red, green, blue);
            self.trace(path.data());
            self.content.fill_nonzero();
        }
    }

    fn stroke(&mut self, path: &usvg::Path) {
        let Some(stroke) = path.stroke() else { return };
        let Some([red, green, blue]) = rgb(stroke.paint()) else { return };
        self.content
            .set_stroke_rgb(red, green, blue)
            .set_line_width(stroke.width().get())
            .set_line_cap(LineCapStyle::RoundCap)
            .set_line_join(LineJoinStyle::RoundJoin)
            .set_dash_pattern(stroke.dasharray().unwrap_or_default().iter().copied(), 0.0);
        self.trace(path.data());
        self.content.stroke();
    }

    fn image(&mut self, image: &usvg::Image) -> Option<()> {
        let ImageKind::PNG(png) = image.kind() else { return None };
        let pixmap = Pixmap::decode_png(png).ok()?;
        // A pixel is opaque or blank, and the page is white.
        let on_white = pixmap.pixels().iter().flat_map(|pixel| {
            [pixel.red(), pixel.green(), pixel.blue()].map(|part| part + (255 - pixel.alpha()))
        });
        let samples = deflate(&on_white.collect::<Vec<_>>())?;
        self.last = Ref::new(self.last.get() + 1);
        let mut object = self.pdf.image_xobject(self.last, &samples);
        object.filter(Filter::FlateDecode);
        object.width(pixmap.width() as i32).height(pixmap.height() as i32).bits_per_component(8);
        object.interpolate(image.rendering_mode() != ImageRendering::OptimizeSpeed);
        object.color_space().device_rgb();
        object.finish();

        let name = format!("Image{}", self.images.len());
        let (width, height) = (image.size().width(), image.size().height());
        self.content.save_state().transform([width, 0.0, 0.0, -height, 0.0, height]);
        self.content.x_object(Name(name.as_bytes())).restore_state();
        self.images.push((name, self.last));
        Some(())
    }
}

fn rgb(paint: &Paint) -> Option<[f32; 3]> {
    let Paint::Color(colour) = paint else { return None };
    Some([colour.red, colour.green, colour.blue].map(|part| f32::from(part) / 255.0))
}

fn deflate(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).ok()
}
