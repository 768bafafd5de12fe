//! `--known-labels`, and the labels that clusters report.

use crate::support::*;

const TAUGHT: &str = "cluster in.csv --known-labels who";

#[test]
fn labels_shape_the_clusters_and_every_output_reports_them() {
    let folder = Folder::with_input(taught_table(&[(2, "T cell"), (62, "Ada"), (122, "T cell")]));
    let run = folder.run(&format!(
        "{TAUGHT} --cluster-table t.csv --plot p.svg --outlier-scores"
    ));
    assert!(run
        .rows
        .starts_with("name,x,y,who,cluster,known_label,outlier_score\n"));
    run.assert_says("known     2 labels on 3 rows, from who\n");
    run.assert_says("named     0: T cell, 1: Ada\n");
    assert_eq!(
        folder.run(TAUGHT).group_endings(4),
        ["0,T cell", "1,Ada", "0,T cell"]
    );
    let table = folder.read("t.csv");
    let last_cells = table.lines().filter_map(|line| line.rsplit(',').next());
    assert_eq!(Vec::from_iter(last_cells), ["known_label", "T cell", "Ada"]);
    assert!(folder.read("p.svg").contains(">0 T cell (120)<"));
}

#[test]
fn numbers_are_labels_and_no_coordinates_and_gaps_are_none() {
    let gaps = ["-1", "-1.0", "NA", "nan", "?", "#N/A", " "];
    let mut cells = vec![(2, "7"), (3, "7.0"), (62, "0")];
    cells.extend((122..).zip(gaps));
    let folder = Folder::with_input(taught_table(&cells));
    let run = folder.run("cluster in.csv --known-labels 4 -k 3 -o out.csv");
    run.assert_says("used      x, y\n");
    run.assert_says("2 labels on 3 rows");
    assert_eq!(
        folder.run(&format!("{TAUGHT} -k 3")).group_endings(4),
        ["0,7", "1,0", "2,"]
    );

    let again = folder.run("cluster out.csv --known-labels who");
    again.assert_says("used      x, y\n");
    again.assert_says("written to column known_label_2");
}

#[test]
fn doubtful_labels_are_warned_of() {
    for (cells, warning) in [
        (&[][..], "column 4 (who) has no known labels"),
        (&[(1, "Inf"), (61, "inf")], "has both \"Inf\" and \"inf\""),
    ] {
        let run = Folder::with_input(taught_table(cells)).run(TAUGHT);
        run.assert_says(warning);
    }
}

#[test]
fn a_label_stays_one_cell_of_text_in_every_output() {
    let cells = [(2, "=1+1"), (62, "\"<a>; \"\"b\"\",\""), (122, "Жук 2")];
    let folder = Folder::with_input(taught_table(&cells));
    let run = folder.run(&format!(
        "{TAUGHT} --save-model m --cluster-table t.csv --plot p.svg"
    ));
    let quoted = "\"<a>; \"\"b\"\",\"";
    assert_eq!(run.group_endings(5), ["'=1+1", quoted, "Жук 2"]);
    assert!(folder.read("t.csv").contains(",'=1+1\n"));
    assert!(folder.read("p.svg").contains(">1 &lt;a&gt;; "));
    assert_eq!(
        folder
            .run(&format!("{TAUGHT} --keep-formulas"))
            .group_endings(5)[0],
        "=1+1"
    );

    folder.write("new.txt", "0 0\n40 5\n10 -60\n99 99\n");
    let expected = format!("0 0 0 '=1+1\n40 5 1 {quoted}\n10 -60 2 \"Жук 2\"\n99 99 -1 \"\"\n");
    assert_eq!(folder.run("predict m new.txt --noise").rows, expected);
    folder.write("new.txt", b"\xe9;10;-60\n");
    let rows = folder.run("predict m new.txt").rows;
    assert!(rows.ends_with(";2;\"&#1046;&#1091;&#1082; 2\"\n"), "{rows}");
}

#[test]
fn prediction_takes_the_names_from_beside_the_model() {
    let folder = Folder::with_input(taught_table(&[(2, "Bo"), (62, "\"A\nda\"")]));
    folder.write("new.csv", "x,y\n40,5\n0,0\n10,-60\n");
    let predict = "predict m new.csv";
    folder.run(&format!("{TAUGHT} -k 3 --save-model m"));
    let expected = "x,y,cluster,known_label\n40,5,1,\"A\nda\"\n0,0,0,Bo\n10,-60,2,\n";
    assert_eq!(folder.run(predict).rows, expected);
    folder.assert_refuses(&format!("{predict} -o m.known"), "same file as an input");

    let names = folder.read("m.known");
    for damaged in [
        names.replace("model: ", "model: 1"),
        names.replace("1,Bo\n", ""),
    ] {
        folder.write("m.known", damaged);
        folder.assert_refuses(predict, "m.known: these are not the known labels");
    }
    // The file that is left over says nothing of a model without labels.
    folder.run("cluster in.csv --save-model m");
    assert_eq!(folder.run(predict).labels(), [1, 0, 2]);
}

#[test]
fn labels_that_are_numbers_are_the_models_own_and_fit_in_ply() {
    let folder = Folder::with_input(taught_table(&[(2, "70"), (62, "5")]));
    folder.run(&format!("{TAUGHT} -k 3 --save-model m -o out.ply"));
    let read_back = folder.run("cluster out.ply -k 1");
    assert_eq!(read_back.group_endings(7), ["0,70,0", "1,5,0", "2,-1,0"]);
    std::fs::remove_file(folder.path("m.known")).unwrap();
    let run = folder.run("predict m in.csv -c x,y");
    run.assert_says("warning: there is no m.known");
    assert_eq!(run.group_endings(4), ["0,70", "1,5", "2,"]);

    folder.write("in.csv", taught_table(&[(2, "Ada")]));
    let run = folder.run(&format!("{TAUGHT} -o out.ply"));
    run.assert_says("leaves out the clusters' known labels");
}

#[test]
fn labels_follow_lasting_ids() {
    let table = taught_table(&[(2, "Ada"), (62, "Bo"), (122, "Cy")]);
    let folder = Folder::with_input(&table);
    folder.run("cluster in.csv --save-model m");
    let mut lines = Vec::from_iter(table.lines());
    lines[1..].reverse();
    folder.write("in.csv", lines.join("\n"));
    let run = folder.run(&format!("{TAUGHT} --keep-ids m --save-model m"));
    assert_eq!(run.group_endings(4), ["2,Cy", "1,Bo", "0,Ada"]);
    assert_eq!(folder.run("predict m in.csv").rows, run.rows);
}
