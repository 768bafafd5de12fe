use std::fs::File;
use std::io::{read_to_string, Read};

use flate2::read::GzDecoder;

use crate::support::*;

#[test]
fn a_file_gets_what_standard_output_would() {
    let folder = Folder::with_input(clean_table());
    let expected = folder.run("cluster in.csv -o -").rows;
    assert_eq!(folder.run("cluster in.csv -o out.csv").rows, "");
    assert_eq!(folder.read("out.csv"), expected);
    folder.run("cluster in.csv -o out.csv.gz");
    let packed = File::open(folder.path("out.csv.gz")).unwrap();
    assert_eq!(read_to_string(GzDecoder::new(packed)).unwrap(), expected);
    assert_eq!(folder.file_names(), ["in.csv", "out.csv", "out.csv.gz"]);
}

#[test]
fn a_failed_run_changes_no_file() {
    let folder = Folder::with_input(clean_table());
    folder.write("old.csv", "before");
    for (flags, message) in [
        ("-o old.csv --plot p.svg -k 999", "fewer distinct points"),
        ("-o old.csv --plot nowhere/p.svg", "cannot write nowhere"),
        ("-o ./in.csv", "is the same file as an input"),
        ("-o new --save-model new", "is the same file as --output"),
        ("-o .", "cannot write ."),
        ("-o new/", "that names a folder"),
        ("--save-model new/.", "that names a folder"),
    ] {
        folder.assert_refuses(&format!("cluster in.csv {flags}"), message);
        assert_eq!(folder.file_names(), ["in.csv", "old.csv"]);
        assert_eq!(folder.read("in.csv"), clean_table());
        assert_eq!(folder.read("old.csv"), "before");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly_and_keeps_the_plot() {
    // Far more than a pipe holds, so the program is still writing when the pipe closes.
    let padding = "a".repeat(10_000);
    let folder = Folder::with_input(table("x,y,n", |_, [x, y]| format!("{x},{y},{padding}")));
    let mut child = (folder.command("cluster in.csv -q --plot p.svg").spawn()).unwrap();
    let mut start = [0; 13];
    child.stdout.take().unwrap().read_exact(&mut start).unwrap();
    assert_eq!(&start, b"x,y,n,cluster");
    let run = Run::succeeded(child.wait_with_output().unwrap());
    assert_eq!(run.summary, "");
    assert!(folder.read("p.svg").ends_with("</svg>\n"));
}

#[test]
fn formulas_are_defused_unless_they_are_to_be_kept() {
    let folder = Folder::with_input("note,x\n=1+1,-1.5\n");
    let run = folder.run("cluster in.csv");
    assert_eq!(run.rows, "note,x,cluster\n'=1+1,-1.5,0\n");
    run.assert_says("an apostrophe is put before 1 cell");
    let run = folder.run("cluster in.csv --keep-formulas --quiet");
    assert_eq!(run.rows, "note,x,cluster\n=1+1,-1.5,0\n");
    assert_eq!(run.summary, "");
}

#[test]
fn the_plot_has_a_dot_for_each_row_in_its_clusters_colour() {
    let folder = Folder::with_input(table("a<b,y,z", |_, [x, y]| format!("{x},{y},{}", x - y)));
    for (columns, axis_title) in [
        ("1,2", ">a&lt;b<"),
        ("1-3", ">principal component 2 ("),
        ("3", ">row<"),
    ] {
        folder.run(&format!("cluster in.csv -k 3 -c {columns} --plot p.svg"));
        let svg = folder.read("p.svg");
        let clusters = svg.lines().filter(|line| line.contains("class=\"cluster"));
        let dots: Vec<usize> = clusters.map(|path| path.matches("h0").count()).collect();
        assert_eq!(dots, [GROUP_SIZE; 3]);
        assert!(svg.contains(axis_title), "{columns}");
    }
}
