//! Decimal numbers as text. `core`'s own parsing and printing of `f64` take 35 KiB of flash.

use core::fmt;

/// `digits` × 10^`exponent`.
#[derive(Clone, Copy)]
pub(super) struct Decimal {
    digits: i64,
    exponent: i32,
}

/// Exact up to 10²², and infinite past the range of `f64`.
fn ten_to(power: u32) -> f64 {
    (0..power.min(309)).fold(1.0, |value, _| value * 10.0)
}

impl Decimal {
    /// Reads forms such as `-12`, `.5` and `+1.25E9`. Digits after the 18th are dropped.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let exponent = i32::from(exponent.parse::<i16>().ok()?) - fraction.len() as i32;
        let mut number = Self { digits: 0, exponent };
        for digit in whole.chars().chain(fraction.chars()) {
            let digit = i64::from(digit.to_digit(10)?);
            match number.digits < 10i64.pow(17) {
                true => number.digits = 10 * number.digits + digit,
                false => number.exponent += 1,
            }
        }
        number.digits *= if mantissa.starts_with('-') { -1 } else { 1 };
        (whole.len() + fraction.len() > 0).then_some(number)
    }

    /// The value times 10^`power`, correctly rounded for up to 15 digits and 10^±22.
    pub(super) fn times_ten_to(self, power: i32) -> f64 {
        match (self.digits as f64, self.exponent + power) {
            (0.0, _) => 0.0,
            (digits, power @ 0..) => digits * ten_to(power.unsigned_abs()),
            (digits, power) => digits / ten_to(power.unsigned_abs()),
        }
    }

    /// `value` with at most this many decimals, for printing.
    pub(super) fn rounded(value: f64, decimals: u32) -> Self {
        let digits = libm::round(value * ten_to(decimals)) as i64;
        let mut number = Self { digits, exponent: -(decimals as i32) };
        while number.exponent < 0 && number.digits % 10 == 0 {
            number = Self { digits: number.digits / 10, exponent: number.exponent + 1 };
        }
        number
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (size, decimals) = (self.digits.unsigned_abs(), self.exponent.unsigned_abs());
        let one = 10u64.pow(decimals);
        write!(f, "{}{}", if self.digits < 0 { "-" } else { "" }, size / one)?;
        if decimals > 0 { write!(f, ".{:01$}", size % one, decimals as usize) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 5000, ..Default::default() })]

        #[test]
        fn text_is_read_as_the_standard_library_reads_it(text in "[-+]{0,2}[0-9.]{0,24}([eE][-+]?[0-9]{0,2})?") {
            match (Decimal::parse(&text), text.parse::<f64>()) {
                (Some(ours), Ok(theirs)) => prop_assert!((ours.times_ten_to(0) - theirs).abs() <= 2e-15 * theirs.abs()),
                (ours, theirs) => prop_assert!(ours.is_none() && theirs.is_err()),
            }
        }

        #[test]
        fn numbers_are_printed_as_it_prints_them(millionths in -2_000_000..2_000_000, scale in 0..9) {
            let value = f64::from(millionths) * 10f64.powi(scale) / 1e6;
            prop_assert_eq!(Decimal::rounded(value, 6).to_string(), value.to_string());
        }
    }
}
