//! Gain quantisation.

use core::f32::consts::LN_10;

/// How a chip's gain code sets the amplitude of its channel, relative to full gain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum GainLaw {
    /// No gain control: the code is 0 and the amplitude 1.
    Fixed,
    /// The amplitude is the code / 65535.
    Linear,
    /// A step attenuator of 0.25 dB steps to 31.75 dB.
    QuarterDecibel,
    /// A step attenuator of 0.5 dB steps to 31.5 dB.
    HalfDecibel,
    /// The ADAR1000's receive gain register, by Analog Devices' fit to measurements.
    Adar1000Receive,
    /// The ADAR1000's transmit gain register, likewise.
    Adar1000Transmit,
}

/// The ADAR1000's gain bit that takes the attenuator out of the path.
const BYPASS: u16 = 0x80;
/// The fits with and without the attenuator lie 15.3 dB apart.
const ATTENUATOR: f32 = amplitude_below(15.3) as f32;

static RECEIVE: Ladder = Ladder::new([127, 117, 106, 95, 83, 60, 41, 27, 18, 12, 8, 4, 1]);
static TRANSMIT: Ladder = Ladder::new([127, 110, 97, 86, 76, 59, 44, 34, 26, 20, 15, 11, 7]);

impl GainLaw {
    /// The highest code.
    pub const fn top_code(self) -> u16 {
        match self {
            Self::Fixed => 0,
            Self::Linear => u16::MAX,
            Self::QuarterDecibel => 127,
            Self::HalfDecibel => 63,
            Self::Adar1000Receive | Self::Adar1000Transmit => 0xFF,
        }
    }

    /// The code nearest to `amplitude`. Amplitudes beyond the chip's range give its last code.
    pub fn code(self, amplitude: f32) -> u16 {
        let attenuation = |step: f32| (-20.0 * libm::log10f(amplitude) / step + 0.5) as u16;
        let register = |ladder: &Ladder| match amplitude > ATTENUATOR {
            true => BYPASS | ladder.nearest(amplitude),
            false => ladder.nearest(amplitude / ATTENUATOR),
        };
        self.top_code().min(match self {
            Self::Fixed => 0,
            Self::Linear => (amplitude * f32::from(u16::MAX) + 0.5) as u16,
            Self::QuarterDecibel => attenuation(0.25),
            Self::HalfDecibel => attenuation(0.5),
            Self::Adar1000Receive => register(&RECEIVE),
            Self::Adar1000Transmit => register(&TRANSMIT),
        })
    }

    /// The amplitude that `code` gives.
    pub fn amplitude(self, code: u16) -> f32 {
        let attenuated = |step: f32| libm::expf(-f32::from(code) * step * (LN_10 / 20.0));
        let register = |ladder: &Ladder| {
            ladder.rungs[usize::from(code % BYPASS)]
                * if code & BYPASS == 0 { ATTENUATOR } else { 1.0 }
        };
        match self {
            Self::Fixed => 1.0,
            Self::Linear => f32::from(code) / f32::from(u16::MAX),
            Self::QuarterDecibel => attenuated(0.25),
            Self::HalfDecibel => attenuated(0.5),
            Self::Adar1000Receive => register(&RECEIVE),
            Self::Adar1000Transmit => register(&TRANSMIT),
        }
    }
}

/// The amplitudes of an ADAR1000's gain codes, with an index into them.
struct Ladder {
    rungs: [f32; 128],
    /// For each 256th of full gain, the first code from 1 to 127 that is not below it.
    starts: [u8; 256],
}

impl Ladder {
    const fn new(codes: [usize; 13]) -> Self {
        let (rungs, mut starts) = (rungs(codes), [0; 256]);
        let (mut cell, mut code) = (0, 1);
        while cell < starts.len() {
            while code < 127 && rungs[code] < cell as f32 / 256.0 {
                code += 1;
            }
            starts[cell] = code as u8;
            cell += 1;
        }
        Self { rungs, starts }
    }

