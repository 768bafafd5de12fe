//! Turns on the AVX-512 kernel where the compiler has its instructions, unless `DHC_NO_AVX512` is set.

use std::env;
use std::process::Command;

const FIRST_MINOR_WITH_AVX512: u32 = 89;

fn rustc_minor() -> Option<u32> {
    let output = Command::new(env::var_os("RUSTC")?).arg("-V").output();
    let version = String::from_utf8(output.ok()?.stdout).ok()?;
    version.split('.').nth(1)?.parse().ok()
}

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(rustc_has_avx512)");
    println!("cargo::rerun-if-env-changed=DHC_NO_AVX512");
    let is_wanted = env::var_os("DHC_NO_AVX512").is_none_or(|value| value.is_empty());
    // A nightly of that very version may be older than the instructions.
    if is_wanted && rustc_minor().is_some_and(|minor| minor > FIRST_MINOR_WITH_AVX512) {
        println!("cargo::rustc-cfg=rustc_has_avx512");
    }
}
