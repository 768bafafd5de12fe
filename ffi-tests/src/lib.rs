//! Builds the static library, then compiles and runs C and C++ programs against it.
//!
//! | Variable | Effect |
//! |---|---|
//! | `CC`, `CXX`, `CFLAGS`, `CXXFLAGS` | As the cc crate reads them |
//! | `DHC_TEST_LIBRARY` | A `libdhc.a` to test instead of the one built here |
//! | `DHC_TEST_RUNNER` | A command, such as Valgrind, to run each program under |

mod library;
mod program;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub use library::{freestanding_library, hosted_library};
pub use program::Program;

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// Where libraries and programs are built: beside the `deps` folder that holds the running test.
fn build_dir() -> PathBuf {
    let test = std::env::current_exe().unwrap();
    let dir = test.ancestors().nth(2).unwrap().join("ffi-tests");
    std::fs::create_dir_all(&dir).unwrap();
    dir
}

fn output_of(command: &mut Command) -> Output {
    let output = command.output();
    output.unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"))
}

/// Runs a command that must succeed, and returns what it printed.
pub fn succeed(command: &mut Command) -> String {
    let output = output_of(command);
    let [stdout, stderr] =
        [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(
        output.status.success(),
        "{command:?}\n{}\n{stdout}{stderr}",
        output.status
    );
    stdout.into_owned()
}
