//! The pattern engine beside FINUFFT, and its memory and scaling.
//!
//! `BEAMWRIGHT_PYTHON` names a Python that has `finufft`; without it only the engine is timed.

use beamwright::array::Element;
use beamwright::engine::{Aim, ArrayFactor, ElementPower, Engine, Isotropic};
use beamwright::field::Grid;
use beamwright_benches::{best_seconds, duration, heading, row};
use beamwright_core::array::{array_factor, steering};
use beamwright_core::{Angle, Complex64, Direction, Frequency, SPEED_OF_LIGHT, Vec3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::Value;
use std::process::Command;
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The grids of 65 thousand and of a million directions.
const SMALL: (usize, usize) = (181, 361);
const LARGE: (usize, usize) = (721, 1441);
const THREADS: [usize; 2] = [1, 2];
/// Errors are measured in about this many directions.
const PROBES: usize = 3000;
/// Makes the benchmark run one job and print its peak memory.
const MEMORY_JOB: &str = "BEAMWRIGHT_MEMORY_JOB";

/// Positions in wavelengths, with random complex weights.
struct Array {
    name: String,
    points: Vec<Vec3>,
    weights: Vec<Complex64>,
    pitch: Option<f64>,
}

impl Array {
    fn new(name: String, points: Vec<Vec3>, pitch: Option<f64>) -> Self {
        let mut random = Pcg64::seed_from_u64(1);
        let mut part = || random.random_range(-1.0..1.0);
        let weights = points.iter().map(|_| Complex64::new(part(), part())).collect();
        Self { name, points, weights, pitch }
    }

    fn lattice(side: usize) -> Self {
        let place = |n: usize| 0.5 * n as f64 - 0.25 * (side - 1) as f64;
        let points = (0..side * side).map(|n| Vec3::new(place(n % side), place(n / side), 0.0));
        Self::new(format!("{side} x {side} lattice"), points.collect(), Some(0.5))
    }

    /// In a square as densely filled as a half-wave lattice.
    fn random(count: usize) -> Self {
        Self::scattered(count, 0.5 * (count as f64).sqrt(), 0.0)
    }

    fn scattered(count: usize, side: f64, depth: f64) -> Self {
        let mut random = Pcg64::seed_from_u64(2);
        let mut place = |size: f64| size * random.random_range(-0.5..0.5);
        let points = (0..count).map(|_| Vec3::new(place(side), place(side), place(depth)));
        let depth = if depth > 0.0 { format!(", {depth:.0}λ deep") } else { String::new() };
        Self::new(format!("{count} random in {side:.0}λ{depth}"), points.collect(), None)
    }

    fn factor(&self) -> ArrayFactor {
        ArrayFactor::new(&self.points, &self.weights, frequency()).expect("a valid array")
    }

    /// The time on a grid, from the bare positions and weights.
    fn seconds(&self, engine: &Engine, grid: &Grid) -> f64 {
        best_seconds(|| engine.on_grid(&self.factor(), grid).expect("a job within the limits"))
    }
}

fn frequency() -> Frequency {
    Frequency::from_hz(SPEED_OF_LIGHT).expect("a valid frequency")
}

fn hemisphere((rows, columns): (usize, usize)) -> Result<Grid> {
    Ok(Grid::new(rows, columns, Angle::from_degrees(90.0))?)
}

fn engine(tolerance: f64, threads: usize) -> Result<Engine> {
    Ok(Engine::default().with_tolerance(tolerance)?.with_threads(threads)?)
}

fn verdict(target: &str, met: bool) -> String {
    format!("{target}{}", if met { "" } else { " (missed)" })
}

/// An array on a grid, with the exact field in some of the directions.
struct Job<'a> {
    array: &'a Array,
    grid: Grid,
    directions: Vec<Direction>,
    probes: Vec<(usize, Complex64)>,
}

impl<'a> Job<'a> {
    fn new(array: &'a Array, grid: Grid) -> Self {
        let directions: Vec<_> = grid.directions().collect();
        let elements = || array.points.iter().copied().zip(array.weights.iter().copied());
        let picked = (0..directions.len()).rev().step_by(directions.len() / PROBES + 1);
        let probes = picked.map(|n| (n, array_factor(elements(), frequency(), directions[n])));
        Self { array, grid, probes: probes.collect(), directions }
    }

