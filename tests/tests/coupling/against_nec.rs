//! Each model of coupling beside direct runs of nec2c with every port driven.

use crate::nec::{Dipoles, Directions, Run};
use crate::{LINE, PLANE, RING, WIRE, beam, load};
use beamwright::array::{Array, Beam};
use beamwright::{Complex64, Direction, Vec3};
use beamwright_tests::{Desk, desk};
use std::f64::consts::PI;

const STEP: f64 = 0.5;

/// The largest errors in gain (dB), pointing (°), side lobe (dB), field (dB) and Γ, and the
/// shallowest null (dB).
type Errors = [f64; 6];
const NAMES: [&str; 6] = ["gain", "pointing", "side lobe", "field", "reflection", "null"];
const WIRES: Errors = [0.4, 0.35, 0.3, -35.0, 0.10, -36.0];
const MATRIX_TO_30: Errors = [0.35, 0.4, 0.75, -28.0, 0.002, -28.0];
const MATRIX_AT_60: Errors = [1.3, 1.5, 1.5, -22.0, 0.002, -26.0];
const EMBEDDED: Errors = [0.02, 0.05, 0.2, -65.0, 0.002, -60.0];

/// A plane of scan: φ from −90° to 90° in θ, or else the horizon.
#[derive(Clone, Copy, Debug)]
struct Scan(Option<f64>);

impl Scan {
    fn beam(self, angle: f64) -> Beam {
        self.0.map_or(beam(90.0, angle), |phi| beam(angle, phi))
    }

    fn angles(self) -> Vec<f64> {
        let extent = if self.0.is_some() { 180 } else { 360 };
        (-extent..=extent).map(|n| f64::from(n) * STEP).collect()
    }

    fn directions(self) -> Directions {
        let run = (self.angles().len(), self.angles()[0], STEP);
        self.0.map_or([(1, 90.0, 0.0), run], |phi| [run, (1, phi, 0.0)])
    }

    fn index(self, angle: f64) -> usize {
        ((angle - self.angles()[0]) / STEP).round() as usize
    }

    /// The field along the wires' polarisation, which is all of it in these planes.
    fn co_polar(self, run: &Run) -> Vec<Complex64> {
        run.fields.iter().map(|field| field[usize::from(self.0 == Some(0.0))]).collect()
    }
}

/// The angle of the peak from the start of the cut, and the highest other lobe in decibels.
fn lobes(fields: &[Complex64]) -> (f64, f64) {
    let levels: Vec<_> = fields.iter().map(|field| 20.0 * field.norm().log10()).collect();
    let is_top = |&n: &usize| levels[n] > levels[n - 1] && levels[n] >= levels[n + 1];
    let mut tops: Vec<_> = (1..levels.len() - 1).filter(is_top).collect();
    tops.sort_by(|&a, &b| levels[b].total_cmp(&levels[a]));
    let [before, top, after] = [levels[tops[0] - 1], levels[tops[0]], levels[tops[0] + 1]];
    (
        STEP * (tops[0] as f64 + 0.5 * (before - after) / (before - 2.0 * top + after)),
        levels[tops[1]] - top,
    )
}

fn largest(values: impl Iterator<Item = Complex64>) -> f64 {
    values.map(Complex64::norm).fold(0.0, f64::max)
}

/// The errors of `array` for one beam, from nec2c's runs of its plain and its nulled weights.
fn errors(
    array: &Array,
    ohms: f64,
    (scan, angle, null): (Scan, f64, f64),
    [plain, nulled]: [&Run; 2],
) -> Errors {
    let pattern = array.steer(&scan.beam(angle)).unwrap().ideal_pattern().unwrap();
    let directions: Vec<Direction> =
        scan.angles().into_iter().map(|angle| scan.beam(angle).direction()).collect();
    let (ours, theirs) = (pattern.fields(&directions).unwrap(), scan.co_polar(plain));

    let watts = pattern.weights().iter().map(Complex64::norm_sqr).sum::<f64>() / (8.0 * ohms);
    let gain =
        10.0 * (4.0 * PI * theirs[scan.index(angle)].norm_sqr() / (2.0 * 376.7303 * watts)).log10();
    let own_gain = pattern.realised_gain_dbi(directions[scan.index(angle)]).unwrap().unwrap();
    let fit = ours.iter().zip(&theirs).map(|(a, b)| a.conj() * b).sum::<Complex64>()
        / ours.iter().map(Complex64::norm_sqr).sum::<f64>();
    let misfit = largest(ours.iter().zip(&theirs).map(|(a, b)| a * fit - b))
        / largest(theirs.iter().copied());
    let reflections =
        pattern.ports().unwrap().ports.into_iter().zip(pattern.weights()).zip(&plain.currents).map(
            |((port, emf), current)| {
                Complex64::from_polar(
                    port.reflection.unwrap(),
                    port.reflection_deg.unwrap().to_radians(),
                ) - (1.0 - 2.0 * ohms * current / emf)
            },
        );
    let with_null = scan.co_polar(nulled);
    let (own_lobes, lobes) = (lobes(&ours), lobes(&theirs));
    [
        (own_gain - gain).abs(),
        (own_lobes.0 - lobes.0).abs(),
        (own_lobes.1 - lobes.1).abs(),
        20.0 * misfit.log10(),
        largest(reflections),
        20.0 * (with_null[scan.index(null)].norm() / largest(with_null.iter().copied())).log10(),
    ]
}

