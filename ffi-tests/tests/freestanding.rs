//! Builds without `std` link into a hosted C program, and refuse what they leave out.
#![cfg(target_os = "linux")]

use std::process::Command;

use dhc_ffi_tests::{freestanding_library, succeed, Program};

const OPTIONAL: [&str; 10] = [
    "paper",
    "whitening",
    "cosine",
    "haversine",
    "pool",
    "limits",
    "graph",
    "stream",
    "known",
    "mean-distance",
];

fn check(features: &[&str]) {
    let library = freestanding_library(features);
    let mut program = Program::new("ffi-tests/c/features.c").with_library(&library);
    for feature in OPTIONAL {
        let is_built = u8::from(features.contains(&feature));
        program = program.flag(&format!(
            "-DHAS_{}={is_built}",
            feature.to_uppercase().replace('-', "_")
        ));
    }
    program.run();

    // Without a named format, nm may take the members for bitcode and list nothing.
    let format = if cfg!(target_pointer_width = "64") {
        "elf64-little"
    } else {
        "elf32-little"
    };
    let imports = succeed(
        Command::new("nm")
            .args(["-u", "--target", format])
            .arg(&library),
    );
    assert!(imports.contains("memcpy"), "{imports}");
    for hosted in ["malloc", "calloc", "mmap", "pthread_"] {
        assert!(!imports.contains(hosted), "the library calls {hosted}");
    }
}

#[test]
fn no_optional_feature() {
    check(&[]);
}

#[test]
#[ignore = "builds the library for each feature: make test-freestanding"]
fn each_optional_feature_and_all_together() {
    OPTIONAL.chunks(1).for_each(check);
    check(&OPTIONAL);
}