    fn error(&self, engine: &Engine) -> Result<f64> {
        let factor = self.array.factor();
        let field = engine.on_grid(&factor, &self.grid)?;
        let errors = self.probes.iter().map(|&(n, exact)| (field[n] - exact).norm());
        Ok(errors.fold(0.0, f64::max) / factor.weight_sum())
    }

    /// FINUFFT's result for each of [`THREADS`]; null if no Python is named.
    fn finufft(&self, error: f64) -> Result<Value> {
        let Some(python) = env::var_os("BEAMWRIGHT_PYTHON") else { return Ok(Value::Null) };
        let folder = tempfile::tempdir()?;
        let write = |name: &str, numbers: &mut dyn Iterator<Item = f64>| {
            fs::write(
                folder.path().join(name),
                numbers.flat_map(f64::to_ne_bytes).collect::<Vec<_>>(),
            )
        };
        let elements = self.array.points.iter().zip(&self.array.weights);
        write("elements", &mut elements.flat_map(|(p, w)| [p.x, p.y, w.re, w.im]))?;
        write(
            "directions",
            &mut self.directions.iter().flat_map(|d| [d.vector().x, d.vector().y]),
        )?;
        write("probes", &mut self.probes.iter().flat_map(|&(n, f)| [n as f64, f.re, f.im]))?;
        if let Some(pitch) = self.array.pitch {
            write("pitch", &mut [pitch].into_iter())?;
        }
        let output = Command::new(python)
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/finufft_times.py"))
            .arg(folder.path())
            .arg(error.to_string())
            .args(THREADS.map(|threads| threads.to_string()))
            .output()?;
        if !output.status.success() {
            return Err(
                format!("FINUFFT failed: {}", String::from_utf8_lossy(&output.stderr)).into()
            );
        }
        Ok(serde_json::from_slice(&output.stdout)?)
    }

    fn compare(&self, error: f64, target: f64) -> Result<()> {
        let rivals = self.finufft(error)?;
        for (index, threads) in THREADS.into_iter().enumerate() {
            let (engine, rival) = (engine(error, threads)?, &rivals[index]);
            let (ours, achieved) = (self.array.seconds(&engine, &self.grid), self.error(&engine)?);
            let listed = best_seconds(|| engine.towards(&self.array.factor(), &self.directions));
            let timed = |seconds: f64, error: f64| format!("{} ({error:.0e})", duration(seconds));
            let mut cells = vec![
                self.array.name.clone(),
                self.directions.len().to_string(),
                format!("{error:e}"),
                threads.to_string(),
                timed(ours, achieved),
            ];
            match rival["seconds"].as_f64().zip(rival["error"].as_f64()) {
                Some((theirs, their_error)) => cells.extend([
                    timed(theirs, their_error),
                    format!("{:.1}", theirs / ours),
                    verdict(&target.to_string(), theirs >= target * ours && achieved <= error),
                    format!("{:.1}", theirs / listed),
                    ["version", "setting"].map(|key| rival[key].as_str().unwrap_or("")).join(", "),
                ]),
                None => cells.extend(["not run", "", "", "", ""].map(String::from)),
            }
            row(&cells.iter().map(String::as_str).collect::<Vec<_>>());
        }
        Ok(())
    }
}

fn against_finufft() -> Result<()> {
    heading(
        "The upper hemisphere beside FINUFFT, planning included",
        &[
            "Array",
            "Directions",
            "Error allowed",
            "Threads",
            "Beamwright (error)",
            "FINUFFT (error)",
            "Ratio",
            "Target",
            "Ratio for a plain list",
            "FINUFFT's fastest setting",
        ],
    );
    for array in [Array::lattice(32), Array::random(1024), Array::random(4096)] {
        for size in [SMALL, LARGE] {
            let job = Job::new(&array, hemisphere(size)?);
            job.compare(1e-6, 2.0)?;
            job.compare(1e-12, 1.0)?;
        }
    }
    Ok(())
}

