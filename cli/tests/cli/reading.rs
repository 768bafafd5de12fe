use std::io::Write;

use flate2::{write::GzEncoder, Compression};

use crate::support::*;

fn named_table() -> String {
    table("name,x,y", |i, [x, y]| format!("café{i},{x:.4},{y:.4}"))
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_way_of_saving_a_table_gives_the_same_labels() {
    let clean = named_table();
    let semicolons = clean.replace(',', ";");
    let quoted = clean.replace(',', "\",\"").replace('\n', "\"\n\"");
    let texts = [
        ("semicolons", semicolons.clone()),
        ("decimal commas", semicolons.replace('.', ",")),
        ("tabs", clean.replace(',', "\t")),
        ("pipes", clean.replace(',', "|")),
        ("spaces", clean.replace(',', "   ")),
        ("padding", clean.replace(',', " , ")),
        ("no header", clean.replace("name,x,y\n", "")),
        ("title", format!("Survey, 2024\n\n{clean}")),
        ("comments", clean.replace("café7", "# it's \"odd\ncafé7")),
        ("blank lines", clean.replace('\n', "\n\n")),
        ("quotes", format!("\"{}", &quoted[..quoted.len() - 1])),
        ("byte-order mark", format!("\u{feff}{clean}")),
        ("CRLF", clean.replace('\n', "\r\n")),
        ("CR", clean.replace('\n', "\r")),
    ];
    let utf16 = format!("\u{feff}{clean}");
    let utf16: Vec<u8> = utf16.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let binaries = [
        ("Windows-1252", clean.chars().map(|c| c as u8).collect()),
        ("gzip", gzip(clean.as_bytes())),
        ("gzip of UTF-16", gzip(&utf16)),
        ("UTF-16", utf16),
    ];
    let texts = texts.map(|(way, text)| (way, text.into_bytes()));
    for (way, bytes) in texts.into_iter().chain(binaries) {
        let run = Folder::with_input(bytes).run("cluster in.csv");
        assert_eq!(run.labels(), group_labels(), "{way}");
        assert!(!run.summary.contains("warning"), "{way}: {}", run.summary);
    }
}

#[test]
fn standard_input_is_read_like_a_file() {
    let folder = Folder::with_input(named_table());
    let piped = folder.run_with_stdin("cluster -", &gzip(named_table().as_bytes()));
    assert_eq!(piped.rows, folder.run("cluster in.csv").rows);
}

#[test]
fn the_summary_says_how_the_file_was_read() {
    let text = format!("Survey\n{}# end\n", named_table());
    let run = Folder::with_input(text).run("cluster in.csv");
    let expected = "\
read      180 rows, comma-separated, header on line 2
skipped   lines 1, 183 (title, comment or empty cells)
used      x, y
carried   name
found     3 clusters in 180 rows
sizes     0: 60, 1: 60, 2: 60
";
    assert_eq!(run.summary, expected);
}

#[test]
fn a_row_number_is_warned_of_even_when_quiet_and_can_be_left_out() {
    let folder = Folder::with_input(table(",x,y", |i, [x, y]| format!("{i},{x},{y}")));
    let warning =
        "warning: column 1 looks like a row number but is used; leave it out with --ignore 1\n";
    assert_eq!(folder.run("cluster in.csv --quiet").summary, warning);
    for flags in ["--ignore 1", "--columns x,y", "-c 2-3", "-c Y -c X"] {
        let run = folder.run(&format!("cluster in.csv --quiet {flags}"));
        assert_eq!((run.labels(), &*run.summary), (group_labels(), ""));
    }
}

#[test]
fn missing_and_bad_cells_stop_the_run_unless_they_are_to_be_skipped() {
    let folder = Folder::with_input(clean_table() + "1,NA\nabout 2,3\n");
    let message = "in.csv: line 182, column 2 (y): \"NA\" is missing";
    folder.assert_refuses("cluster in.csv", message);
    let run = folder.run("cluster in.csv --skip-invalid");
    assert_eq!(run.labels(), [group_labels(), vec![-1, -1]].concat());
    assert!(run.rows.ends_with("1,NA,-1\nabout 2,3,-1\n"));
    run.assert_says("3 clusters in 182 rows, 2 labelled -1");
}

#[test]
fn format_flags_settle_an_ambiguous_file() {
    let thousands = |i: usize| format!("\"{},{:03}\"", 1 + 8 * (i / GROUP_SIZE), i % GROUP_SIZE);
    let folder = Folder::with_input(table("junk\nx\nmm", |i, _| thousands(i)));
    let layout = "cluster in.csv --skip-lines 1 --header-lines 2 --separator comma -k 3";
    folder.assert_refuses(layout, "line 4, column 1 (x): the comma in \"1,000\"");
    let run = folder.run(&format!("{layout} --decimal point"));
    assert!(run.rows.starts_with("x,cluster\nmm,\n\"1,000\",0\n"));
    assert_eq!(run.labels(), group_labels());
}

#[test]
fn a_file_without_points_is_an_error() {
    Folder::with_input("").assert_refuses("cluster in.csv", "in.csv: is empty");
    let folder = Folder::with_input("x,y\n");
    folder.assert_refuses("cluster in.csv", "in.csv: has no rows");
    folder.assert_refuses("cluster other.csv", "other.csv: cannot be read");
}
