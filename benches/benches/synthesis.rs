//! The speed of synthesis and of tolerance analysis.

use beamwright::Result;
use beamwright::array::{Array, Beam};
use beamwright::synthesis::{
    Across, ArrayFit, ArraySource, DesignOptions, FitOptions, Limit, LineSource, Mask, MaskDesign,
    Placement, Specification, SynthesisMethod, Target,
};
use beamwright::tolerance::{ArrayErrors, BeamPlane, Experiment, MonteCarlo};
use beamwright_benches::{best_seconds, duration, heading, row, timed_row};
use beamwright_core::Angle;
use beamwright_core::statistics::{Correlation, ElementErrors, PhaseErrors, RandomAperture, Shape};
use beamwright_core::synthesis::Profile;
use std::process::Command;
use std::time::Instant;

const PANEL: &str = r#"
    frequency = "10 GHz"
    geometry = { kind = "rectangular", nx = 32, ny = 32, dx = "0.5 lambda" }
    taper = { kind = "taylor", sidelobe_db = 30 }
    element = { kind = "cosine" }
"#;

fn main() -> Result<()> {
    let panel = Array::parse(PANEL, "panel.toml".as_ref())?;
    heading("Synthesis and tolerances", &["Job", "Time", "Target"]);
    mean_patterns()?;
    synthesis(&panel)?;
    monte_carlo(&panel)?;
    masks()
}

fn lattice(geometry: &str) -> Result<Array> {
    let text = format!("frequency = '10 GHz'\ngeometry = {{ {geometry}, dx = '0.5 lambda' }}");
    Array::parse(&text, "array.toml".as_ref())
}

/// The mask with these angles, upper bounds and lower bounds. NaN is no bound.
fn mask(rows: &[[f64; 3]]) -> Result<Specification> {
    let bound = |level: f64| level.is_finite().then_some(level);
    let rows: Vec<_> =
        rows.iter().map(|r| (Angle::from_degrees(r[0]), bound(r[1]), bound(r[2]))).collect();
    Mask::new(&rows).map(Specification::Mask)
}

/// Designs to masks. Upper masks are convex, so CVXPY solves them too if BEAMWRIGHT_PYTHON names a
/// Python that has it. It takes minutes for the panel, and gets that only if BEAMWRIGHT_SLOW is set.
fn masks() -> Result<()> {
    const NO: f64 = f64::NAN;
    let line = lattice("kind = 'linear', nx = 64")?;
    let panel = lattice("kind = 'rectangular', nx = 16, ny = 16")?;
    let damaged = panel.clone().with_dead(&[37, 150])?;
    let deep_sector = mask(&[
        [-90.0, -30.0, NO],
        [-3.0, -30.0, NO],
        [0.0, NO, NO],
        [3.0, -30.0, NO],
        [20.0, -30.0, NO],
        [20.0, -50.0, NO],
        [30.0, -50.0, NO],
        [30.0, -30.0, NO],
        [90.0, -30.0, NO],
    ])?;
    let flat_top = mask(&[
        [-90.0, -30.0, NO],
        [-18.0, -30.0, NO],
        [-18.0, 0.0, NO],
        [-15.0, 0.0, -1.0],
        [15.0, 0.0, -1.0],
        [18.0, 0.0, NO],
        [18.0, -30.0, NO],
        [90.0, -30.0, NO],
    ])?;
    let round = mask(&[[0.0, NO, NO], [12.0, -30.0, NO], [90.0, -30.0, NO]])?;
    let disc = mask(&[
        [0.0, 0.0, -1.5],
        [15.0, 0.0, -1.5],
        [28.0, 0.0, NO],
        [28.0, -25.0, NO],
        [90.0, -25.0, NO],
    ])?;
    let (free, mut held) = (DesignOptions::default(), DesignOptions::default());
    held.max_loss = Some(3.0);
    let slow = std::env::var_os("BEAMWRIGHT_SLOW").map(|_| "panel-16");
    heading("Masks", &["Job", "Time", "Target", "Margin", "CVXPY's time", "CVXPY's margin"]);
    for (name, array, wanted, options, target, job) in [
        (
            "64 in line, upper mask with a deep sector",
            &line,
            &deep_sector,
            &free,
            1.0,
            Some("line-64"),
        ),
        ("64 in line, flat top", &line, &flat_top, &free, 1.0, None),
        ("16 × 16, upper mask", &panel, &round, &held, 30.0, slow),
        ("16 × 16, upper mask, two dead", &damaged, &round, &held, 30.0, None),
        ("16 × 16, round flat top", &panel, &disc, &free, 30.0, None),
    ] {
        let start = Instant::now();
        let design = MaskDesign::new(array, wanted, options)?;
        let seconds = start.elapsed().as_secs_f64();
        let missed = if seconds > target { " (missed)" } else { "" };
        let margin = format!("{:.2} dB", design.exact.mask_margin_db.unwrap_or(NO));
        let [time, level] = job.and_then(cvxpy).unwrap_or_default();
        row(&[name, &duration(seconds), &(duration(target) + missed), &margin, &time, &level]);
    }
    Ok(())
}

