//! Whole jobs on arrays whose elements are coupled, embedded or turned, on one thread.

use beamwright::array::{Array, Beam, PhaseReference};
use beamwright::field::Grid;
use beamwright::{Angle, Complex64};
use beamwright_benches::{best_seconds, heading, timed_row};
use std::path::Path;

const WIRES: &str = "[element]\nkind = 'wire'\nlength = '0.475 lambda'\nradius = '0.001 lambda'\naxis = 'y'\nground = '0.25 lambda'";
const COSINE: &str = "[element]\nkind = 'cosine'";

fn load(geometry: &str, rest: &str) -> Array {
    let text = format!("frequency = '3 GHz'\n[geometry]\n{geometry}\n{rest}");
    Array::parse(&text, Path::new("array.toml")).expect("a valid array")
}

fn square(side: usize) -> String {
    format!("kind = 'rectangular'\nnx = {side}\nny = {side}\ndx = '0.5 lambda'")
}

fn sphere(step_deg: usize) -> Grid {
    Grid::new(180 / step_deg + 1, 360 / step_deg + 1, Angle::from_degrees(180.0))
        .expect("a valid grid")
}

fn beam(theta: f64, phi: f64) -> Beam {
    Beam::new(Angle::from_degrees(theta), Angle::from_degrees(phi))
}

/// The 8 x 8 wires as 64 embedded patterns on a 2° grid.
fn embedded() -> beamwright::Result<Array> {
    let wires = load(&square(8), WIRES);
    let pattern = |port| {
        let alone: Vec<_> = (0..64).map(|n| Complex64::from(f64::from(n == port))).collect();
        wires.pattern(&Beam::default(), &alone)?.far_field(&sphere(2))
    };
    let patterns = (0..64).map(pattern).collect::<Result<_, _>>()?;
    load(&square(8), "").with_embedded(patterns, PhaseReference::Origin)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let on_sphere = |array: &Array, beam: Beam, step_deg| {
        best_seconds(|| {
            array
                .steer(&beam)
                .and_then(|beam| beam.pattern()?.on_grid(&sphere(step_deg)))
                .expect("a pattern")
        })
    };
    heading("Arrays, on one thread", &["Job", "Time", "Target"]);
    timed_row("Solving 16 x 16 wires over ground", best_seconds(|| load(&square(16), WIRES)), 2.0);
    timed_row(
        "A new beam of 64 embedded patterns, on a 2° sphere",
        on_sphere(&embedded()?, beam(30.0, 20.0), 2),
        10e-3,
    );
    let cylinder = load("kind = 'cylinder'\nn = 64\nrows = 16\nspacing = '0.5 lambda'", COSINE);
    timed_row(
        "A beam of a 1024-element cylinder, on a 1° sphere",
        on_sphere(&cylinder, beam(80.0, 20.0), 1),
        0.3,
    );
    let panel = load(&square(32), COSINE);
    let figures = || {
        panel.steer(&beam(30.0, 20.0)).and_then(|beam| beam.pattern()?.figures()).expect("figures")
    };
    timed_row(
        "Steering a 32 x 32 panel of cosine elements, with its figures",
        best_seconds(figures),
        9e-3,
    );
    Ok(())
}
