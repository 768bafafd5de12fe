//! Models that release 0.3.0 fitted, on the rows of [version 2](super::version_2).

use dhc::Config;
use dhc_testkit::with;

use super::transcript::spelled;
use super::transcript_0_2::{of_every_cut, Model};
use super::transcript_0_3::of_what_it_added;
use super::version_2::{rows_of, version};
use super::{assert_as_recorded, open};
use crate::labels_of;

const MODELS: [&str; 8] = [
    "v3-touching-plain",
    "v3-touching-limits-noise",
    "v3-touching-paper",
    "v3-background-noise",
    "v3-weighted-noise",
    "v3-pile-plain",
    "v3-chain-graph",
    "v3-wide-cosine",
];

/// What release 0.2.0 asked of a model, and then each level.
fn answers(name: &str) -> Vec<String> {
    let keeps_version = |model: &mut Model| assert_eq!(version(model), 3, "{name}");
    let mut answers = of_every_cut(open(name), &rows_of(name), keeps_version);
    for (index, level) in open(name).levels().unwrap().enumerate() {
        let mut model = open(name);
        let config = with(Config::new(), |config| config.level = index);
        model.cut(&config).unwrap();
        let labels = spelled(&labels_of(&model));
        answers.push(format!(
            "level {} {}: {labels}",
            level.clusters, level.quality
        ));
    }
    answers
}

#[test]
fn it_gives_the_answers_that_its_release_gave() {
    for name in MODELS {
        assert_as_recorded(name, &answers(name));
    }
}

#[test]
fn it_keeps_its_ranges_and_its_predicted_strengths() {
    for name in MODELS {
        let answers = of_what_it_added(&open(name), &rows_of(name));
        assert_as_recorded(&format!("{name}-in-0.3"), &answers);
    }
}

/// One column: a light row, then 70 heavy pairs that are far apart.
#[test]
fn it_remembers_that_its_fit_lacked_room() {
    let mut model = open("v3-crowded");
    assert!(model.summary().is_crowded);
    assert_as_recorded("v3-crowded", &of_what_it_added(&model, &Default::default()));
    assert!(model.cut(&Config::new()).unwrap().is_crowded);
}
