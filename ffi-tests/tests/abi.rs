//! What was once published keeps its number, its layout and its meaning.

use dhc_ffi_tests::{root, Program};

/// The folder of each release's header and program, and the flag that tells `pins.c` of it.
const RELEASES: [(&str, &str); 3] = [
    ("ffi-tests/abi", "-DFROZEN"),
    ("ffi-tests/abi/0.2.0", "-DFROZEN_0_2"),
    ("ffi-tests/abi/0.3.0", "-DFROZEN_0_3"),
];

#[test]
fn a_program_built_with_a_frozen_header_runs() {
    for (folder, _) in RELEASES {
        Program::new(&format!("{folder}/old_program.c"))
            .with_frozen_header(folder)
            .run();
    }
}

#[test]
fn each_frozen_header_has_the_pinned_layout() {
    for (folder, flag) in RELEASES {
        Program::new("ffi-tests/abi/pins.c")
            .with_frozen_header(folder)
            .flag(flag)
            .run();
    }
}

#[test]
fn the_current_header_keeps_the_pinned_layout() {
    Program::new("ffi-tests/abi/pins.c").run();
}

#[test]
fn every_enumerator_and_function_is_pinned() {
    let read = |path| std::fs::read_to_string(root().join(path)).unwrap();
    let (header, pins) = (read("include/dhc.h"), read("ffi-tests/abi/pins.c"));

    let enumerators: Vec<_> = header
        .lines()
        .filter(|line| line.starts_with("  DHC_"))
        .filter_map(|line| Some(line.trim().split_once(" = ")?.0))
        .collect();
    assert!(enumerators.contains(&"DHC_METHOD_PAPER"));
    for name in enumerators {
        assert!(
            pins.contains(&format!("{name} == ")),
            "pin {name} in ffi-tests/abi/pins.c"
        );
    }

    let mut functions: Vec<_> = header
        .lines()
        .filter(|line| line.starts_with(char::is_alphabetic) && !line.starts_with("typedef"))
        .filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next())
        .collect();
    functions.sort_unstable();
    assert_eq!(
        functions,
        Vec::from_iter(read("ffi-tests/abi/symbols.txt").lines())
    );
    for name in functions {
        assert!(
            pins.contains(&format!("{name}(")),
            "pin {name} in ffi-tests/abi/pins.c"
        );
    }
}
