//! What a Cortex-M4 would otherwise do in slow library code.

/// `value as f32` within 1.8e-7 of itself.
#[inline(always)]
pub(super) fn to_f32(value: i64) -> f32 {
    let low = value as i32;
    (value.wrapping_sub(low.into()) >> 32) as i32 as f32 * (1u64 << 32) as f32 + low as f32
}

/// 1/√`value` within 3e-7 of itself, and a finite number for zero. Halving the exponent's bits
/// gives a guess within 4 %, and each of Newton's steps squares the error.
#[inline(always)]
pub(super) fn inverse_sqrt(value: f32) -> f32 {
    let guess = f32::from_bits(0x5F37_5A86u32.wrapping_sub(value.to_bits() >> 1));
    let improve = |root: f32| root * (1.5 - 0.5 * value * root * root);
    improve(improve(improve(guess)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_meet_their_stated_error() {
        for n in 1..100_000i64 {
            let whole = n * n * n * if n % 2 == 0 { 1 } else { -977 };
            assert!((f64::from(to_f32(whole)) / whole as f64 - 1.0).abs() < 1.8e-7, "{whole}");
            let value = whole.abs() as f32 * 1e-7;
            assert!((f64::from(inverse_sqrt(value)) * f64::from(value).sqrt() - 1.0).abs() < 3e-7);
        }
        assert!(inverse_sqrt(0.0).is_finite());
    }
}
