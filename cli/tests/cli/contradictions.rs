//! Labels and pairs that cannot be kept.

use crate::support::*;

#[test]
fn a_contradiction_names_its_rows_and_sources_and_nothing_is_written() {
    let cells = [(1, "Ada"), (2, "Ada"), (61, "Bo"), (121, "Cy")];
    let copy_of_first = clean_table().lines().nth(1).unwrap().to_owned();
    let folder = Folder::with_input(format!("{}twin,{copy_of_first},\n", taught_table(&cells)));
    for (pairs, flags, message) in [
        (
            "5,9,different\n5,1,same\n7,8,same\n9,2,same",
            "",
            "in.csv: row 5 (line 6) and row 9 (line 10) must stay apart by line 1 of p.csv, yet are \
             tied together by line 2 of p.csv, the label \"Ada\", line 4 of p.csv; correct one",
        ),
        (
            "p1,p61,same",
            " --row-names name",
            "\"p1\" (line 2) and \"p61\" (line 62) must stay apart by the labels \"Ada\" and \"Bo\", \
             yet are tied together by line 1 of p.csv",
        ),
        ("1,181,no", "", "row 181 (line 182) must stay apart by line 1 of p.csv, yet they are equal"),
        ("5,6,no", " --join-distance 1", "yet --join-distance ties them together"),
        ("1,70,same", " --split-distance 5", "no free chain of steps within --split-distance"),
        ("", " -k 2", "leaves more groups than --clusters"),
        ("", " --max-clusters 2", "or --max-clusters allows"),
    ] {
        folder.write("p.csv", pairs);
        let outputs = "-o out.csv --questions q.csv --save-model m --cluster-table t.csv";
        let command = format!("cluster in.csv --known-labels who --pairs p.csv {outputs}{flags}");
        folder.assert_refuses(&command, message);
        assert_eq!(folder.file_names(), ["in.csv", "p.csv"]);
    }
}

#[test]
fn labels_can_leave_too_few_groups() {
    let folder = Folder::with_input("x,who\n1,a\n5,a\n9,a\n");
    folder.assert_refuses(
        "cluster in.csv --known-labels who -k 2",
        "must share a cluster by the label \"a\"; with the other labels and pairs, that leaves fewer",
    );
}

#[test]
fn a_skipped_row_cannot_be_told_of() {
    let folder = Folder::with_input(taught_table(&[]) + "gap,1,NA,Ada\n");
    folder.assert_refuses(
        "cluster in.csv --known-labels who --skip-invalid",
        "row 181 (line 182) has a known label or is in a pair, but is skipped",
    );
}
