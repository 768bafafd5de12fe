//! The warning about columns in different units.

use crate::support::*;

/// Columns `c1`, `c2` and so on, each spread evenly over a centre and a width.
fn columns(spans: &[(f64, f64)]) -> String {
    let names = Vec::from_iter((1..=spans.len()).map(|number| format!("c{number}")));
    table(&names.join(","), |row, _| {
        let cells = (0..).zip(spans).map(|(column, (centre, width))| {
            let step = (row * 77 + column * 31) % 180;
            (centre + width * (step as f64 / 179.0 - 0.5)).to_string()
        });
        Vec::from_iter(cells).join(",")
    })
}

fn warnings(table: String, flags: &str) -> String {
    let run = Folder::with_input(table).run(&format!("cluster in.csv -q{flags}"));
    run.summary
}

const BIRDS: [(f64, f64); 4] = [(44.0, 20.0), (17.0, 8.0), (200.0, 50.0), (4200.0, 3000.0)];

#[test]
fn the_column_that_decides_is_named_under_the_euclidean_metric_alone() {
    assert_eq!(
        warnings(columns(&BIRDS), ""),
        "warning: column 4 (c4) decides the distances, as it spreads 150 times as far as column 1 \
         (c1); if the columns are in different units, pass --metric standardized\n"
    );
    for metric in ["standardized", "cosine"] {
        assert_eq!(
            warnings(columns(&BIRDS), &format!(" --metric {metric}")),
            ""
        );
    }
    let with_gap = warnings(columns(&BIRDS) + "1,2,3,NA\n", " --skip-invalid");
    assert!(with_gap.contains("(c4) decides"), "{with_gap}");
}

#[test]
fn a_distance_says_that_the_columns_share_a_unit() {
    for kind in ["join", "split", "mean"] {
        let flag = format!(" --{kind}-distance 50");
        assert_eq!(warnings(columns(&BIRDS), &flag), "");
    }
}

#[test]
fn unequal_units_are_warned_of() {
    for (spans, decider) in [
        (&[(45.0, 60.0), (6e4, 9e4)][..], "(c2)"),
        (
            &[(900.0, 800.0), (900.0, 900.0), (1.0, 1.0), (5.0, 2.0)],
            "(c2)",
        ),
        (&[(0.0, 2.0), (0.0, 1.0), (0.0, 900.0), (0.0, 3.0)], "(c3)"),
        (&[(2e3, 900.0), (0.0, 3.0), (0.0, 2.0), (0.0, 1.0)], "(c1)"),
    ] {
        let said = warnings(columns(spans), "");
        assert!(said.contains(&format!("{decider} decides")), "{spans:?}");
    }
}

#[test]
fn unequal_spreads_in_one_unit_are_not() {
    let mut embedding = [(0.3, 1.0); 64];
    embedding[9].1 = 30.0;
    for (kind, spans) in [
        ("one column", &[(5.0, 1e6)][..]),
        ("a flat scene", &[(50.0, 90.0), (9.0, 70.0), (1.0, 0.001)]),
        ("a road", &[(1e3, 2e3), (5.0, 10.0), (1.0, 2.0)]),
        (
            "constants",
            &[(5.0, 9.0), (5.0, 8.0), (0.1, 0.0), (7.3, 0.0)],
        ),
        (
            "components",
            &[(0.0, 900.0), (0.0, 30.0), (0.0, 2.0), (0.0, 1.0)],
        ),
        ("an embedding", &embedding),
    ] {
        assert_eq!(warnings(columns(spans), ""), "", "{kind}");
    }
}
