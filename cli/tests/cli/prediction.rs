use std::fs;

use crate::support::*;

fn folder_with_model() -> Folder {
    let folder = Folder::with_input(clean_table());
    folder.run("cluster in.csv --save-model model");
    folder
}

#[test]
fn new_rows_join_the_nearest_cluster_or_none() {
    let folder = folder_with_model();
    assert_eq!(folder.run("predict model in.csv").labels(), group_labels());
    folder.write("new.csv", "y;name;x\n-60,1;a;10\n0,1;b;0\n5;c;900\n");
    let run = folder.run("predict model new.csv -c x,y --plot p.svg");
    let expected = "y;name;x;cluster\n-60,1;a;10;2\n0,1;b;0;0\n5;c;900;1\n";
    assert_eq!(run.rows, expected);
    assert!(folder.read("p.svg").contains("3 clusters in 3 rows"));
    let run = folder.run("predict model new.csv -c x,y --noise");
    assert_eq!(run.labels(), [2, 0, -1]);
    let run = folder.run("predict model new.csv -c x,y --noise --membership-strengths");
    assert!(run
        .rows
        .starts_with("y;name;x;cluster;membership_strength\n"));
    assert!(
        run.rows.contains(";0;0;1\n") && run.rows.ends_with(";900;-1;0\n"),
        "{}",
        run.rows
    );
}

#[test]
fn the_saved_model_is_the_librarys_own() {
    let bytes = fs::read(folder_with_model().path("model")).unwrap();
    let model = dhc::Model::open(&bytes).unwrap();
    let mut labels = [9; 3];
    let centres = dhc::Points::from_f64(CENTRES.as_flattened(), 2);
    (model.predict(centres, dhc::FarPoints::Noise, &mut labels)).unwrap();
    assert_eq!(labels, [0, 1, 2]);
}

#[test]
fn a_long_file_keeps_its_order_and_its_line_numbers() {
    let folder = folder_with_model();
    folder.write(
        "new.csv",
        "0,0\n40,5\n10,-60\n".repeat(7000) + "NA,1\n40,5\n",
    );
    folder.assert_refuses("predict model new.csv", "line 21001, column 1");
    let run = folder.run("predict model new.csv --skip-invalid");
    assert_eq!(run.labels(), [[0, 1, 2].repeat(7000), vec![-1, 1]].concat());
}

#[test]
fn a_row_that_the_metric_cannot_place_is_named_or_skipped() {
    let folder = Folder::with_input(clean_table());
    folder.run("cluster in.csv -c y,x --metric haversine --save-model model");
    folder.write("new.csv", "0,0\n".repeat(20_000) + "95,0\n5,40\n");
    folder.assert_refuses("predict model new.csv", "line 20001: column 1 is not a");
    folder.assert_refuses("predict model new.csv --noise", "line 20001");
    let run = folder.run("predict model new.csv --skip-invalid");
    assert_eq!(run.labels()[19_999..], [0, -1, 1]);
}

#[test]
fn only_a_model_of_the_first_release_takes_row_names_for_a_coordinate() {
    let text = ",x\n0,0.5\n1,0.25\n2,0.75\n3,90.5\n4,90.25\n5,90.75\n";
    let folder = Folder::with_input(text);
    // Saved by `dhc cluster in.csv -k 2 --save-model` of release 0.1.0.
    folder.write("old", include_bytes!("../fixtures/v1-row-names.dhc"));
    let run = folder.run("predict old in.csv");
    assert_eq!(run.labels(), [0, 0, 0, 1, 1, 1]);
    run.assert_says("the model has 2 columns, so this run also uses column 1");
    folder.run("cluster in.csv --columns 1,2 --save-model new");
    folder.assert_refuses(
        "predict new in.csv",
        "fitted on 2 columns but in.csv gives 1",
    );
}

#[test]
fn a_wrong_model_or_table_is_explained() {
    let folder = folder_with_model();
    let mismatch = "model was fitted on 2 columns but in.csv gives 1 (x)";
    folder.assert_refuses("predict model in.csv -c x", mismatch);
    folder.assert_refuses("predict in.csv model", "in.csv: this is not a model");
    folder.assert_refuses("predict model in.csv -o model", "same file as an input");
    let bytes = fs::read(folder.path("model")).unwrap();
    folder.write("model", &bytes[..bytes.len() - 1]);
    folder.assert_refuses("predict model in.csv", "it is damaged");
}
