//! Deliberate faults, each of which one check must catch.

use crate::Error;
use crate::link::testing::{Firmware, Inside, line, meddled};
use crate::link::{Link, Target};
use crate::verify::{Check, verify};
use beamwright_firmware::protocol::Fault::StaleCodes;
use beamwright_firmware::protocol::{Figures, Reply, Request};

const TAPERED: &str = "taper = { kind = 'chebyshev', sidelobe_db = 50 }";

/// What a faulty controller does.
#[derive(Clone, Copy)]
enum Fault {
    /// It acts on another request than it was given.
    Misreads(fn(&mut Request)),
    /// It says that it has done what it has not.
    Ignores(fn(&Request) -> bool),
    Misreports(fn(&mut Reply)),
    Miscomputes(fn(&mut Figures)),
    RestartsAt(fn(&Request) -> bool),
}

impl Fault {
    fn answer(self, mut request: Request, inside: &mut Inside) -> Reply {
        match self {
            Self::Misreads(change) => change(&mut request),
            Self::Ignores(is_ignored) if is_ignored(&request) => return Reply::Done,
            Self::RestartsAt(is_fatal) if is_fatal(&request) => inside.restart(),
            _ => {}
        }
        let mut reply = inside.obey(&request);
        match (self, &mut reply) {
            (Self::Misreports(change), reply) => change(reply),
            (Self::Miscomputes(change), Reply::Figures(figures)) => change(figures),
            _ => {}
        }
        reply
    }
}

/// A fault that applies `$change` to whatever matches `$pattern`.
macro_rules! on {
    ($kind:ident, $pattern:pat => $change:expr) => {
        Fault::$kind(|message| {
            if let $pattern = message {
                $change;
            }
        })
    };
    ($kind:ident, $pattern:pat) => {
        Fault::$kind(|request| matches!(request, $pattern))
    };
}

