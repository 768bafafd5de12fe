//! Models that release 0.2.0 fitted. Each is named `v2-ROWS-SETTINGS`, and its rows are in
//! `v2-ROWS.f32`, little-endian.
//!
//! | Rows | What they hold |
//! |---|---|
//! | `touching` | Gaussians that touch, small clumps near and far, repeated rows, strays and a NaN |
//! | `background` | Gaussians in an even background, which alone connects some of them |
//! | `weighted` | Four columns. `v2-weights.f32` has fractions, piles and zeros. |
//! | `pile` | A Gaussian with small clumps in its tail, and far off a pile of equal rows |
//! | `chain` | Gaussians that one graph connects |
//! | `globe` | Places on both sides of the date line |
//! | `wide` | 24 columns, whose edges the fit smoothed |

use dhc::{Contents, FarPoints};

use super::transcript_0_2::{of_every_cut, predictions, Model, Rows};
use super::transcript_0_3::of_what_it_added;
use super::{assert_as_recorded, open, read};

const MODELS: [&str; 23] = [
    "v2-touching-plain",
    "v2-touching-noise",
    "v2-touching-join",
    "v2-touching-split",
    "v2-touching-radius",
    "v2-touching-max",
    "v2-touching-limits-noise",
    "v2-touching-paper",
    "v2-touching-graph-apart",
    "v2-touching-graph-limits-noise",
    "v2-background-noise",
    "v2-background-join-noise",
    "v2-background-split-noise",
    "v2-background-radius-noise",
    "v2-background-max-noise",
    "v2-background-paper-limits-noise",
    "v2-background-prediction",
    "v2-weighted-standardized",
    "v2-weighted-mahalanobis-max-noise",
    "v2-pile-plain",
    "v2-chain-graph",
    "v2-globe-distances",
    "v2-wide-cosine",
];

fn floats(name: &str) -> Vec<f32> {
    let bytes = read(&format!("v2-{name}.f32"));
    let float = |word: &[u8]| f32::from_le_bytes(word.try_into().unwrap());
    bytes.chunks_exact(4).map(float).collect()
}

pub(super) fn rows_of(model: &str) -> Rows {
    let name = model.split('-').nth(1).unwrap();
    Rows {
        values: floats(name),
        weights: (name == "weighted").then(|| floats("weights")),
    }
}

pub(super) fn version(model: &Model) -> u32 {
    u32::from_le_bytes(model.as_bytes()[4..8].try_into().unwrap())
}

#[test]
fn it_gives_the_answers_that_its_release_gave() {
    for name in MODELS {
        let answers = of_every_cut(open(name), &rows_of(name), |model| {
            assert_eq!(version(model), 2, "{name}");
        });
        assert_as_recorded(name, &answers);
    }
}

#[test]
fn it_keeps_its_version_and_its_answers_when_each_cut_is_exported() {
    for name in MODELS {
        let rows = rows_of(name);
        let exported = |model: &Model, contents| {
            let copy = Model::open(model.export_owned(contents).unwrap()).unwrap();
            assert_eq!(version(&copy), 2, "{name}");
            copy
        };
        let stored = open(name);
        let answers = of_every_cut(exported(&stored, stored.contents()), &rows, |model| {
            let small = exported(model, Contents::Prediction);
            let predicted = |model| predictions(model, &rows, FarPoints::Noise);
            assert_eq!(predicted(&small), predicted(model), "{name}");
            *model = exported(model, Contents::Everything);
        });
        assert_as_recorded(name, &answers);
    }
}

/// Ranges for the count and predicted strengths came later, and work on these models too.
#[test]
fn it_gives_the_answers_that_release_0_3_gave() {
    for name in [
        "v2-touching-noise",
        "v2-background-prediction",
        "v2-globe-distances",
    ] {
        let answers = of_what_it_added(&open(name), &rows_of(name));
        assert_as_recorded(&format!("{name}-in-0.3"), &answers);
    }
}
