use crate::support::*;

fn named_table() -> String {
    table("name,x,y", |i, [x, y]| format!("café{i},{x:.4},{y:.4}"))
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
    let (head, tail) = clean.as_bytes().split_at(1001);
    let binaries = [
        ("Windows-1252", clean.chars().map(|c| c as u8).collect()),
        ("gzip", gzip(clean.as_bytes())),
        ("gzip of UTF-16", gzip(&utf16)),
        (
            "padded gzip",
            [gzip(clean.as_bytes()), vec![0; 20_000]].concat(),
        ),
        (
            "joined gzips",
            [gzip(head), vec![0; 3], gzip(tail)].concat(),
        ),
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
    let folder = Folder::with_input(table("n,x,y", |i, [x, y]| format!("{i},{x},{y}")));
    let warning =
        "warning: column 1 (n) looks like a row number but is used; leave it out with --ignore n\n";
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

#[test]
fn row_names_are_carried_and_not_clustered() {
    // Shuffled, and far larger than the coordinates.
    let name = |i: usize| i * 7919 % 180 * 1000;
    for (header, separator, quote) in [
        (",x,y", ",", ""),
        ("\"\",\"x\",\"y\"", ",", "\""),
        ("Unnamed: 0,x,y", ",", ""),
        (",0,1", ",", ""),
        ("\tx\ty", "\t", ""),
        ("\"x\" \"y\"", " ", "\""),
        ("x y", " ", ""),
        ("x;y", ";", ""),
    ] {
        let text = table(header, |i, [x, y]| {
            format!("{quote}{}{quote}{separator}{x}{separator}{y}", name(i))
        });
        let run = Folder::with_input(&text).run("cluster in.csv");
        assert_eq!(run.labels(), group_labels(), "{header}");
        let first_row = text.lines().nth(1).unwrap();
        let start = format!("{header}{separator}cluster\n{first_row}{separator}0\n");
        assert!(run.rows.starts_with(&start), "{header}");
        run.assert_says("row names\n");
        assert!(!run.summary.contains("warning"), "{}", run.summary);
    }
}

#[test]
fn a_count_of_rows_is_checked_and_passed_over() {
    let scan = table("180", |i, [x, y]| format!("{x} {y} 0 {}", i % 7 * 500));
    let folder = Folder::with_input(&scan[..scan.trim_end().rfind('\n').unwrap()]);
    folder.assert_refuses("cluster in.csv", "line 1 announces 180 rows but 179 follow");
    folder.write("scans.pts", scan.repeat(2));
    let run = folder.run("cluster scans.pts");
    assert_eq!(run.labels(), group_labels().repeat(2));
    run.assert_says("lines 1, 182 (title, comment, count of rows or empty cells)");
    run.assert_says("used      columns 1, 2, 3\n");
}

#[test]
fn formats_that_are_not_read_are_refused_by_name() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let npz = [&b"PK\x03\x04"[..], &[0; 22], b"\x05\0\0\0a.npy"].concat();
    let packed = gzip(clean_table().as_bytes());
    for (bytes, message) in [
        (
            b"v 1 2 3\nv 4 5 6\nf 1 2 1\n".to_vec(),
            "this is a Wavefront OBJ model",
        ),
        (
            b"0 1:0.5 2:3\n1 2:4\n".to_vec(),
            "libsvm format, which dhc does not read; load it",
        ),
        (gzip(b"[1, 2, 3]\n[4, 5, 6]\n"), "this is JSON lines"),
        (utf16("\u{feff}[{\"x\": 1, \"y\": 2}]"), "this is JSON,"),
        (b"{\"type\": \"Feature\"}".to_vec(), "this is GeoJSON"),
        (b"PK\x03\x04".to_vec(), "a spreadsheet or zip archive; save"),
        (b"BZh11AY&SY\x01\x02".to_vec(), "compressed with bzip2"),
        (b"BZh91AY&SY\x01\x02".to_vec(), "compressed with bzip2"),
        (
            b"BZh5\x17rE8P\x90\0\0\0\0".to_vec(),
            "compressed with bzip2",
        ),
        (b"7z\xbc\xaf\x27\x1c\0".to_vec(), "a 7-Zip archive; unpack"),
        (npz, "a NumPy .npz archive; unzip it"),
        (packed[..packed.len() - 9].to_vec(), "damaged or cut short"),
        (
            [&packed[..], b"\0\0more rows than these"].concat(),
            "damaged or cut short",
        ),
    ] {
        Folder::with_input(bytes).assert_refuses("cluster in.csv", message);
    }
    let run = Folder::with_input("v 1 2 3\n").run("cluster in.csv --separator space");
    assert_eq!(run.rows, "v 1 2 3 0\n");
    run.assert_says("warning: this looks like a Wavefront OBJ model");
}

#[test]
fn gaps_in_a_column_that_nobody_chose_suggest_leaving_it_out() {
    let age = |i: usize| if i < 10 { "5" } else { "" };
    let folder = Folder::with_input(table("x,y,age", |i, [x, y]| format!("{x},{y},{}", age(i))));
    let advice =
        "only 10 of 180 rows have a number there, so leave the column out with --ignore age\n";
    folder.assert_refuses("cluster in.csv", advice);
    folder.assert_refuses("cluster in.csv -c x,age", "or pass --skip-invalid");
}
