//! What a static library without `std` must bring to link into a C program.
#![allow(unsafe_code)]

/// No input reaches this, only a fault in the library. It stops where a debugger can see it.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        // SAFETY: the instruction only traps.
        unsafe {
            core::arch::asm!("ud2")
        };
        #[cfg(any(target_arch = "arm", target_arch = "aarch64"))]
        // SAFETY: the instruction only traps.
        unsafe {
            core::arch::asm!("udf #0")
        };
        #[cfg(any(target_arch = "riscv32", target_arch = "riscv64"))]
        // SAFETY: the instruction only traps.
        unsafe {
            core::arch::asm!("unimp")
        };
        #[cfg(target_arch = "wasm32")]
        core::arch::wasm32::unreachable();
    }
}

// A hosted target's prebuilt `core` names this symbol although nothing unwinds. It is weak, so that
// a second Rust library in the same program can bring the real one.
#[cfg(target_os = "linux")]
core::arch::global_asm!(
    ".pushsection .text.rust_eh_personality,\"ax\"",
    ".weak rust_eh_personality",
    ".hidden rust_eh_personality",
    "rust_eh_personality:",
    ".popsection",
);
