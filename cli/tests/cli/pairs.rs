//! The files of `--pairs`.

use crate::support::*;

const BY_NAME: &str = " --row-names name";

fn with_pairs(pairs: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::with_input(taught_table(&[]));
    folder.write("p.csv", pairs);
    folder
}

/// The pairs tie the first group to the third, and part it from the second.
#[track_caller]
fn assert_teaches(pairs: impl AsRef<[u8]>, flags: &str) {
    let shown = String::from_utf8_lossy(pairs.as_ref()).into_owned();
    let run = with_pairs(pairs).run(&format!("cluster in.csv --pairs p.csv{flags}"));
    assert_eq!(run.group_endings(4), ["0", "1", "0"], "{shown}");
    assert!(
        run.summary.contains("pairs     1 same, 1 different"),
        "{shown}"
    );
}

#[test]
fn every_spelling_of_an_answer_is_understood() {
    for (same, different) in [
        ("same", "different"),
        ("Yes", "NO"),
        ("y", "n"),
        ("must", "cannot"),
        ("must-link", "Cannot link"),
        ("TRUE", "False"),
        ("1", "0"),
        ("1.0", "0.0"),
    ] {
        assert_teaches(format!("1,180,{same}\n60,61,{different}\n5,70,\n"), "");
    }
}

#[test]
fn a_file_as_people_save_it_gives_the_same_clusters() {
    for pairs in [
        "\u{feff}a;b;verdict\r\n1;180;same\r\n60;61;different\r\n;;\r\n\r\n",
        "1\t180\tsame\r5\t70\r60\t61\tdifferent",
        "1 180  same\n# 2 3 different\n60 61 different\n",
        "\"1\", \"180\", \"same\"\n60 , 61 , different\n",
        "sep=;\nRound 2;;\n\ni;j;must_link\n1;180;1\n60;61;0\n",
        "1,180,same,\"sure, I think\",7\n60,61,different,,8\n",
        ",a,b,same\n0,1.0,180.0,True\n1,60.0,61.0,False\n2,3.0,4.0,NA\n",
        "no,Answer,row_b,row_a,checked\n1,same,180,1,no\n2,different,61,60,yes\n",
        ",same,1,180\n,different,60,61\n",
        "a,b,answer\n1,180,same\na,b,answer\n60,61,different\n",
    ] {
        assert_teaches(pairs, "");
    }
    let clean = "1,180,same\n60,61,different\n";
    let wide = format!("\u{feff}{clean}");
    assert_teaches(
        Vec::from_iter(wide.encode_utf16().flat_map(u16::to_le_bytes)),
        "",
    );
    assert_teaches(gzip(clean.as_bytes()), "");
}

#[test]
fn rows_may_go_by_name() {
    assert_teaches("p1,p180,same\np60,p61,different\n", BY_NAME);
    assert_teaches("one;other;same\np1;p180;yes\np60;p61;no\n", BY_NAME);
}

#[test]
fn names_and_labels_that_look_alike_are_alike() {
    let folder = with_pairs("Zoe\u{308}\u{a0}B,p180,same\n");
    let table = taught_table(&[(61, "é"), (62, "e\u{301}"), (179, "x")]);
    folder.write("in.csv", table.replace("\np1,", "\nZoë B,"));
    let run = folder.run(&format!(
        "cluster in.csv --known-labels who --pairs p.csv{BY_NAME}"
    ));
    assert_eq!(run.group_endings(4), ["0,x", "1,é", "0,x"]);
    run.assert_says("2 labels on 3 rows");
}

#[test]
fn several_files_and_labels_add_up() {
    let folder = with_pairs("1,180,same\n5,6,\n");
    folder.write("in.csv", taught_table(&[(130, "Ada")]));
    folder.write("none.csv", "a,b,verdict\n");
    let command = "cluster in.csv --known-labels who --pairs p.csv --pairs none.csv --pairs -";
    let run = folder.run_with_stdin(command, b"60,61,no\n");
    assert_eq!(run.group_endings(4), ["0,Ada", "1,", "0,Ada"]);
    run.assert_says(
        "pairs     1 same, 1 different, 1 not answered\nwarning: none.csv has no answers",
    );
}

#[test]
fn a_bad_or_doubtful_pair_is_named() {
    for (pairs, flags, message) in [
        ("0,5,same", "", "line 1, column 1: there is no row 0; the table has 180 rows, counted from 1"),
        ("1,2,same\n\n3,181,no", "", "line 3, column 2: there is no row 181"),
        ("1x,2,same\n3,4,same", "", "line 1, column 1: \"1x\" is not the number"),
        ("1.000,2,same\n3,4,same", "", "line 1, column 1: \"1.000\" is not the number"),
        ("p1,p2,same", "", "line 1, column 1: \"p1\" is not the number of a row; if it is a name, pass --row-names"),
        ("q1,q2,same\np3,p4,same", BY_NAME, "line 1, column 1: no row has \"q1\""),
        ("1,2,same\n3,,same", "", "line 2, column 2: the cell is empty"),
        (",2,same\n3,4,same", "", "line 1, column 1: the cell is empty"),
        ("1,2,same\n#REF!,4,same", "", "line 2, column 1: \"#REF!\" is not the number"),
        ("a,b,c\np1,p2,", "", "line 2, column 1: \"p1\" is not the number"),
        ("1,2,smae\n3,4,same", "", "line 1, column 3: \"smae\" is not an answer"),
        ("1,2,\"same\n3,4,no", "", "line 1, column 3: the quote"),
        ("a,b,answer\n1,2,,same", "", "line 2: \"same\" is past the last column"),
        ("4,4,different", "", "line 1: a row cannot be different from itself"),
        ("1,2\n3,4", "", "a pair needs two rows and an answer"),
        ("7,2,3,same", "", "columns 1, 2, 3 could each hold rows"),
        ("1,2,same,no", "", "columns 3, 4 could each hold the answers"),
        ("a,b,verdict,seen\n1,2,,yes", "", "columns 3, 4 could each hold the answers"),
        ("name_a,name_b,answer\n1,2,same", "", "name_a and name_b are the names of rows"),
        ("row_a,row_b,answer\n1,2,same", BY_NAME, "row_a and row_b are the numbers of rows"),
    ] {
        let command = format!("cluster in.csv --pairs p.csv{flags}");
        with_pairs(pairs).assert_refuses(&command, &format!("p.csv: {message}"));
    }
}

#[test]
fn names_have_to_tell_the_rows_apart() {
    for (table, message) in [
        (
            "n,x\na,1\nb,2\na,3\n",
            "line 4, column 1 (n): \"a\" is also in line 2",
        ),
        ("n,x\na,1\n,2\n", "line 3, column 1 (n): the cell is empty"),
    ] {
        Folder::with_input(table).assert_refuses("cluster in.csv --row-names n", message);
    }
}

#[test]
fn an_index_of_other_numbers_is_used_only_when_asked_for() {
    let folder = with_pairs("60,179,same\n1,61,different\n");
    folder.write(
        "in.csv",
        table(",x,y", |index, [x, y]| format!("{index},{x},{y}")),
    );
    let by_index = folder.run("cluster in.csv --pairs p.csv --row-names 1");
    assert_eq!(by_index.group_endings(3), ["0", "1", "1"]);
    assert!(
        !by_index.summary.contains("warning"),
        "{}",
        by_index.summary
    );
    let by_number = folder.run("cluster in.csv --pairs p.csv");
    assert_eq!(by_number.group_endings(3), ["0", "1", "0"]);
    by_number.assert_says("pass --row-names 1 if those are meant");
}
