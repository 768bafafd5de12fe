//! Files that are too large in one way or another.

use crate::support::*;

fn wide_rows(columns: usize) -> String {
    ["1.5,", "2.5,"]
        .map(|cell| cell.repeat(columns - 1) + "0\n")
        .concat()
}

#[test]
fn the_limit_on_columns_is_exact() {
    let folder = Folder::with_input(wide_rows(100_000));
    assert_eq!(
        folder.run("cluster in.csv -c 1,100000 -k 2").labels(),
        [0, 1]
    );
    folder.write("in.csv", wide_rows(100_001));
    folder.assert_refuses("cluster in.csv", "has more than 100000 columns");
    folder.write("in.csv", "1,2\n".repeat(2000) + &wide_rows(100_001));
    folder.assert_refuses("cluster in.csv", "line 2001: has more than 100000 columns");
}

/// Other systems do not enforce the limit.
#[cfg(target_os = "linux")]
#[test]
fn under_a_memory_cap_a_huge_file_gets_a_plain_refusal() {
    let gigabyte_of =
        |text: &str| gzip(text.repeat(1_000_000 / text.len()).as_bytes()).repeat(1000);
    for (file, message) in [
        (gigabyte_of("1,"), "has a line longer than 16.0 MB"),
        (
            gzip("1,".repeat(7_000_000).as_bytes()),
            "has more than 100000 columns",
        ),
        (gigabyte_of("1,2\n"), "out of memory"),
    ] {
        let folder = Folder::with_input(file);
        let output = folder.shell("ulimit -v 100000; dhc cluster in.csv -o out.csv");
        let said = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1), "{said}");
        assert!(
            said.contains(message) && said.lines().count() == 1,
            "{said}"
        );
        assert_eq!(folder.file_names(), ["in.csv"]);
    }
}