/// Holds the three models of one array to their tolerances, with sources of 50 Ω and of 73 Ω.
fn compare(layout: &str, element: &str, scans: &[Scan]) {
    let desk: Desk = desk!();
    let is_ring = scans[0].0.is_none();
    let height = if element.contains("ground") { 0.25 } else { 0.0 };
    let dipoles = Dipoles {
        centres: load(&desk, layout)
            .positions()
            .iter()
            .map(|&at| at + Vec3::new(0.0, 0.0, height))
            .collect(),
        along: if is_ring { Vec3::new(0.0, 0.0, 1.0) } else { Vec3::new(0.0, 1.0, 0.0) },
        has_ground: height > 0.0,
    };
    let files = dipoles.export(&desk);
    let taper = if is_ring { "" } else { "[taper]\nkind = 'chebyshev'\nsidelobe_db = 30" };
    let touchstone = format!("touchstone = 'ports.s{}p'", files.len());
    let models = [
        ("wires", format!("{WIRE}{element}\n[coupling]")),
        ("matrix", format!("[element]\nkind = 'dipole'\n{element}\n[coupling]\n{touchstone}")),
        (
            "embedded",
            format!(
                "[element]\nkind = 'embedded'\nfiles = {files:?}\nphase_reference = 'origin'\n[coupling]\n{touchstone}"
            ),
        ),
    ];
    let null = if is_ring { 131.5 } else { -41.5 };
    let beams: Vec<_> =
        scans.iter().flat_map(|&scan| [0.0, 30.0, 60.0].map(|angle| (scan, angle, null))).collect();
    let mut faults = Vec::new();
    for ohms in [50.0, 73.0] {
        let arrays = models.each_ref().map(|(_, model)| {
            load(&desk, &format!("{layout}{taper}\n{model}\nimpedance = {ohms}"))
        });
        assert!(!arrays[2].warnings().concat().contains("phase_reference"));
        let cases: Vec<_> =
            (0..3).flat_map(|model| beams.iter().map(move |&beam| (model, beam))).collect();
        let drives = cases.iter().flat_map(|&(model, (scan, angle, null))| {
            let mut nulled = scan.beam(angle);
            nulled.nulls.push(scan.beam(null).direction());
            [scan.beam(angle), nulled]
                .map(|beam| (arrays[model].weights(&beam).unwrap(), scan.directions()))
        });
        let runs = dipoles.run(&desk, ohms, &drives.collect::<Vec<_>>());
        for (&(model, case), runs) in cases.iter().zip(runs.chunks(2)) {
            let found = errors(&arrays[model], ohms, case, [&runs[0], &runs[1]]);
            let allowed =
                [WIRES, if case.1 <= 30.0 { MATRIX_TO_30 } else { MATRIX_AT_60 }, EMBEDDED][model];
            let place = format!("{} at {ohms} Ω, {case:?}", models[model].0);
            println!("{place}: {found:.4?}");
            let exceeded = (0..6).filter(|&n| found[n] > allowed[n] || found[n].is_nan());
            faults.extend(
                exceeded.map(|n| {
                    format!("{place}: {} is {:.4}, over {}", NAMES[n], found[n], allowed[n])
                }),
            );
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
#[ignore = "needs nec2c"]
fn a_line_agrees_with_nec2c() {
    compare(LINE, "axis = 'y'", &[Scan(Some(0.0))]);
}

#[test]
#[ignore = "needs nec2c"]
fn a_plane_over_ground_agrees_with_nec2c() {
    compare(PLANE, "axis = 'y'\nground = '0.25 lambda'", &[Scan(Some(0.0)), Scan(Some(90.0))]);
}

#[test]
#[ignore = "needs nec2c"]
fn a_ring_agrees_with_nec2c() {
    compare(RING, "axis = 'z'", &[Scan(None)]);
}
