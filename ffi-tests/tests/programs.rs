//! The C and C++ programs, each of which checks itself, and the examples.

use dhc_ffi_tests::Program;

macro_rules! c_programs {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            Program::new(concat!("ffi-tests/c/", stringify!($name), ".c")).run();
        }
    )*};
}

c_programs!(
    by_name,
    cluster,
    columns,
    export,
    graph,
    growth,
    hierarchy,
    input,
    known,
    levels,
    limits,
    mean_distance,
    metrics,
    noise,
    predict,
    progress,
    scores,
    scratch,
    small,
    statuses,
    stream,
    summaries,
    threads,
    tracks
);

#[test]
fn cpp_with_exceptions() {
    Program::new("ffi-tests/cpp/wrapper.cpp")
        .flag("-DEXPECT_EXCEPTIONS")
        .run();
}

#[test]
fn cpp_without_exceptions() {
    Program::new("ffi-tests/cpp/wrapper.cpp")
        .flag("-fno-exceptions")
        .flag("-fno-rtti")
        .run();
}

#[test]
fn cpp_stream() {
    Program::new("ffi-tests/cpp/stream.cpp").run();
}

#[test]
fn cpp_known() {
    Program::new("ffi-tests/cpp/known.cpp").run();
}

#[test]
fn cpp_matrices() {
    let program = || Program::new("ffi-tests/cpp/matrices.cpp");
    program().run();
    let said = program().flag("-DUNREADABLE").compile_errors();
    for reason in [
        "does not tell where its values lie",
        "a point in each column",
    ] {
        assert!(said.contains(reason), "{said}");
    }
}

#[test]
fn photo_library_example() {
    let printed = Program::new("examples-c/photo_library.cpp").run();
    let story = "first album: 0 1 2\ncorrected: 0 (Ada) 1\nsecond album: 0 (Ada) 1 3\nundone: 0 (Ada) 1 2 3\nAre faces";
    assert!(printed.starts_with(story), "{printed}");
}

#[test]
fn minimal_example() {
    let printed = Program::new("examples-c/minimal.c").run();
    assert_eq!(
        printed,
        "2 clusters; the first point is in 0 and the last in 1\n"
    );
}

#[test]
fn readme_example() {
    let readme = include_str!("../../README.md");
    let (_, rest) = readme.split_once("```c\n").unwrap();
    let (code, _) = rest.split_once("```").unwrap();
    let source = concat!(env!("CARGO_TARGET_TMPDIR"), "/readme.c");
    std::fs::write(source, code).unwrap();
    let printed = Program::new(source).run();
    assert!(
        code.contains(&format!("/* {} */", printed.trim())),
        "{printed}"
    );
}

#[test]
fn cpp_example() {
    let printed = Program::new("examples-c/predict.cpp").run();
    assert_eq!(printed, "2 clusters; the new points get 1, 0 and -1\n");
}

#[test]
fn cancel_example() {
    let printed = Program::new("examples-c/cancel.c").run();
    assert_eq!(printed, "the progress callback cancelled the run\n");
}

#[test]
fn sensor_loop_example() {
    let printed = Program::new("examples-c/sensor_loop.c").run();
    let seen = |line: &str| line.split(", from").next().unwrap().to_owned();
    // The walker has 27 echoes, the cyclist 81 and the car 168.
    let expected = (0..6).flat_map(|time| {
        let objects = [(time < 3, 0, 27), (time >= 4, 2, 81), (true, 1, 168)];
        let present = objects.into_iter().filter(|object| object.0);
        present.map(move |(_, id, echoes)| format!("frame {time}: object {id}, {echoes} echoes"))
    });
    assert_eq!(
        Vec::from_iter(printed.lines().map(seen)),
        Vec::from_iter(expected)
    );
    assert!(printed.ends_with("from (7.5, 8.0, 0.0) to (11.5, 8.0, 1.4)\n"));
}

#[test]
fn demo() {
    assert!(Program::new("examples-c/demo.c")
        .run()
        .contains("Wrote demo.svg"));
}

/// Shows that the memory checker in use sees into the Rust code.
#[test]
#[ignore = "needs a memory checker: make test-valgrind or make test-asan"]
fn an_overrun_inside_the_library_is_caught() {
    let output = Program::new("ffi-tests/c/overrun.c").output();
    let report = String::from_utf8_lossy(&output.stderr);
    let is_reported = report.contains("Invalid write") || report.contains("heap-buffer-overflow");
    assert!(!output.status.success() && is_reported, "{report}");
}
