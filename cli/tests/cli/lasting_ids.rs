use crate::support::*;

const GROUPS: [[f64; 2]; 4] = [[0.0, 0.0], [40.0, 5.0], [10.0, -60.0], [-50.0, 30.0]];

/// Clusters these groups, moved by `shift`, and returns the number that each is given.
fn day(folder: &Folder, groups: &[usize], shift: f64, flags: &str) -> Vec<i32> {
    let points = discs(
        &Vec::from_iter(groups.iter().map(|&g| GROUPS[g])),
        GROUP_SIZE,
    );
    let rows = points.iter().map(|[x, y]| format!("{},{y}\n", x + shift));
    folder.write("in.csv", String::from_iter(rows));
    let labels = folder.run(&format!("cluster in.csv {flags}")).labels();
    labels.into_iter().step_by(GROUP_SIZE).collect()
}

#[test]
fn ids_last_from_day_to_day_and_are_never_given_twice() {
    let folder = Folder::with_input("");
    assert_eq!(day(&folder, &[0, 1, 2], 0.0, "--save-model m"), [0, 1, 2]);
    assert_eq!(folder.file_names(), ["in.csv", "m"]);
    let again = "--keep-ids m --save-model m";
    assert_eq!(day(&folder, &[1, 0], 0.1, again), [1, 0]);
    let flags = format!("{again} --cluster-table t.csv");
    assert_eq!(day(&folder, &[3, 1], 0.2, &flags), [3, 1]);
    let table = folder.read("t.csv");
    assert!(Vec::from_iter(table.lines().skip(1).map(|line| &line[..5])) == ["1,60,", "3,60,"]);
    assert_eq!(folder.run("predict m in.csv").labels()[59..61], [3, 1]);
    (folder.run("cluster in.csv --keep-ids m")).assert_says("ids       2 kept, 0 new, 0 gone\n");

    assert_eq!(day(&folder, &[3, 1], 9.0, "--keep-ids m"), [4, 5]);
    assert_eq!(
        day(&folder, &[3, 1], 9.0, "--keep-ids m --max-move 12"),
        [3, 1]
    );

    // A fresh start does not inherit the ids that were beside the old model.
    day(&folder, &[3, 1], 0.0, "--save-model m");
    assert_eq!(folder.run("predict m in.csv").labels()[59..61], [0, 1]);
}

#[test]
fn ids_go_on_from_the_files_of_release_0_2() {
    let folder = Folder::with_input("-50,30\n0.5,0\n10,-60.5\n0,9\n");
    // Its clusters are the groups 3, 0 and 2, with those ids. The ids 1 and 4 have gone.
    folder.write("m", include_bytes!("../fixtures/v2-third-day.dhc"));
    folder.write("m.ids", include_bytes!("../fixtures/v2-third-day.dhc.ids"));
    assert_eq!(folder.run("predict m in.csv").labels(), [3, 0, 2, 0]);
    assert_eq!(
        folder.run("predict m in.csv --noise").labels(),
        [3, 0, 2, -1]
    );
    let again = "--keep-ids m --save-model m";
    assert_eq!(day(&folder, &[2, 1, 3], 0.1, again), [2, 5, 3]);
    assert_eq!(day(&folder, &[0, 1], 0.2, again), [0, 5]);
}

#[test]
fn ids_and_strengths_go_on_from_the_files_of_release_0_3() {
    let folder = Folder::with_input("-50,30\n0.5,0\n10,-61.4\n0,9\n");
    // Its clusters and ids are as in the files of 0.2.0.
    folder.write("m", include_bytes!("../fixtures/v3-third-day.dhc"));
    folder.write("m.ids", include_bytes!("../fixtures/v3-third-day.dhc.ids"));
    for (flags, far_row) in [("", "0,9,0,0.022059394"), (" --noise", "0,9,-1,0")] {
        let run = folder.run(&format!("predict m in.csv --membership-strengths{flags}"));
        let rows = ["-50,30,3,1", "0.5,0,0,1", "10,-61.4,2,0.31657648", far_row];
        assert_eq!(Vec::from_iter(run.rows.lines()), rows);
    }
    let again = "--keep-ids m --save-model m";
    assert_eq!(day(&folder, &[2, 1, 3], 0.1, again), [2, 5, 3]);
    assert_eq!(day(&folder, &[0, 1], 0.2, again), [0, 5]);
}

#[test]
fn a_previous_model_that_does_not_fit_is_explained() {
    let folder = Folder::with_input(clean_table());
    folder.run("cluster in.csv --save-model a");
    folder.run("cluster in.csv -k 2 --keep-ids a --save-model b");
    for (flags, message) in [
        ("--metric cosine", "pass --metric euclidean"),
        ("-c x", "b was fitted on 2 columns but in.csv gives 1"),
        ("-o b", "same file as an input"),
        ("-o b.ids", "same file as an input"),
    ] {
        folder.assert_refuses(&format!("cluster in.csv --keep-ids b {flags}"), message);
    }
    folder.write("a.ids", folder.read("b.ids"));
    folder.assert_refuses(
        "predict a in.csv",
        "a.ids: these are not the ids of that model",
    );
}

const DAILY: &str = "--keep-ids m --save-model m";

#[test]
fn an_id_comes_back_after_a_short_absence_but_not_after_a_long_one() {
    for (days_away, id, changes) in [
        (3, 1, "2 kept, 0 new, 0 gone, 1 back\n"),
        (15, 3, "2 kept, 1 new, 0 gone\n"),
    ] {
        let folder = Folder::with_input("");
        day(&folder, &[0, 1, 2], 0.0, "--save-model m");
        for _ in 0..days_away {
            assert_eq!(day(&folder, &[0, 2], 0.1, DAILY), [0, 2]);
        }
        assert_eq!(day(&folder, &[1, 2, 0], 0.2, "--keep-ids m"), [id, 2, 0]);
        (folder.run("cluster in.csv --keep-ids m")).assert_says(changes);
    }
}

#[test]
fn ids_outlast_a_merge_that_parts_again() {
    let folder = Folder::with_input(clean_table());
    folder.run("cluster in.csv --save-model m");
    let merged = folder.run(&format!("cluster in.csv -k 1 {DAILY}"));
    merged.assert_says("1 kept, 0 new, 2 gone\n");
    let parted = folder.run(&format!("cluster in.csv {DAILY}"));
    parted.assert_says("1 kept, 0 new, 0 gone, 2 back\n");
    assert_eq!(parted.labels(), group_labels());
}

#[test]
fn a_damaged_memory_is_refused() {
    let folder = Folder::with_input(clean_table());
    folder.run("cluster in.csv --save-model m");
    folder.run(&format!("cluster in.csv {DAILY}"));
    let ids = folder.read("m.ids");
    // The first is no longer base64, and the second no longer a memory.
    for lost in [2, 9] {
        folder.write("m.ids", &ids[..ids.len() - lost]);
        folder.assert_refuses(
            "cluster in.csv --keep-ids m",
            "m.ids: these are not the ids",
        );
    }
}