fn ten_thousand() -> [Array; 4] {
    let scattered = |side, depth| Array::scattered(10_000, side, depth);
    [Array::lattice(100), Array::random(10_000), scattered(300.0, 0.0), scattered(20.0, 20.0)]
}

/// Each job runs in a process of its own, whose peak the system reports.
fn memory() -> Result<()> {
    heading(
        "A million directions on two threads",
        &["Array", "Error allowed", "Time", "Peak memory", "Target"],
    );
    for index in 0..2 * ten_thousand().len() {
        let mut child = Command::new(env::current_exe()?);
        child.env(MEMORY_JOB, index.to_string());
        if !child.status()?.success() {
            return Err("a memory job failed".into());
        }
    }
    Ok(())
}

fn memory_job(index: usize) -> Result<()> {
    let (array, tolerance) = (&ten_thousand()[index / 2], [1e-6, 1e-12][index % 2]);
    let start = std::time::Instant::now();
    engine(tolerance, 2)?.on_grid(&array.factor(), &hemisphere(LARGE)?)?;
    let time = duration(start.elapsed().as_secs_f64());
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    let peak = peak.and_then(|kib| kib.trim().parse::<f64>().ok()).map(|kib| kib * 1024e-6);
    let shown = peak.map_or("measured on Linux only".into(), |mb| format!("{mb:.0} MB"));
    let target = verdict("300 MB", peak.is_none_or(|mb| mb < 300.0));
    row(&[&array.name, &format!("{tolerance:e}"), &time, &shown, &target]);
    Ok(())
}

fn scaling() -> Result<()> {
    heading(
        "Ten times the job, on one thread at 1e-6",
        &["Job", "Grown to", "Time", "Grown time", "Ratio", "Target"],
    );
    let (engine, few, many) = (engine(1e-6, 1)?, hemisphere((217, 481))?, hemisphere(LARGE)?);
    let compare = |jobs: [(&Array, &Grid); 2]| {
        let [from, to] = jobs
            .map(|(array, grid)| format!("{}, {} directions", array.name, grid.directions().len()));
        // Taking turns keeps a busy spell from falling on one job alone.
        let [first, second] =
            [(); 2].map(|()| jobs.map(|(array, grid)| array.seconds(&engine, grid)));
        let [before, after] = [0, 1].map(|n| first[n].min(second[n]));
        let ratio = after / before;
        let target = verdict("about 10", ratio < 12.0);
        row(&[&from, &to, &duration(before), &duration(after), &format!("{ratio:.1}"), &target]);
    };
    let pairs =
        [(Array::lattice(32), Array::lattice(101)), (Array::random(1000), Array::random(10_000))];
    for (small, large) in &pairs {
        compare([(small, &few), (small, &many)]);
        compare([(large, &few), (large, &many)]);
        compare([(small, &many), (large, &many)]);
    }
    Ok(())
}

fn figures() -> Result<()> {
    heading(
        "All figures of a beam steered to 30°, on two threads",
        &["Array", "Isotropic element", "Cosine element"],
    );
    let (engine, theta) = (engine(1e-6, 2)?, Angle::from_degrees(30.0));
    let (aim, beam) = (Aim::new(theta, Angle::ZERO), Direction::from_theta_phi(theta, Angle::ZERO));
    let cosine = Element::new(beamwright_core::array::Element::Cosine { exponent: 1.0 })?;
    for mut array in [Array::lattice(32), Array::lattice(100), Array::random(10_000)] {
        array.weights =
            array.points.iter().map(|&point| steering(point, frequency(), beam)).collect();
        let time = |element: &dyn ElementPower| {
            duration(best_seconds(|| {
                engine.figures(&array.factor(), element, &aim).expect("figures")
            }))
        };
        row(&[&array.name, &time(&Isotropic), &time(&cosine)]);
    }
    Ok(())
}

fn main() -> Result<()> {
    if let Ok(index) = env::var(MEMORY_JOB) {
        return memory_job(index.parse()?);
    }
    against_finufft()?;
    memory()?;
    scaling()?;
    figures()
}
