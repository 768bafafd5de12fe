//! `--questions`, and answering them.

use crate::support::*;

/// Twelve discs, of which those of each three are one class.
fn nested(name: impl Fn(usize) -> String) -> String {
    let centres = (0..12).map(|i| [f64::from(i / 3 * 100 + i % 3 * 6), f64::from(i % 2)]);
    let points = discs(&Vec::from_iter(centres), 30).into_iter().enumerate();
    let rows = points.map(|(row, [x, y])| format!("{x:.3},{y:.3},{}\n", name(row + 1)));
    "x,y,name\n".to_owned() + &String::from_iter(rows)
}

fn asked_rows(questions: &str) -> Vec<[usize; 2]> {
    let rows = |line: &str| {
        let mut cells = line
            .split(',')
            .map(|cell| cell.trim_matches(|c: char| !c.is_numeric()));
        [(); 2].map(|()| cells.next().unwrap().parse().unwrap())
    };
    questions.lines().skip(1).map(rows).collect()
}

#[test]
fn answers_typed_at_the_end_of_each_line_are_kept() {
    for (flags, heads) in [("", "row_a,row_b"), (" --row-names name", "name_a,name_b")] {
        let folder = Folder::with_input(nested(|row| format!("=p{row}")));
        let run = folder.run(&format!("cluster in.csv --questions q.csv{flags}"));
        run.assert_says("questions 5 written to q.csv\n");
        let questions = folder.read("q.csv");
        assert!(
            !questions.contains(",=") && !questions.contains("\n="),
            "{questions}"
        );
        let mut lines = questions.lines();
        let mut answered = format!("{heads},about_a,about_b,answer");
        assert_eq!(lines.next(), Some(&*answered));
        let asked = asked_rows(&questions);
        let is_same = |[a, b]: [usize; 2]| (a - 1) / 90 == (b - 1) / 90;
        for (line, &rows) in lines.zip(&asked) {
            assert!(
                line.contains(&format!(",line {}: =p{} | ", rows[0] + 1, rows[0])),
                "{line}"
            );
            answered += &format!("\n{line}{}", if is_same(rows) { "y" } else { "n" });
        }
        folder.write("q.csv", answered);

        let run = folder.run(&format!(
            "cluster in.csv --pairs q.csv --questions r.csv{flags}"
        ));
        run.assert_says("different, 0 not answered\n");
        let (labels, later) = (run.labels(), asked_rows(&folder.read("r.csv")));
        for [a, b] in asked {
            assert_eq!(labels[a - 1] == labels[b - 1], is_same([a, b]));
            assert!(!later.contains(&[a, b]) && !later.contains(&[b, a]));
        }
    }
}

#[test]
fn the_count_is_the_users_and_unanswered_questions_teach_nothing() {
    let folder = Folder::with_input(nested(|row| format!("p{row}")));
    let plain = folder.run("cluster in.csv --questions q.csv --question-count 2");
    assert_eq!(asked_rows(&folder.read("q.csv")).len(), 2);
    let run = folder.run("cluster in.csv --pairs q.csv");
    run.assert_says("0 same, 0 different, 2 not answered\nwarning: q.csv has no answers");
    assert_eq!(run.rows, plain.rows);
}

#[test]
fn only_questions_without_answers_are_replaced() {
    let folder = Folder::with_input(clean_table());
    let ask = "cluster in.csv --questions q.csv";
    folder.run(ask);
    let questions = folder.read("q.csv");
    folder.run(ask);
    folder.assert_refuses(&format!("{ask} --pairs q.csv"), "same file as an input");
    folder.assert_refuses(
        "cluster in.csv --pairs q.csv -o q.csv",
        "same file as an input",
    );
    for ending in ["same", "not sure", ",same"] {
        let answered = questions.trim_end().to_owned() + ending;
        for kept in [
            answered.replace(',', ";"),
            answered,
            "1,2,same\n".to_owned(),
        ] {
            folder.write("q.csv", &kept);
            folder.assert_refuses(ask, "would replace a file that holds answers");
            assert_eq!(folder.read("q.csv"), kept);
        }
    }
}
