//! The files of word2vec, fastText and GloVe.

use crate::support::*;

/// Each would open a quote, start a comment, or pass for a number, a gap or a separator.
const ODD_WORDS: &str =
    "# % ##ing \" \"We said\" \"\"\" // ``` #1 %% , ; | . ? 1,000 1990 nan \u{a0} \u{85} ' total";

fn vectors(words: &[String], separator: &str, dimensions: usize) -> String {
    let row = |(word, [x, y]): (&String, [f64; 2])| {
        let zeros = format!("{separator}0.0").repeat(dimensions - 2);
        format!("{word}{separator}{x:.4}{separator}{y:.4}{zeros}\n")
    };
    let rows = words.iter().zip(discs(&CENTRES, GROUP_SIZE));
    rows.map(row).collect()
}

#[test]
fn every_word_has_its_row_wherever_it_stands() {
    let mut words = Vec::from_iter(ODD_WORDS.split(' ').map(String::from));
    let odd = words.len();
    words.extend((odd..3 * GROUP_SIZE).map(|index| format!("w{index}")));
    for _ in 0..=odd {
        for (count, separator, dimensions) in [
            ("", " ", 25),
            ("", "\t", 25),
            ("180 3\n", " ", 3),
            ("", " ", 3),
        ] {
            let rows = vectors(&words, separator, dimensions);
            let run = Folder::with_input(count.to_owned() + &rows).run("cluster in.csv");
            let labelled = rows.lines().zip(group_labels());
            let expected = labelled.map(|(row, label)| format!("{row}{separator}{label}\n"));
            assert_eq!(run.rows, expected.collect::<String>(), "{}", run.summary);
            if dimensions > 3 || !count.is_empty() {
                run.assert_says("no header, word vectors\n");
                assert!(!run.summary.contains("warning"), "{}", run.summary);
            }
        }
        words.rotate_left(1);
    }
}

#[test]
fn quotes_and_comments_keep_their_meaning_in_other_lines() {
    let text = "# by hand\n\"Route 66\" 1 2\n# Ely 3 4\n\"Ulm\" 5 6\n";
    let run = Folder::with_input(text).run("cluster in.csv -k 1 -q");
    assert_eq!(run.rows, "\"Route 66\" 1 2 0\n\"Ulm\" 5 6 0\n");
    assert_eq!(run.summary, "");
}

#[test]
fn words_that_are_numbers_are_no_coordinates() {
    let nodes = Vec::from_iter((0..180).map(|index| (index * 7919 % 180 * 1000).to_string()));
    let folder = Folder::with_input("180 2\n".to_owned() + &vectors(&nodes, " ", 2));
    let run = folder.run("cluster in.csv");
    assert_eq!(run.labels(), group_labels());
    run.assert_says("used      columns 2, 3\n");

    // As release 0.2.0 fitted it.
    let fitted = folder.run("cluster in.csv -c 1-3 -k 2 --save-model model");
    let predicted = folder.run("predict model in.csv");
    assert_eq!(predicted.labels(), fitted.labels());
    predicted.assert_says("so this run also uses column 1");
}

/// gensim writes nothing after a vector, and the original tool a line break.
fn binary(words: &[String], ending: &[u8]) -> Vec<u8> {
    let mut file = b"180 2\n".to_vec();
    for (word, point) in words.iter().zip(discs(&CENTRES, GROUP_SIZE)) {
        let values = point.map(|value| (value as f32).to_le_bytes());
        file.extend([word.as_bytes(), b" ", values.as_flattened(), ending].concat());
    }
    file
}

#[test]
fn a_binary_file_gives_its_words_and_vectors() {
    let mut words = Vec::from_iter(ODD_WORDS.split(' ').map(String::from));
    words.extend((words.len()..180).map(|index| format!("wört{index}")));
    let [x, y] = discs(&CENTRES, GROUP_SIZE)[179].map(|value| value as f32);
    for ending in [&b""[..], b"\n"] {
        let run = Folder::with_input(binary(&words, ending)).run("cluster in.csv");
        run.assert_says("180 rows, binary word2vec\nused      x1, x2\ncarried   word\n");
        assert_eq!(run.labels(), group_labels());
        assert!(run.rows.ends_with(&format!("\nwört179,{x},{y},2\n")));
    }
}

#[test]
fn a_broken_binary_file_and_whole_models_are_named() {
    let file = binary(&vec!["w".to_owned(); 180], b"");
    for (file, message) in [
        (&file[..file.len() - 1], "180 words but it holds 179"),
        (&file.repeat(2), "more follows the 180 vectors"),
        (b"\xba\x16O/\x0c\0\0\0", "this is a fastText model"),
        (b"\x80\x04\x95\xd7\x1c\0", "this is a Python pickle"),
    ] {
        Folder::with_input(file).assert_refuses("cluster in.csv", message);
    }
}