    fn nearest(&self, amplitude: f32) -> u16 {
        let mut above =
            usize::from(self.starts[usize::from((amplitude * 256.0) as u8)]).clamp(1, 127);
        while above < 127 && self.rungs[above] < amplitude {
            above += 1;
        }
        let below_is_nearer = amplitude - self.rungs[above - 1] < self.rungs[above] - amplitude;
        (above - usize::from(below_is_nearer)) as u16
    }
}

/// The amplitude of every code, interpolated in decibels between the `codes` that give the
/// levels below. Code 0 mutes.
const fn rungs(codes: [usize; 13]) -> [f32; 128] {
    const DECIBELS: [f64; 13] =
        [0.0, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 10.0, 12.0, 14.0, 16.0, 18.0, 20.0];
    let mut ladder = [0.0; 128];
    let (mut code, mut span) = (127, 0);
    while code > 0 {
        if code < codes[span + 1] && span < 11 {
            span += 1;
        }
        let along = (codes[span] - code) as f64 / (codes[span] - codes[span + 1]) as f64;
        ladder[code] =
            amplitude_below(DECIBELS[span] + along * (DECIBELS[span + 1] - DECIBELS[span])) as f32;
        code -= 1;
    }
    ladder
}

/// 10^(−decibels/20) by its series, for use in constants.
const fn amplitude_below(decibels: f64) -> f64 {
    let x = decibels * core::f64::consts::LN_10 / 20.0;
    let (mut sum, mut term, mut n) = (1.0, 1.0, 1.0);
    while n < 30.0 {
        term *= x / n;
        sum += term;
        n += 1.0;
    }
    1.0 / sum
}

#[cfg(test)]
mod tests {
    use super::GainLaw::*;

    fn below(decibels: f32) -> f32 {
        10f32.powf(-decibels / 20.0)
    }

    #[test]
    fn the_half_decibel_step_is_kept() {
        assert_eq!(HalfDecibel.code(below(6.5)), 13);
        assert_eq!(QuarterDecibel.code(below(16.25)), 65);
    }

    #[test]
    fn adar1000_codes_follow_the_published_fits() {
        let receive = [0.0, 3.0, 10.0, 14.0].map(|db| Adar1000Receive.code(below(db)));
        assert_eq!(receive, [0xFF, 0x80 + 95, 0x80 + 27, 0x80 + 12]);
        assert_eq!(Adar1000Transmit.code(below(10.0)), 0x80 + 34);
        // With the attenuator in, bit 7 is clear.
        assert_eq!(
            [23.0, 26.0, 30.0, 34.0].map(|db| Adar1000Receive.code(below(db))),
            [44, 24, 11, 3]
        );
    }

    #[test]
    fn every_level_to_30_db_is_met_within_a_third_of_a_decibel() {
        for law in [Linear, QuarterDecibel, HalfDecibel, Adar1000Receive, Adar1000Transmit] {
            for wanted in (0..3000).map(|n| below(n as f32 / 100.0)) {
                let error = 20.0 * (law.amplitude(law.code(wanted)) / wanted).log10();
                assert!(error.abs() < 1.0 / 3.0, "{law:?} at {wanted}");
            }
        }
    }

    #[test]
    fn no_other_adar1000_code_is_nearer() {
        for ladder in [&super::RECEIVE, &super::TRANSMIT] {
            for wanted in (0..5000).map(|n| n as f32 / 4500.0) {
                let miss = |rung: &f32| (rung - wanted).abs();
                let least = ladder.rungs.iter().map(miss).fold(f32::INFINITY, f32::min);
                assert_eq!(miss(&ladder.rungs[usize::from(ladder.nearest(wanted))]), least);
            }
        }
    }

    #[test]
    fn zero_gives_the_lowest_gain() {
        assert_eq!(
            [Linear, Adar1000Receive, QuarterDecibel, HalfDecibel].map(|law| law.code(0.0)),
            [0, 0, 127, 63]
        );
        assert_eq!(Adar1000Transmit.amplitude(0), 0.0);
    }
}