/// CVXPY's time for a job whose side-lobe bound is −30 dB, and its margin on a fine grid.
fn cvxpy(job: &str) -> Option<[String; 2]> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/cvxpy_masks.py");
    let output =
        Command::new(std::env::var_os("BEAMWRIGHT_PYTHON")?).args([script, job]).output().ok()?;
    let found: serde_json::Value = serde_json::from_slice(&output.stdout).ok()?;
    Some([
        duration(found["seconds"].as_f64()?),
        format!("{:.2} dB", -30.0 - found["level_db"].as_f64()?),
    ])
}

/// Times a job that must succeed.
fn time<T>(name: &str, target_seconds: f64, mut job: impl FnMut() -> Result<T>) -> Result<()> {
    job()?;
    timed_row(name, best_seconds(job), target_seconds);
    Ok(())
}

fn mean_patterns() -> Result<()> {
    let disc = RandomAperture::new(Shape::Disc, PhaseErrors::new(1.0, 0.5, Correlation::Gaussian)?);
    let psis: Vec<f64> = (0..500).map(|step| 0.04 * f64::from(step)).collect();
    for (name, zeta) in [("in focus", 0.0), ("at ζ = 3", 3.0)] {
        time(&format!("Mean pattern of a disc, 500 points, {name}"), 0.02, || {
            let mut pattern = vec![0.0; psis.len()];
            disc.mean_pattern(zeta, &psis, &mut pattern)?;
            Ok(pattern)
        })?;
    }
    Ok(())
}

fn synthesis(panel: &Array) -> Result<()> {
    let degrees = Angle::from_degrees;
    let plain = Target::standard(Profile::cosecant_squared(degrees(5.0), degrees(40.0))?);
    let weighted = plain.clone().with_transition(degrees(3.0))?;
    for (name, target, limit) in [
        ("by μ", &plain, Limit::Mu(1e-3)),
        ("by a limit on Q", &plain, Limit::Q(1.2)),
        ("weighted, by a limit on Q", &weighted, Limit::Q(1.2)),
    ] {
        time(&format!("Line source of 100λ, {name}"), 0.2, || {
            LineSource::new(target, 100.0)?.design(SynthesisMethod::Regularised(limit))
        })?;
    }
    for (name, across, limit) in [
        ("fan beam by μ", Across::Pencil, Limit::Mu(1e-3)),
        ("round beam by a limit on Q", Across::Round, Limit::Q(1.2)),
    ] {
        time(&format!("Weights of a 32 × 32 array, {name}"), 2.0, || {
            ArraySource::new(panel, &weighted, None, Some(across))?
                .design(SynthesisMethod::Regularised(limit))
        })?;
    }
    let large = lattice("kind = 'rectangular', nx = 64, ny = 64")?;
    let sector = Target::sector(degrees(-20.0), degrees(20.0))?;
    time("Weights of a 64 × 64 array, with all figures", 1.1, || {
        ArrayFit::new(&large, &sector, Placement::default(), FitOptions::default())
    })
}

fn monte_carlo(panel: &Array) -> Result<()> {
    let degrees = Angle::from_degrees;
    let independent = ElementErrors {
        phase_rms: degrees(5.0),
        gain_rms_db: 0.5,
        dead_fraction: 0.01,
        ..Default::default()
    };
    let rough = PhaseErrors::new(0.05, 2.0, Correlation::Exponential)?;
    for (name, phi, correlated) in
        [("along the rows", 0.0, None), ("at φ = 37°, with correlated errors", 37.0, Some(rough))]
    {
        time(&format!("10,000 cuts of 721 points, 32 × 32, {name}"), 5.0, || {
            let beam = Beam::new(degrees(20.0), degrees(phi));
            let cut = BeamPlane::new(panel, &panel.weights(&beam)?, beam.theta, beam.phi)?;
            let found = Experiment::new(&cut, ArrayErrors { independent, correlated })?
                .run(MonteCarlo::new(10_000, 1)?)?;
            assert_eq!(found.mean_pattern.len(), 721);
            Ok(found)
        })?;
    }
    Ok(())
}
