//! `verify` has to pass on any sound controller, and to fail on any other.

use super::*;
use crate::link::{Endpoint, Transport};
use beamwright_firmware::protocol::frame::{self, MAX_FRAME, Received, Receiver};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use std::time::Duration;

fn cn0566() -> Array {
    Array::load(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/cn0566.toml")).unwrap()
}

fn kinds_of_failure(verdict: &Verdict) -> Vec<&str> {
    verdict.failures.iter().map(|failure| failure.0).collect()
}

#[test]
fn crossed_chip_selects_are_caught_in_the_chip_models() {
    let mut link = Link::open(&Target::Sim).unwrap();
    link.sim().unwrap().rig().crossed_selects = true;
    let verdict = verify(&cn0566(), &mut link, 10).unwrap();
    assert_eq!(kinds_of_failure(&verdict), ["its channel in the chip models holds"]);
    assert!(verdict.code_mismatches > verdict.codes / 2);
}

/// A simulated controller whose replies are altered and then sealed again.
struct Corrupted(Endpoint, fn(&mut Reply));

impl Transport for Corrupted {
    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        self.0.send(bytes)
    }

    fn receive(&mut self, wait: Duration) -> Result<Vec<u8>> {
        let (mut receiver, mut bytes) = (Receiver::default(), Vec::new());
        for byte in self.0.receive(wait)? {
            if let Some(Received::Frame(frame)) = receiver.push(byte) {
                let mut reply = frame.message().unwrap();
                self.1(&mut reply);
                bytes.extend(frame::encode(frame.sequence, &reply, &mut [0; MAX_FRAME]).unwrap());
            }
        }
        Ok(bytes)
    }

    fn endpoint(&mut self) -> &mut Endpoint {
        &mut self.0
    }
}

#[test]
fn each_small_corruption_is_caught_by_its_own_check() {
    let failures = |corrupt| {
        let mut link =
            Link::over(Corrupted(Endpoint::open(&Target::Sim).unwrap(), corrupt)).unwrap();
        kinds_of_failure(&verify(&cn0566(), &mut link, 10).unwrap()).join("; ")
    };
    assert_eq!(failures(|_| {}), "");
    let in_codes = "the same firmware on this computer gives; the f64 formula gives; its channel in the chip models holds";
    assert_eq!(
        failures(|reply| if let Reply::Codes(codes) = reply {
            codes[5].phase ^= 1
        }),
        in_codes
    );
    assert_eq!(
        failures(|reply| if let Reply::Codes(codes) = reply {
            codes[5].gain ^= 1
        }),
        in_codes
    );
    assert_eq!(
        failures(|reply| if let Reply::Pattern(fields) = reply {
            fields[9][1] += 3e-4
        }),
        "pattern"
    );
    assert_eq!(
        failures(|reply| if let Reply::Pattern(fields) = reply {
            fields[9][0] = f32::NAN
        }),
        "pattern"
    );
    assert_eq!(
        failures(|reply| if let Reply::Figures(figures) = reply {
            figures.peak_theta_deg *= -1.0
        }),
        "figures"
    );
    assert_eq!(
        failures(|reply| if let Reply::Horn(directivity, _) = reply {
            *directivity *= 1.0001
        }),
        "horn"
    );
}

#[test]
fn beams_that_a_directive_element_suppresses_still_meet_the_limit() {
    for (side, element) in
        [(9, ELEMENTS[6]), (20, ELEMENTS[6]), (9, ELEMENTS[4]), (32, "'cosine'\nexponent = 4")]
    {
        let text = format!(
            "frequency = '10 GHz'\ntaper = {{ kind = 'hamming' }}\n[element]\nkind = {element}\n\
             [geometry]\nkind = 'rectangular'\nnx = {side}\nny = {side}\ndx = '15 mm'"
        );
        let array = Array::parse(&text, "directive.toml".as_ref()).unwrap();
        let verdict = verify(&array, &mut Link::open(&Target::Sim).unwrap(), 60).unwrap();
        assert!(verdict.failures.is_empty(), "{side}, {element}: {:?}", verdict.failures);
    }
}

fn geometry() -> impl Strategy<Value = String> {
    let spacing = prop_oneof![4 => 0.3..1.1, 1 => Just(0.5), 1 => 3.0..9.0];
    (0..4, 1..12, 1..7, spacing).prop_map(|(kind, nx, ny, d)| match kind {
        0 => format!("kind = 'linear'\nnx = {}\ndx = '{d} lambda'", nx * ny),
        1 => format!("kind = 'rectangular'\nnx = {nx}\nny = {ny}\ndx = '{d} lambda'\ndy = '17 mm'"),
        2 => format!("kind = 'triangular'\nnx = {nx}\nny = {ny}\ndx = '{d} lambda'\ndy = '13 mm'"),
        _ => format!("kind = 'ring'\nn = {}\nradius = '{d} lambda'", nx + 2),
    })
}

const TAPERS: &[&str] = &[
    "'uniform'",
    "'chebyshev'\nsidelobe_db = 45",
    "'triangular'",
    "'cosine'",
    "'bayliss'\nsidelobe_db = 30",
];
const ELEMENTS: &[&str] = &[
    "'isotropic'",
    "'cosine'",
    "'cosine'\nexponent = 0.5",
    "'cosine'\nexponent = 0",
    "'cosine'\nexponent = 12.5",
    "'dipole'\naxis = 'y'",
    "'horn'\na = '109 mm'\nb = '79 mm'\nlh = '0.3 m'\nle = '0.27 m'",
];
const HARDWARE: &[&str] = &[
    "phase_bits = 16",
    "phase_bits = 2",
    "chip = 'adar1000'",
    "chip = 'adar1000'\ndirection = 'transmit'\nphase_sign = -1\nchips_per_select = 1",
    "chip = 'pe44820'",
    "chip = 'pe44820'\nattenuator = 'pe4312'",
    "chip = 'pe44820'\nattenuator = 'pe43711'\nchip_select = 'decoder'",
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), max_shrink_iters: 40, failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_sound_controller_passes_with_any_array(
        geometry in geometry(), taper in select(TAPERS), element in select(ELEMENTS), hardware in select(HARDWARE),
    ) {
        let text = format!(
            "frequency = '10 GHz'\n[geometry]\n{geometry}\n[taper]\nkind = {taper}\n[element]\nkind = {element}\n[hardware]\n{hardware}"
        );
        let array = Array::parse(&text, "any.toml".as_ref());
        prop_assume!(array.is_ok());
        let verdict = verify(&array.unwrap(), &mut Link::open(&Target::Sim).unwrap(), 6).unwrap();
        prop_assert!(verdict.failures.is_empty(), "{:?}", verdict.failures);
    }
}
