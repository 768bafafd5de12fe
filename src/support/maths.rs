//! The exponential and the logarithm without branches, for the hot loops. Like `libm` they are plain
//! arithmetic and so the same everywhere, but the compiler can vectorise them.

use core::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use crate::lanes::{greater, lesser};

/// Arguments are clamped to this, which keeps sums of the results finite and above zero.
const LIMIT: f32 = 60.0;

/// Right to about five digits.
pub(crate) fn exp(x: f32) -> f32 {
    // Adding 1.5 * 2^23 rounds to a whole number and leaves it in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    let x = greater(lesser(x, LIMIT), -LIMIT);
    let shifted = x * LOG2_E + ROUNDER;
    let rest = x - (shifted - ROUNDER) * LN_2;
    let series = 1.0
        + rest
            * (1.0
                + rest * (0.5 + rest * (1.0 / 6.0 + rest * (1.0 / 24.0 + rest * (1.0 / 120.0)))));
    f32::from_bits(series.to_bits().wrapping_add(shifted.to_bits() << 23))
}

/// Right to about five digits. Zero and less count as the least positive number.
pub(crate) fn ln(x: f32) -> f32 {
    let bits = greater(x, f32::MIN_POSITIVE).to_bits() as i32;
    // This leaves a mantissa between the root of 1/2 and the root of 2, where the series is quick.
    let exponent = (bits - FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa = f32::from_bits((bits - (exponent << 23)) as u32);
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    exponent as f32 * LN_2 + s * (2.0 + s * s * (2.0 / 3.0 + s * s * 0.4))
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_libm() {
        for step in -6000..=6000 {
            let x = step as f32 / 100.0;
            assert!((super::exp(x) / libm::expf(x) - 1.0).abs() < 1e-5, "{x}");
            assert!((super::ln(libm::expf(x)) - x).abs() < 2e-5, "{x}");
        }
        assert_eq!(super::exp(f32::NEG_INFINITY), super::exp(-60.0));
    }
}
