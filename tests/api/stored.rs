//! Models and streams that earlier releases wrote. The files never change: a new format version adds its own.

mod streams;
mod transcript;
mod transcript_0_2;
mod transcript_0_3;
mod version_2;
mod version_3;

use dhc::{Config, Contents, FarPoints, Method, Metric, Model, Points, NOISE};

use crate::{labels_of, predict, told};

const ROWS: usize = 122;

/// What each was fitted on, with `noise` and `skip_invalid_rows`: three grids of 8 by 5 that take
/// turns, a stray and a NaN.
fn fitted_rows() -> Vec<f32> {
    let corners = [[60.0, 10.0], [-20.0, 120.0], [-45.0, -100.0]];
    let grids = (0..120).flat_map(|row| {
        let ([x, y], cell) = (corners[row % 3], row / 3);
        [x + (cell % 8) as f32 / 8.0, y + (cell / 8) as f32 / 8.0]
    });
    grids.chain([60.0, 16.0, f32::NAN, 0.0]).collect()
}

fn stored_labels() -> Vec<i32> {
    (0..120).map(|row| row % 3).chain([NOISE; 2]).collect()
}

fn read(file: &str) -> Vec<u8> {
    let path = format!("{}/tests/fixtures/{file}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read(path).unwrap()
}

fn open(name: &str) -> Model<Vec<u8>> {
    Model::open(read(&format!("{name}.dhc"))).unwrap()
}

fn assert_as_recorded(name: &str, answers: &[String]) {
    let recorded = String::from_utf8(read(&format!("{name}.answers"))).unwrap();
    for (answer, recorded) in answers.iter().zip(recorded.lines()) {
        assert_eq!(answer, recorded, "{name}");
    }
    assert_eq!(answers.len(), recorded.lines().count(), "{name}");
}

#[test]
fn version_1_predicts_under_every_metric() {
    let files = [
        ("v1-euclidean", Metric::Euclidean),
        ("v1-standardized", Metric::Standardized),
        ("v1-mahalanobis", Metric::Mahalanobis),
        ("v1-cosine", Metric::Cosine),
        ("v1-haversine", Metric::Haversine),
    ];
    for (name, metric) in files {
        let model = open(name);
        assert_eq!(
            (model.metric(), model.contents()),
            (metric, Contents::Prediction)
        );
        let fitted = predict(&model, Points::new(&fitted_rows(), 2), FarPoints::Nearest);
        let mut expected = stored_labels();
        if metric == Metric::Cosine {
            // By direction alone, two corners of a grid are outliers too.
            (expected[23], expected[98]) = (NOISE, NOISE);
        }
        assert_eq!(fitted, expected, "{name}");
        let new = Points::new(&[-19.7, 120.2, 60.3, 10.2, 50.0, -60.0], 2);
        assert_eq!(
            predict(&model, new, FarPoints::Noise),
            [1, 0, NOISE],
            "{name}"
        );
    }
}

#[test]
fn version_1_keeps_its_labels_and_its_hierarchy() {
    for (name, method) in [
        ("v1-adaptive-whole", Method::Adaptive),
        ("v1-paper-whole", Method::Paper),
    ] {
        let mut model = open(name);
        assert_eq!(
            (model.method(), model.rows(), model.dim()),
            (method, ROWS, 2)
        );
        assert!(model.marks_noise() && model.skips_invalid_rows());
        assert_eq!(labels_of(&model), stored_labels());

        let mut scores = [0.0; ROWS];
        model.outlier_scores(&mut scores).unwrap();
        assert!(scores[..120].iter().all(|&score| score < 2.0) && scores[120] > 10.0);
        let merges: Vec<_> = model.merges().unwrap().collect();
        assert_eq!(merges.len(), model.summary().subclusters - 1);
        assert_eq!(merges.iter().filter(|merge| merge.is_cut).count(), 2);
        assert_eq!(merges.last().unwrap().sizes.iter().sum::<f32>(), 121.0);

        model.cut(&told(Config::new(), 2)).unwrap();
        assert_eq!(labels_of(&model)[..120], [0, 0, 1].repeat(40));
    }
}

/// Fitted on Gaussians that touch, two small clumps, repeated rows and background, so that each rule
/// of the cut shows in the labels. The weighted one has four columns, and was stored with `noise`.
const TOUCHING: [&str; 3] = [
    "v1-adaptive-touching",
    "v1-adaptive-weighted",
    "v1-paper-touching",
];

#[test]
fn version_1_gives_the_answers_that_its_release_gave() {
    for name in TOUCHING {
        assert_as_recorded(name, &transcript::of_every_cut(open(name)));
    }
}

#[test]
fn version_1_keeps_its_answers_when_it_is_exported_again() {
    for name in TOUCHING {
        let mut model = open(name);
        model.cut(&told(Config::new(), 3)).unwrap();
        let copy = Model::open(model.export_owned(Contents::Everything).unwrap()).unwrap();
        assert_eq!(
            transcript::of_every_cut(copy),
            transcript::of_every_cut(model),
            "{name}"
        );
    }
}

/// Strengths, summaries and `max_cluster_size` came later, and work on these models too.
#[test]
fn version_1_gives_the_answers_that_release_0_2_gave() {
    for name in TOUCHING {
        let answers = transcript_0_2::of_every_cut(open(name), &Default::default(), |_| ());
        assert_as_recorded(&format!("{name}-in-0.2"), &answers);
    }
}

#[test]
fn version_1_gives_the_answers_that_release_0_3_gave() {
    let answers = transcript_0_3::of_what_it_added(&open(TOUCHING[0]), &Default::default());
    assert_as_recorded(&format!("{}-in-0.3", TOUCHING[0]), &answers);
}
