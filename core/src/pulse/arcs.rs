//! The arcs of a circle that lie inside an outline.

use crate::aperture::{Outline, Shape, cross, dot, minus};
use core::f64::consts::{PI, TAU};
use libm::{atan2, hypot, sincos, sqrt};

/// One end of an arc.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct End {
    /// φ in radians.
    pub(super) angle: f64,
    /// dφ/dρ as the circle grows.
    pub(super) drift: f64,
}

/// An edge as the circle's centre sees it.
pub(super) struct Edge {
    tangent: [f64; 2],
    /// The signed distance to the edge's line.
    pub(super) gap: f64,
    /// Where its ends are, measured along it from the point nearest the centre.
    pub(super) span: [f64; 2],
}

/// The straight edges of an outline, seen from `centre`.
pub(super) fn edges<'a>(outline: &'a Outline, centre: [f64; 2]) -> impl Iterator<Item = Edge> + 'a {
    outline.edges().map(move |(from, to)| {
        let along = minus(to, from);
        let tangent = along.map(|part| part / sqrt(dot(along, along)));
        let span = [from, to].map(|corner| dot(minus(corner, centre), tangent));
        Edge { tangent, gap: cross(minus(from, centre), tangent), span }
    })
}

/// Calls `visit` with the start and the end, anticlockwise, of each arc inside the outline.
pub(super) fn visit_arcs(
    outline: &Outline,
    centre: [f64; 2],
    radius: f64,
    visit: impl FnMut(End, End),
) {
    match outline.shape {
        Shape::Disc => in_disc(outline.reach(), centre, radius, visit),
        Shape::Polygon(corners) if corners.len() > 16 => {
            in_polygon::<{ 2 * Outline::MAX_CORNERS + 1 }>(outline, centre, radius, visit);
        }
        _ => in_polygon::<33>(outline, centre, radius, visit),
    }
}

fn in_disc(rim: f64, centre: [f64; 2], radius: f64, mut visit: impl FnMut(End, End)) {
    let (off_axis, inward) = (hypot(centre[0], centre[1]), atan2(-centre[1], -centre[0]));
    let inset = rim - off_axis;
    // Heron's formula gives the triangle of the two centres and a crossing without cancellation.
    let heron =
        (radius + inset) * (radius - inset) * (rim + off_axis - radius) * (rim + off_axis + radius);
    let (half, drift) = if radius <= inset {
        (PI, 0.0)
    } else if heron > 0.0 {
        let power = inset * (rim + off_axis);
        (
            atan2(sqrt(heron), radius * radius - power),
            -(radius * radius + power) / (radius * sqrt(heron)),
        )
    } else {
        return;
    };
    visit(End { angle: inward - half, drift: -drift }, End { angle: inward + half, drift });
}

/// Cuts the circle wherever it meets or grazes an edge, and keeps the pieces whose middle is
/// inside. A cut too many is harmless, which is what makes corners and tangents safe.
fn in_polygon<const CUTS: usize>(
    outline: &Outline,
    centre: [f64; 2],
    radius: f64,
    mut visit: impl FnMut(End, End),
) {
    let slack = 1e-13 * (outline.reach() + radius);
    let (mut cuts, mut count) = ([End::default(); CUTS], 0);
    for Edge { tangent, gap, span } in
        edges(outline, centre).filter(|edge| edge.gap.abs() <= radius + slack)
    {
        let chord = sqrt(((radius - gap) * (radius + gap)).max(0.0));
        for along in
            [-chord, chord].into_iter().filter(|s| (span[0] - slack..=span[1] + slack).contains(s))
        {
            let angle =
                atan2(along * tangent[1] - gap * tangent[0], along * tangent[0] + gap * tangent[1]);
            cuts[count] =
                End { angle, drift: if chord > 0.0 { gap / (radius * along) } else { 0.0 } };
            count += 1;
        }
    }
    let count = count.max(1);
    cuts[..count].sort_unstable_by(|a, b| a.angle.total_cmp(&b.angle));
    cuts[count] = End { angle: cuts[0].angle + TAU, ..cuts[0] };
    for pair in cuts[..=count].windows(2) {
        let (sin, cos) = sincos((pair[0].angle + pair[1].angle) / 2.0);
        if outline.contains([centre[0] + radius * cos, centre[1] + radius * sin]) {
            visit(pair[0], pair[1]);
        }
    }
}
