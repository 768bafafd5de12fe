//! Average linkage at a distance, and the distance that a run suggests.

use crate::support::*;

#[test]
fn the_distance_decides_for_the_fit_and_for_prediction() {
    let folder = Folder::with_input("x\n0\n2\n14\n");
    let labels = |flags: &str| folder.run(&format!("cluster in.csv {flags}")).labels();
    assert_eq!(labels("--mean-distance 1.9"), [0, 1, 2]);
    assert_eq!(labels("--mean-distance 13.1"), [0, 0, 0]);
    assert_eq!(labels("--mean-distance 5 --save-model m.dhc"), [0, 0, 1]);
    folder.write("new.csv", "x\n5.8\n6\n");
    assert_eq!(
        folder.run("predict m.dhc new.csv --noise").labels(),
        [0, -1]
    );
}

#[test]
fn the_suggested_flag_gives_the_same_clusters() {
    let folder = Folder::with_input(clean_table());
    for metric in ["euclidean", "standardized", "haversine"] {
        let command = format!("cluster in.csv -q --metric {metric}");
        let run = folder.run(&format!("{command} --suggest-mean-distance"));
        let flag = run.summary.strip_prefix("suggested ");
        let flag = flag.and_then(|rest| rest.strip_suffix(" (agreement 1.00)\n"));
        let again = folder.run(&format!("{command} {}", flag.expect(&run.summary)));
        assert_eq!(
            [run.labels(), again.labels()],
            [(); 2].map(|()| group_labels())
        );
    }
}

#[test]
fn rings_are_said_to_have_no_distance() {
    let rows = (0..600).map(|row| {
        let (radius, angle) = (f64::from(1 + row % 2), f64::from(row) * 0.010_472);
        format!("{},{}\n", radius * angle.cos(), radius * angle.sin())
    });
    let folder = Folder::with_input(String::from_iter(rows));
    let run = folder.run("cluster in.csv -k 2 --suggest-mean-distance");
    run.assert_says("suggested no mean distance reproduces these clusters; the best is --mean-");
}

#[test]
fn a_refusal_names_the_flags() {
    let folder = Folder::with_input(clean_table());
    for (flags, named) in [
        ("0", "above 0"),
        ("1 --method paper", "--method paper"),
        ("1 --threshold 0.5", "--threshold"),
        ("1 --level 1", "--level"),
        ("1 --join-distance 1", "--join-distance"),
        ("1 --split-distance 1", "--split-distance"),
    ] {
        let mut command = folder.command(&format!("cluster in.csv --mean-distance {flags}"));
        let output = command.output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        let first = said.lines().next().unwrap();
        assert_eq!(output.status.code(), Some(2), "{said}");
        assert!(
            first.contains("--mean-distance") && first.contains(named),
            "{said}"
        );
    }
}
