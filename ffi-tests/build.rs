//! The cc crate needs the target triple, which Cargo tells only a build script.

fn main() {
    let target = std::env::var("TARGET").unwrap();
    println!("cargo::rustc-env=DHC_TARGET={target}");
    println!("cargo::rerun-if-changed=build.rs");
}