/// Each fault, and the check that must catch it. Those with none must end `verify` with an error.
fn faults() -> Vec<(&'static str, Fault, Option<Check>)> {
    use Check::{Codes, Figures, Formula, Horn, Pattern, State};
    use Fault::Miscomputes;
    vec![
        (
            "one bit of a phase code",
            on!(Misreports, Reply::Codes(c) => c[5].phase ^= 1),
            Some(Codes),
        ),
        ("one bit of a gain code", on!(Misreports, Reply::Codes(c) => c[9].gain ^= 1), Some(Codes)),
        (
            "the gains of two elements",
            on!(Misreports, Reply::Codes(c) => c[0].gain = c[1].gain),
            Some(Formula),
        ),
        ("the elements in reverse", on!(Misreports, Reply::Codes(c) => c.reverse()), Some(Formula)),
        ("the sign of θ", on!(Misreads, Request::Steer(b) => b.heading.theta *= -1), Some(Formula)),
        (
            "φ off by 0.01°",
            on!(Misreads, Request::Steer(b) => b.heading.phi += 10_000),
            Some(Formula),
        ),
        (
            "a focus 1 % far",
            on!(Misreads, Request::Steer(b) => b.focus_m = b.focus_m.map(|m| m * 1.01)),
            Some(Formula),
        ),
        (
            "no difference beams",
            on!(Misreads, Request::Steer(b) => b.difference = None),
            Some(Formula),
        ),
        (
            "the eighth null dropped",
            on!(Misreads, Request::Steer(b) => b.nulls.truncate(7)),
            Some(Codes),
        ),
        (
            "a frequency 0.01 % high",
            on!(Misreads, Request::Tune(hz) => *hz *= 1.0001),
            Some(Formula),
        ),
        (
            "a misplaced element",
            on!(Misreads, Request::Elements(0, e) => e[0].site = e[1].site),
            Some(Formula),
        ),
        (
            "a stored beam mirrored",
            on!(Misreads, Request::Store(64, b) => b.heading.theta *= -1),
            Some(Formula),
        ),
        ("a field 1e-4 off", on!(Misreports, Reply::Pattern(f) => f[9][1] += 2e-3), Some(Pattern)),
        (
            "a field that is NaN",
            on!(Misreports, Reply::Pattern(f) => f[9][0] = f32::NAN),
            Some(Pattern),
        ),
        (
            "conjugate fields",
            on!(Misreports, Reply::Pattern(f) => f.iter_mut().for_each(|f| f[1] *= -1.0)),
            Some(Pattern),
        ),
        ("the peak mirrored", Miscomputes(|f| f.peak_theta_deg *= -1.0), Some(Figures)),
        ("the peak 0.05° off", Miscomputes(|f| f.peak_theta_deg += 0.05), Some(Figures)),
        ("the peak 0.01 % high", Miscomputes(|f| f.peak_field *= 1.0001), Some(Figures)),
        (
            "widths 0.3 % wide",
            Miscomputes(|f| f.hpbw_deg = f.hpbw_deg.map(|w| w * 1.003)),
            Some(Figures),
        ),
        ("no widths", Miscomputes(|f| f.hpbw_deg = None), Some(Figures)),
        (
            "low side lobes 1 dB high",
            Miscomputes(|f| {
                f.sidelobe_db = f.sidelobe_db.map(|db| if db < -45.0 { db + 1.0 } else { db })
            }),
            Some(Figures),
        ),
        (
            "side lobes 0.1 dB low",
            Miscomputes(|f| f.sidelobe_db = f.sidelobe_db.map(|db| db - 0.1)),
            Some(Figures),
        ),
        ("no side lobes", Miscomputes(|f| f.sidelobe_db = None), Some(Figures)),
        ("a horn's directivity", on!(Misreports, Reply::Horn(d, _) => *d *= 1.0001), Some(Horn)),
        ("a horn's field", on!(Misreports, Reply::Horn(_, f) => f[3][0] += 1e-4), Some(Horn)),
        (
            "a transmitter that is on",
            on!(Misreports, Reply::Status(s) => s.transmitting = true),
            Some(State),
        ),
        ("a staged code", on!(Misreads, Request::StageCodes(_, c) => c[3].phase ^= 1), Some(Codes)),
        ("ApplyCodes ignored", on!(Ignores, Request::ApplyCodes(_)), Some(Codes)),
        (
            "stale codes allowed",
            on!(Misreports, r @ Reply::Refused(StaleCodes) => *r = Reply::Done),
            Some(State),
        ),
        ("ClearTable ignored", on!(Ignores, Request::ClearTable), None),
        ("Tune ignored", on!(Ignores, Request::Tune(_)), Some(Formula)),
        ("Steer ignored", on!(Ignores, Request::Steer(_)), Some(Codes)),
        ("Recall ignored", on!(Ignores, Request::Recall(_)), Some(Codes)),
        ("Step ignored", on!(Ignores, Request::Step), Some(State)),
        ("a scan that goes on", on!(Ignores, Request::Scan(None)), Some(State)),
        ("SetCodes ignored", on!(Ignores, Request::SetCodes(1.., _)), Some(State)),
        ("Store ignored", on!(Ignores, Request::Store(..)), None),
        ("Commit ignored", on!(Ignores, Request::Commit), None),
        ("a restart in a horn", on!(RestartsAt, Request::Horn(_)), None),
        ("a restart in the figures", on!(RestartsAt, Request::Figures(_)), None),
        ("a restart near the end", on!(RestartsAt, Request::Step), None),
    ]
}

#[test]
fn every_deliberate_fault_is_caught() {
    let array = line(32, &format!("{TAPERED}\nhardware = {{ phase_bits = 12 }}"));
    let run = |fault: Fault| {
        verify(
            &array,
            &mut meddled(Firmware::Present, move |request, inside| fault.answer(request, inside)),
            4,
        )
    };
    assert!(run(Fault::Misreports(|_| {})).unwrap().passed);
    let missed = faults().into_iter().filter_map(|(name, fault, check)| {
        let outcome = run(fault).map(|found| found.failures);
        let is_caught = match (&outcome, check) {
            (Ok(failures), Some(check)) => failures.iter().any(|failure| failure.check == check),
            (Err(Error::Failed(_) | Error::Restarted(_)), None) => true,
            _ => false,
        };
        (!is_caught).then(|| format!("{name}: {outcome:?}\n"))
    });
    assert_eq!(missed.collect::<String>(), "");
}

#[test]
fn crossed_chip_selects_are_caught_in_the_chip_models() {
    let mut link = Link::open(&Target::Sim).unwrap();
    link.sim().unwrap().rig().crossed_selects = true;
    let array = line(8, "hardware = { chip = 'adar1000', chips_per_select = 1 }");
    let found = verify(&array, &mut link, 10).unwrap();
    assert_eq!(Vec::from_iter(found.failures.iter().map(|failure| failure.check)), [Check::Chips]);
    assert!(found.chip_mismatches > found.chip_codes / 2);
}
