//! Cuts, on rectangular and on polar axes.

use super::plot::{LevelScale, PatternPlot};
use crate::Result;
use crate::array::{ArrayPattern, CutPlane, PatternCut, tidy_degrees};
use crate::plot::{Chart, Figure, Polar, signed};
use beamwright_core::cut::Samples;

type Point = (f64, f64);

/// The curves of one cut, in the units of its scale.
struct Traces {
    /// The main pattern's, and then those of any other beams.
    beams: Vec<(String, Vec<Point>)>,
    ideal: Option<Vec<Point>>,
    measured: Vec<Point>,
}

/// What is marked on the main pattern's curve.
#[derive(Default)]
struct Markers {
    notes: Vec<(String, Point)>,
    /// A text, the two half-power angles, and their level.
    width: Option<(String, [f64; 2], f64)>,
}

fn cuts(plot: &PatternPlot) -> Result<Vec<PatternCut>> {
    Ok(if plot.cuts.is_empty() {
        vec![plot.pattern.plane(CutPlane::Beam)?]
    } else {
        plot.cuts.clone()
    })
}

fn traces(plot: &PatternPlot, cut: &PatternCut, scale: &LevelScale) -> Result<Traces> {
    let directions = cut.directions();
    let curve = |pattern: &ArrayPattern, offset: f64| -> Result<Vec<Point>> {
        let levels = pattern.levels_db(&directions)?.into_iter().map(|db| db + offset);
        Ok(cut.angles_deg.iter().copied().zip(levels).collect())
    };
    let beside_main = |pattern: &ArrayPattern| match plot.dbi || !plot.others.is_empty() {
        true => curve(pattern, scale.offset + pattern.peak_dbi()? - plot.pattern.peak_dbi()?),
        false => curve(pattern, 0.0),
    };
    let label = if plot.others.is_empty() { plot.label.into() } else { aim(plot.pattern) };
    let mut beams = vec![(label, curve(plot.pattern, scale.offset)?)];
    for other in &plot.others {
        beams.push((aim(other), beside_main(other)?));
    }
    let on_cut = |&(direction, db): &_| Some((cut.angle_of(direction)?, db + scale.offset));
    let mut measured: Vec<Point> = plot.measured.iter().filter_map(on_cut).collect();
    measured.sort_by(|a, b| a.0.total_cmp(&b.0));
    measured.retain(|point| cut.angles_deg.last().is_some_and(|&end| point.0.abs() <= end + 1e-6));
    let ideal = plot.ideal.filter(|_| plot.others.is_empty()).map(beside_main).transpose()?;
    Ok(Traces { beams, ideal, measured })
}

fn aim(pattern: &ArrayPattern) -> String {
    let beam = pattern.beam();
    let [theta, phi] =
        [beam.theta, beam.phi].map(|angle| (tidy_degrees(angle) * 100.0).round() / 100.0);
    format!("θ {theta}°, φ {phi}°").replace('-', "−")
}

/// The beam is the lobe that the figures report, and the side lobe is the highest in this cut
/// that is neither a wanted beam nor a mirror image of one.
fn markers(
    plot: &PatternPlot,
    cut: &PatternCut,
    curve: &[Point],
    scale: &LevelScale,
) -> Result<Markers> {
    let mut markers = Markers::default();
    if !plot.markers || !plot.others.is_empty() || curve.len() < 3 {
        return Ok(markers);
    }
    let lobes = plot.pattern.lobes()?;
    let powers: Vec<_> =
        curve.iter().map(|point| 10f64.powf((point.1 - scale.offset) / 10.0)).collect();
    let samples = Samples(&powers);
    let angle_at = |index: f64| curve[0].0 + index * (curve[1].0 - curve[0].0);
    let closeness =
        |n: &usize| cut.direction(curve[*n].0).vector().dot(lobes.beam.direction.vector());
    let nearest = (0..curve.len()).max_by(|a, b| closeness(a).total_cmp(&closeness(b)));
    let peak = samples.climb(nearest.unwrap_or(0));
    let (angle, level) = curve[peak];
    let decimals = if curve[1].0 - curve[0].0 < 0.05 { 2 } else { 1 };
    let place = format!("{}°", signed(angle, decimals));
    let text = match plot.dbi || level < -0.05 {
        true => format!("Peak {} {} at {place}", signed(level, 1), scale.unit),
        false => format!("Peak at {place}"),
    };
    markers.notes.push((text, (angle, level)));
    markers.width = samples.half_power(peak).map(|ends| {
        let ends = ends.map(angle_at);
        (format!("Width {:.decimals$}°", ends[1] - ends[0]), ends, level - 10.0 * 2f64.log10())
    });

    let ceiling =
        lobes.sidelobe.map_or(f64::NEG_INFINITY, |lobe| lobe.level_db + 0.01) + scale.offset;
    let main_lobe = samples.main_lobe(peak);
    let is_sidelobe =
        |&n: &usize| !main_lobe.contains(&n) && curve[n].1 <= ceiling && samples.climb(n) == n;
    if let Some(lobe) = samples.highest((0..curve.len()).filter(is_sidelobe)) {
        let text = format!("Side lobe {} dB", signed(curve[lobe].1 - scale.offset, 1));
        markers.notes.push((text, curve[lobe]));
    }
    markers.notes.retain(|note| note.1.1 > scale.range[0]);
    Ok(markers)
}

pub(super) fn rectangular(plot: &PatternPlot) -> Result<Figure> {
    let scale = plot.scale()?;
    cuts(plot)?.iter().try_fold(Figure::default(), |figure, cut| {
        let traces = traces(plot, cut, &scale)?;
        let markers = markers(plot, cut, &traces.beams[0].1, &scale)?;
        let [floor, top] = scale.range;
        let mut chart =
            Chart::new(&plot.title(&cut.title), &format!("{} (°)", cut.axis), scale.label)
                .y_range(floor, top + 0.08 * (top - floor));
        chart =
            traces.beams.into_iter().fold(chart, |chart, (label, curve)| chart.line(&label, curve));
        chart = traces.ideal.into_iter().fold(chart, |chart, curve| chart.dashed("Ideal", curve));
        chart = match traces.measured.len() {
            0 => chart,
            1..100 => chart.markers("Measured", traces.measured),
            _ => chart.line("Measured", traces.measured),
        };
        let nulls = plot.pattern.beam().nulls.iter().filter_map(|&null| cut.angle_of(null));
        chart = nulls.fold(chart, |chart, angle| chart.vertical("Null", angle));
        chart = markers.notes.iter().fold(chart, |chart, (text, at)| chart.note(text, *at));
        chart =
            markers.width.iter().fold(chart, |chart, (text, ends, y)| chart.span(text, *ends, *y));
        Ok(figure.with(chart))
    })
}

pub(super) fn polar(plot: &PatternPlot) -> Result<Figure> {
    let scale = plot.scale()?;
    cuts(plot)?.into_iter().try_fold(Figure::default(), |figure, cut| {
        let cut = cut.spanning(180.0, plot.pattern.array().cut_step())?;
        let traces = traces(plot, &cut, &scale)?;
        let mut polar = Polar::new(&plot.title(&cut.title), scale.range[0]).in_unit(scale.unit);
        polar =
            traces.beams.into_iter().fold(polar, |polar, (label, curve)| polar.line(&label, curve));
        polar = traces.ideal.into_iter().fold(polar, |polar, curve| polar.dashed("Ideal", curve));
        if !traces.measured.is_empty() {
            polar = polar.line("Measured", traces.measured);
        }
        Ok(figure.with(polar))
    })
}
