//! The other levels, and a range for the count.

use crate::support::*;

/// Two families of three groups.
fn nested() -> Folder {
    let centres = [0.0, 500.0].map(|x| [[x, 0.0], [x + 8.0, 0.0], [x, 8.0]]);
    let rows = discs(&centres.concat(), 40).into_iter();
    Folder::with_input(rows.map(|[x, y]| format!("{x},{y}\n")).collect::<String>())
}

#[test]
fn the_summary_names_a_level_that_can_be_taken() {
    let folder = nested();
    let count = |flags: &str| {
        let labels = folder
            .run(format!("cluster in.csv {flags}").trim())
            .labels();
        labels.into_iter().max().unwrap() + 1
    };
    (folder.run("cluster in.csv")).assert_says("; --level 1 has 2 clusters (0.");
    (folder.run("cluster in.csv --level 1")).assert_says("; --level 0 has 6 clusters (0.");
    assert_eq!([count(""), count("--level 1")], [6, 2]);
    assert_eq!(count("--min-clusters 2 --max-clusters 5"), 2);
    assert_eq!(count("--min-clusters 3"), 6);
    folder.assert_refuses("cluster in.csv --level 5", "no such --level");
}

#[test]
fn lack_of_room_gives_a_warning() {
    let pair = |index: usize| format!("{},10\n{},10\n", 100 * index, 100 * index + 1);
    let folder =
        Folder::with_input("x,w\n0.5,1\n".to_owned() + &(0..300).map(pair).collect::<String>());
    let run = folder.run("cluster in.csv --weights w --quiet");
    run.assert_says("warning: more groups stand apart than the fit has room for");
}
