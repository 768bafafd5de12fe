//! The square root. Every form of it is exactly rounded, so all give the same bits.

/// `libm` does not know Arm's 32-bit instruction, and takes a table and sixty steps instead.
#[cfg(all(target_arch = "arm", target_os = "none", target_abi = "eabihf"))]
#[allow(unsafe_code)]
pub(crate) fn sqrt(value: f32) -> f32 {
    // Rust allows no float operand on a single-precision unit, so it goes by an integer register.
    let mut bits = value.to_bits();
    // SAFETY: the hard-float ABI implies these instructions, and they touch nothing else.
    unsafe {
        core::arch::asm!(
            "vmov s0, {0}",
            "vsqrt.f32 s0, s0",
            "vmov {0}, s0",
            inout(reg) bits,
            out("s0") _,
            options(pure, nomem, nostack),
        );
    }
    f32::from_bits(bits)
}

/// On stable Rust, `libm` cannot reach WebAssembly's instruction either, but that of its vectors is at hand.
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
pub(crate) fn sqrt(value: f32) -> f32 {
    use core::arch::wasm32::{f32x4_extract_lane, f32x4_splat, f32x4_sqrt};
    f32x4_extract_lane::<0>(f32x4_sqrt(f32x4_splat(value)))
}

#[cfg(not(any(
    all(target_arch = "arm", target_os = "none", target_abi = "eabihf"),
    all(target_arch = "wasm32", target_feature = "simd128")
)))]
pub(crate) use libm::sqrtf as sqrt;
