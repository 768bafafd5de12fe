//! What each part of the score is worth: the loss on fresh examples when it is fitted without that part.

use dhc::trial::UNITS;
use rayon::prelude::*;

use crate::examples::Example;
use crate::generate::Draw;
use crate::learn::{log_loss, loss, Learner};

/// A group, and the first words of its inputs' names.
const GROUPS: [(&str, &[&str]); 8] = [
    ("sizes", &["points", "copies"]),
    (
        "crossing edges",
        &["linkage", "edges", "weight", "fine", "outward"],
    ),
    ("cross-sections", &["width", "neck"]),
    ("ECS terms", &["lc", "ls", "ds", "mismatch"]),
    ("valley", &["peak", "valley", "mean", "top"]),
    ("gap", &["gap"]),
    ("doubt", &["doubt"]),
    (
        "the whole set",
        &["k", "dimension", "scatter", "smoothed", "openness"],
    ),
];

pub fn print(examples: &[Example], fresh: &[Example]) {
    let inputs_named = |words: &[&str]| -> Vec<usize> {
        let is_named = |name: &str| {
            name.split(' ')
                .next()
                .is_some_and(|word| words.contains(&word))
        };
        let inputs = crate::input_names().enumerate();
        inputs
            .filter(|(_, name)| is_named(name))
            .map(|(input, _)| input)
            .collect()
    };
    let sizes =
        [UNITS, 8, 1].map(|units| (format!("all inputs, {units} units"), Vec::new(), units));
    let groups =
        GROUPS.map(|(group, words)| (format!("without {group}"), inputs_named(words), UNITS));
    let line = |(name, left_out, units): &(String, Vec<usize>, usize)| {
        let draw = &mut Draw::new(0);
        let mut learner = Learner::new(examples, left_out, *units, draw);
        learner.learn(examples, (15_000, 0.01), log_loss, draw);
        format!(
            "{name:26} {:2} left out, loss {:.4}\n",
            left_out.len(),
            loss(&learner.network(), fresh)
        )
    };
    print!(
        "{}",
        [&sizes[..], &groups]
            .concat()
            .par_iter()
            .map(line)
            .collect::<String>()
    );
}
