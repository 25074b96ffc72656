use super::raster::{parse, rasterise, render};
use super::*;
use crate::field::Grid;
use beamwright_core::{Angle, Vec3};

fn every_kind(text: &str, values: &[f64]) -> Figure {
    let points = || values.iter().map(|&value| (value, value));
    let span = (values.first().copied().unwrap_or(0.0), values.last().copied().unwrap_or(0.0));
    let chart = || Chart::new(text, text, text).line(text, points()).markers(text, points());
    let colours = || Colours::linear(text);
    let dot =
        |&value: &f64| Dot { position: Vec3::new(value, 1.0, 0.0), normal: Vec3::default(), value };
    let grid = Grid::new(2, 2, Angle::from_degrees(180.0)).unwrap();
    Figure::default()
        .titled(text)
        .with(chart().upper_bound(text, points()).note(text, span).span(
            text,
            [span.0, span.1],
            span.0,
        ))
        .with(chart().family(colours(), [(span.0, points().collect())]).x_range(span.0, span.1))
        .with(Cloud {
            title: text.into(),
            unit: "m",
            dots: values.iter().map(dot).collect(),
            colours: colours(),
        })
        .with(Surface::new(text, text, grid, values, [span.0, span.1]))
        .with(chart().horizontal(text, span.0).vertical(text, span.1).floor(span.0))
        .with(chart().dashed(text, points()).log_x().log_y())
        .with(chart().y_range(span.0, span.1))
        .with(Polar::new(text, span.0).line(text, points()).dashed(text, points()))
        .with(HeatMap::new(text, (text, span), (text, span), 2, values.to_vec(), colours()))
        .with(Scatter::new(text, text, text, values.iter().map(|&v| (v, v, v)), colours()))
}

#[test]
fn awkward_data_and_text_give_a_valid_drawing() {
    let (nan, infinity) = (f64::NAN, f64::INFINITY);
    let cases: [&[f64]; 7] = [
        &[],
        &[0.0],
        &[3.0, 3.0, 3.0],
        &[nan, infinity, -infinity, nan],
        &[f64::MIN, 0.0, f64::MAX],
        &[5e-324, 1e-323],
        &[1.0, 1.0 + f64::EPSILON],
    ];
    for values in cases {
        let svg = every_kind("<script>\"a\" & \u{1}b", values).svg();
        let markup = || svg.split("base64,").map(|part| part.split_once('"').unwrap().1);
        for bad in ["<script", "NaN", "inf"] {
            assert!(!markup().any(|part| part.contains(bad)), "{bad} from {values:?}");
        }
        assert!(parse(&svg).is_some() && render(&svg, true).is_some(), "{values:?}");
    }
}

#[test]
fn the_first_row_of_a_heat_map_is_at_the_bottom_and_nan_is_blank() {
    let values = vec![0.0, 1.0, f64::NAN, 0.5];
    let axis = ("", (0.0, 1.0));
    let map = HeatMap::new("", axis, axis, 2, values, Colours::linear(""));
    let image = rasterise(&Figure::of(map).svg()).unwrap();
    let colour = |x: u32, y: u32| {
        let pixel = image.pixel(image.width() * x / 100, image.height() * y / 100).unwrap();
        [pixel.red(), pixel.green(), pixel.blue()]
    };
    assert_eq!(colour(33, 73), [68, 1, 84]);
    assert_eq!(colour(63, 73), [253, 231, 37]);
    assert_eq!(colour(33, 23), [255, 255, 255]);
}

#[test]
fn a_label_keeps_its_colour_from_panel_to_panel() {
    let points = [(0.0, 0.0), (1.0, 1.0)];
    let first = Chart::new("", "", "").line("Ideal", points).line("Measured", points);
    let svg = Figure::of(first).with(Chart::new("", "", "").line("Measured", points)).svg();
    // Each curve is drawn once on its axes and once in its legend.
    assert_eq!(["#0072b2", "#d55e00"].map(|colour| svg.matches(colour).count()), [2, 4]);
}

#[test]
fn a_lobe_along_y_is_drawn_on_the_side_of_the_y_axis() {
    let grid = Grid::new(46, 91, Angle::from_degrees(180.0)).unwrap();
    let levels: Vec<_> = grid.directions().map(|unit| 200.0 * (unit.vector().y - 1.0)).collect();
    let svg = Figure::of(Surface::new("", "", grid, &levels, [-40.0, 0.0])).svg();
    let x_of = |name: &str| -> f64 {
        let line = svg.lines().find(|line| line.ends_with(&format!(">{name}</text>"))).unwrap();
        line.split(['(', ' ']).nth(2).unwrap().parse().unwrap()
    };
    let image = rasterise(&svg).unwrap();
    let is_yellow = |&(x, y): &(u32, u32)| {
        image.pixel(x, y).is_some_and(|pixel| pixel.red() > 150 && pixel.blue() < 50)
    };
    let tip = (0..800).flat_map(|x| (0..690).map(move |y| (x, y))).find(is_yellow).unwrap();
    assert!(x_of("x") < x_of("z") && x_of("z") < x_of("y"));
    assert!(f64::from(tip.0) / 1.5 > x_of("z") + 100.0);
}
