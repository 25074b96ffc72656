//! The beams that are compared.

use crate::array::{Array, Beam};
use crate::link::{Link, as_loaded, desktop_only};
use beamwright_core::array::{Axis, Bounds};
use beamwright_core::{Angle, Complex64, Direction, Frequency, Length};
use beamwright_firmware::protocol::Heading;
use std::fmt;

/// One beam, and how it is asked for.
#[derive(Clone)]
pub(super) struct Case {
    pub(super) kind: &'static str,
    pub(super) beam: Beam,
    /// The position of the beam table to go through.
    pub(super) position: Option<u8>,
    /// Whether the desktop computes it and sends its codes.
    pub(super) is_coded: bool,
}

impl Case {
    pub(super) fn plain(theta: f64, phi: f64) -> Self {
        let beam = Beam::new(degrees(theta), degrees(phi));
        Self { kind: "steered", beam, position: None, is_coded: false }
    }

    pub(super) fn heading(&self) -> Heading {
        Heading::nearest(self.beam.theta, self.beam.phi)
    }

    fn into_kind(mut self, kind: &'static str, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        Self { kind, ..self }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [theta, phi] = [self.beam.theta, self.beam.phi].map(Angle::degrees);
        write!(f, "the {} beam at θ = {theta:.3}°, φ = {phi:.3}°", self.kind)
    }
}

/// Thousandths of a degree cross the wire exactly, and can be typed in again.
fn degrees(value: f64) -> Angle {
    Angle::from_degrees((value * 1e3).round() / 1e3)
}

/// `count` beams spread evenly out to θ = `widest`, with θ of either sign.
fn spiral(count: usize, widest: f64) -> impl Iterator<Item = Case> {
    const GOLDEN_ANGLE: f64 = 137.507_764;
    (0..count).map(move |n| {
        let theta = widest * ((n as f64 + 0.5) / count as f64).sqrt();
        Case::plain(
            if n % 3 == 1 { -theta } else { theta },
            (11.0 + GOLDEN_ANGLE * n as f64) % 360.0,
        )
    })
}

/// The array at each frequency to try, with the beams to form there.
pub(super) fn passes(
    array: &Array,
    link: &Link,
    directions: usize,
    code_capacity: u8,
) -> Vec<(Array, Vec<Case>)> {
    let landmarks =
        [(0.0, 0.0), (30.0, 0.0), (-30.0, 0.0), (45.0, 90.0), (90.0, 0.0), (135.0, -60.0)];
    let mut cases: Vec<_> = landmarks.map(|(theta, phi)| Case::plain(theta, phi)).into();
    cases.extend(spiral(directions, 89.0).chain(special(array)).chain(recalled("recalled")));
    cases.extend(link.features().iter().flat_map(|_| coded(array)));
    let mut passes = vec![(array.clone(), cases)];

    // Between the first two calibrated frequencies, the controller has to interpolate.
    let between =
        array.hardware().calibration.hz.first_chunk().map(|[low, high]| 0.7 * low + 0.3 * high);
    for hz in [0.957, 1.031].map(|ratio| ratio * array.frequency().hz()).into_iter().chain(between)
    {
        let tuned = Frequency::from_hz(hz).ok().and_then(|hz| array.clone().retuned(hz).ok());
        if let Some(tuned) = tuned.filter(|tuned| as_loaded(tuned).is_ok()) {
            let steered = spiral(4, 60.0).map(|case| Case { kind: "retuned", ..case });
            passes.push((tuned, steered.chain(recalled("retuned")).collect()));
        }
    }
    for (array, cases) in &mut passes {
        // An array whose elements face outward, say, cannot point everywhere.
        cases.retain(|case| desktop_only(array).is_none() || array.steer(&case.beam).is_ok());
        for case in cases.iter_mut() {
            case.is_coded = link.needs_desktop(&case.beam, case.position.is_some()).is_some();
        }
        cases.retain(|case| !case.is_coded || case.position.is_none() || code_capacity > 0);
    }
    passes
}

/// Pairs of beams, which no controller computes.
fn coded(array: &Array) -> impl Iterator<Item = Case> {
    let cases = spiral(4, 45.0).zip([None, Some(2), Some(119), None]).map(|(case, position)| {
        case.into_kind("coded", |case| {
            case.position = position;
            case.beam.others.push((Case::plain(-52.0, 7.0).beam.direction(), 0.6));
        })
    });
    cases.filter(|case| array.steer(&case.beam).is_ok())
}

fn recalled(kind: &'static str) -> impl Iterator<Item = Case> {
    let cases = spiral(4, 50.0).zip([0, 1, 64, 120]);
    cases.map(move |(case, position)| Case { kind, position: Some(position), ..case })
}

/// Focused, difference and nulled beams, as far as the array can form them.
fn special(array: &Array) -> impl Iterator<Item = Case> {
    let size = Bounds::of(array.positions().iter().copied()).size();
    let across = size.norm().max(array.frequency().wavelength().metres());
    let focus = move |times: f64| Some(Length::from_metres(times * across));

    let focused = spiral(8, 55.0).zip(0..).map(move |(case, n)| {
        case.into_kind("focused", |case| case.beam.focus = focus(0.6 * 2f64.powi(n)))
    });
    let difference = spiral(8, 50.0)
        .zip([Axis::X, Axis::Y].into_iter().cycle())
        .map(|(case, axis)| case.into_kind("difference", |case| case.beam.monopulse = Some(axis)));
    let nulled =
        spiral(8, 25.0).zip([1, 2, 3, 5, 8, 1, 2, 4]).enumerate().map(move |(n, (case, count))| {
            case.into_kind("nulled", |case| {
                let null = |index: i32| {
                    let theta =
                        f64::from(if index % 2 == 0 { 71 - 5 * index } else { 6 * index - 68 });
                    let phi = if size.x >= size.y { 0.0 } else { 90.0 } + 4.0 * f64::from(index);
                    Direction::from_theta_phi(degrees(theta), degrees(phi))
                };
                case.beam.nulls = (0..count).map(null).collect();
                case.beam.monopulse = (n == 6).then_some(Axis::X);
                case.beam.focus = focus(9.0).filter(|_| n == 7);
            })
        });
    focused.chain(difference).chain(nulled).filter(|case| is_sound(array, &case.beam))
}

/// Whether the array can form `beam` and its nulls leave half the power. The weights that remain
/// of less would magnify the 16 bits in which the controller holds the taper.
fn is_sound(array: &Array, beam: &Beam) -> bool {
    // The kernel refuses some crowded nulls that the `f64` formula still solves.
    if as_loaded(array).and_then(|loaded| loaded.codes(&beam.on_wire()?)).is_err() {
        return false;
    }
    let mut without_nulls = beam.clone();
    without_nulls.nulls.clear();
    let (Ok(with), Ok(without)) = (array.steer(beam), array.steer(&without_nulls)) else {
        return false;
    };
    let (with, without) = (with.weights(), without.weights());
    let dot = |a: &[Complex64], b: &[Complex64]| {
        a.iter().zip(b).map(|(a, b)| a * b.conj()).sum::<Complex64>().norm()
    };
    dot(with, without).powi(2) >= 0.5 * dot(with, with) * dot(without, without)
}
