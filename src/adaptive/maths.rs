//! An exponential without branches, for the loops over edges. Like `libm` it is plain arithmetic and
//! so the same everywhere, but the compiler can vectorise it.

use core::f32::consts::{LN_2, LOG2_E};

use crate::lanes::{greater, lesser};

/// Arguments are clamped to this, which keeps sums of the results finite and above zero.
const LIMIT: f32 = 60.0;

/// Right to about five digits.
#[inline(always)]
pub(super) fn exp(x: f32) -> f32 {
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

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_libm() {
        for step in -6000..=6000 {
            let x = step as f32 / 100.0;
            assert!((super::exp(x) / libm::expf(x) - 1.0).abs() < 1e-5, "{x}");
        }
        assert_eq!(super::exp(f32::NEG_INFINITY), super::exp(-60.0));
    }
}
