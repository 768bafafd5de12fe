//! Builds `libdhc.a`. The manifest lists only an rlib, so `cargo test` does not.

use std::path::PathBuf;
use std::process::Command;
use std::sync::{Mutex, OnceLock, PoisonError};

use crate::{build_dir, root, succeed};

/// The library with its default features, overflow checks and debug assertions.
pub fn hosted_library() -> PathBuf {
    static PATH: OnceLock<PathBuf> = OnceLock::new();
    let find = || match std::env::var_os("DHC_TEST_LIBRARY") {
        Some(path) => path.into(),
        None => {
            succeed(cargo_rustc().args(["--features", "capi"]));
            built_library("debug")
        }
    };
    PATH.get_or_init(find).clone()
}

/// The library without `std`, with these optional features alone.
pub fn freestanding_library(features: &[&str]) -> PathBuf {
    // Cargo gives every feature set the same path, so each is copied away before the next is built.
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);

    let features = [&["capi", "panic-handler"], features].concat();
    succeed(
        cargo_rustc()
            .args(["--release", "--no-default-features"])
            .args(["--features", &features.join(",")])
            .args(["--", "-C", "panic=abort"]),
    );
    let path = build_dir().join(format!("libdhc-{}.a", features.join("-")));
    std::fs::copy(built_library("release"), &path).unwrap();
    path
}

fn built_library(profile_folder: &str) -> PathBuf {
    let folder = build_dir().join(env!("DHC_TARGET")).join(profile_folder);
    folder.join("libdhc.a")
}

fn cargo_rustc() -> Command {
    let mut command = Command::new(env!("CARGO"));
    command
        .current_dir(root())
        .args(["rustc", "--lib", "--crate-type", "staticlib"])
        // Named, so that CARGO_BUILD_TARGET does not move the library.
        .args(["--target", env!("DHC_TARGET"), "--target-dir"])
        .arg(build_dir());
    command
}
