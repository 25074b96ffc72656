//! The speed of synthesis and of tolerance analysis.

use beamwright::Result;
use beamwright::array::{Array, Beam};
use beamwright::synthesis::{Across, ArraySource, Limit, LineSource, SynthesisMethod, Target};
use beamwright::tolerance::{ArrayErrors, BeamPlane, Experiment, MonteCarlo};
use beamwright_benches::{best_seconds, heading, timed_row};
use beamwright_core::Angle;
use beamwright_core::statistics::{Correlation, ElementErrors, PhaseErrors, RandomAperture, Shape};
use beamwright_core::synthesis::Profile;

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
    monte_carlo(&panel)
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
    Ok(())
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
