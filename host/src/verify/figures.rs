//! The peak, beamwidth and side lobe of a cut, against those of the direct `f64` sum.

use super::cases::Case;
use super::pattern::DirectSum;
use super::verification::{Check, PATTERN_LIMIT, Verification};
use crate::Result;
use crate::link::Link;
use beamwright_core::array::Bounds;
use beamwright_core::cut::{Cut, CutFigures};
use beamwright_core::{Angle, Direction, Length};
use beamwright_firmware::protocol::{Fault, Figures, Reply, Request};

/// The relative error allowed in a width and in a side lobe's field, beside the pattern's own.
const LIMIT: f64 = 1e-3;
/// Lobes whose fields differ by less than this fraction are equally good peaks.
const TIE: f64 = 2e-4;
/// Samples to the narrowest lobe. A shoulder that is only just a lobe, or a dip that only just
/// reaches half power, is seen in one sampling and missed in another, so any of these may agree.
const SAMPLINGS: [f64; 4] = [12.0, 29.0, 17.0, 8.0];

pub(super) fn compare(
    link: &mut Link,
    sum: &DirectSum,
    case: &Case,
    found: &mut Verification,
) -> Result<()> {
    let reply = link.exchange(&Request::Figures(case.heading().phi))?;
    let cut = ExactCut { sum, phi: case.beam.phi };
    let aim = match reply {
        Reply::Figures(figures) => Angle::from_degrees(figures.peak_theta_deg.into()),
        _ => case.beam.theta,
    };
    let exact = cut.figures(aim, SAMPLINGS[0]);
    let agrees = |exact: Option<CutFigures>, noise: f64| match (&reply, exact) {
        (Reply::Figures(figures), Some(exact)) => cut.agrees(figures, &exact, noise),
        (Reply::Figures(figures), None) => f64::from(figures.peak_field) <= noise,
        (Reply::Refused(Fault::NoField), _) => {
            exact.is_none_or(|exact| exact.peak_power.sqrt() <= noise)
        }
        _ => false,
    };
    if agrees(exact, PATTERN_LIMIT * exact.map_or(0.0, |exact| exact.peak_power.sqrt())) {
        return Ok(());
    }
    // A cut may pass far below the peak of the whole pattern, which is what its errors go by.
    let noise = PATTERN_LIMIT * sum.peak(case)?;
    if !SAMPLINGS.into_iter().any(|samples| agrees(cut.figures(aim, samples), noise)) {
        found.figure_mismatches += 1;
        found.fail(Check::Figures, || {
            let exact =
                exact.map_or("no field".into(), |exact| describe(&single_precision(&exact)));
            let given = match &reply {
                Reply::Figures(figures) => describe(figures),
                other => format!("{other:?}"),
            };
            format!("for {case} the controller gives {given}, but the f64 sum has {exact}")
        });
    }
    Ok(())
}

struct ExactCut<'a> {
    sum: &'a DirectSum<'a>,
    phi: Angle,
}

impl ExactCut<'_> {
    fn field(&self, theta: Angle) -> f64 {
        self.sum.field(Direction::from_theta_phi(theta, self.phi)).norm()
    }

    fn figures(&self, aim: Angle, samples: f64) -> Option<CutFigures> {
        let array = self.sum.array;
        let across =
            Length::from_metres(Bounds::of(array.positions().iter().copied()).size().norm());
        let step = 1.0 / (samples * across.wavelengths(array.frequency()).max(10.0));
        let [from, to] = [-90.0, 90.0].map(Angle::from_degrees);
        let cut = Cut::new(from, to, Angle::from_radians(step)).ok()?;
        cut.figures(aim, |theta| self.field(theta).powi(2)).ok()
    }

    /// Whether `given` could come from a pattern that is within `noise` of the exact one. The peak
    /// is checked by its level, since rounding moves the angle of a flat top a long way.
    fn agrees(&self, given: &Figures, exact: &CutFigures, noise: f64) -> bool {
        let peak = exact.peak_power.sqrt();
        let at_peak = self.field(Angle::from_degrees(given.peak_theta_deg.into()));
        let is_peak = (at_peak - f64::from(given.peak_field)).abs() <= noise
            && at_peak >= peak * (1.0 - TIE) - 2.0 * noise;

        let lobe = |db: Option<f64>| db.map_or(0.0, |db| peak * 10f64.powf(db / 20.0));
        let lobes = [given.sidelobe_db.map(f64::from), exact.sidelobe_db].map(lobe);
        let is_lobe = (lobes[0] - lobes[1]).abs() <= LIMIT * lobes[1] + noise;

        let is_width = match (given.hpbw_deg, exact.beamwidth.map(Angle::degrees)) {
            (Some(given), Some(exact)) => {
                (f64::from(given) / exact - 1.0).abs() <= LIMIT + 4.0 * noise / peak
            }
            (given, exact) => given.is_none() == exact.is_none(),
        };
        is_peak && (peak <= noise || is_lobe && is_width)
    }
}

fn single_precision(exact: &CutFigures) -> Figures {
    Figures {
        peak_theta_deg: exact.peak.degrees() as f32,
        peak_field: exact.peak_power.sqrt() as f32,
        hpbw_deg: exact.beamwidth.map(|width| width.degrees() as f32),
        sidelobe_db: exact.sidelobe_db.map(|level| level as f32),
    }
}

fn describe(figures: &Figures) -> String {
    let width =
        figures.hpbw_deg.map_or("no width".into(), |width| format!("a width of {width:.3}°"));
    let lobe = figures
        .sidelobe_db
        .map_or("no side lobe".into(), |db| format!("a side lobe of {db:.3} dB"));
    format!(
        "a peak of {} at {:.3}°, {width} and {lobe}",
        figures.peak_field, figures.peak_theta_deg
    )
}
