//! A call that fails leaves a model, a stream and tracks byte for byte as they were.

use std::ops::ControlFlow;

use dhc::{Config, ErrorKind, Hooks, Points, Stream, Tracks};
use dhc_testkit::shapes::{self, seeded};
use dhc_testkit::{count, with, Data};
use rand::seq::IndexedRandom;
use rand::Rng;

use crate::{fit, labels_of, told};

fn blobs_among_scattered_points(seed: u64) -> Data {
    let blobs = shapes::separated_blobs(seed, 150, 3).map(|value| value / 2.0);
    shapes::with_background(seed, blobs, 60, 60.0)
}

fn random_cut(base: Config, random: &mut impl Rng) -> Config {
    let mut among = |choices: &[usize]| *choices.choose(random).unwrap();
    with(base, |config| {
        config.noise = among(&[0, 1]) == 1;
        config.clusters = among(&[0, 0, 0, 1, 3, 20, 5000]);
        config.level = among(&[0, 0, 0, 1, 4]);
        config.min_clusters = among(&[0, 0, 2, 15, 40]);
        config.max_clusters = among(&[0, 0, 0, 2, 45]);
        config.min_cluster_size = among(&[0, 0, 2, 10]);
    })
}

#[test]
fn a_cut_succeeds_or_changes_nothing() {
    let (mut failures, mut successes) = (0, 0);
    for seed in 0..40 {
        let (data, random) = (blobs_among_scattered_points(seed), &mut seeded(seed));
        let base = with(Config::new(), |config| {
            config.split_distance = [0.0, 2.0, 2.0, 8.0][seed as usize % 4];
            config.max_cluster_size = [0, 0, 40][seed as usize % 3];
        });
        let mut model = fit(&data, &base);
        for _ in 0..30 {
            let (before, config) = (model.clone(), random_cut(base, random));
            if let Err(error) = model.cut(&config) {
                failures += 1;
                assert!(model.as_bytes() == before.as_bytes(), "{config:?}");
                assert_eq!(model.summary(), before.summary());
                let has_most = config.clusters > 0 || config.max_clusters > 0;
                assert!(
                    has_most || error.kind() != ErrorKind::TooFewClusters,
                    "{config:?}"
                );
            } else {
                successes += 1;
                let clusters = model.summary().clusters;
                assert_eq!(count(&labels_of(&model)), clusters);
                assert!(config.level > 0 || clusters >= config.min_clusters);
                dhc::Model::open(model.as_bytes()).unwrap();
            }
        }
    }
    assert!(failures > 200 && successes > 200, "{failures} {successes}");
}

#[test]
fn a_count_overrides_a_level_that_the_model_lacks() {
    let config = with(told(Config::new(), 3), |config| config.level = 4);
    assert_eq!(shapes::separated_blobs(0, 30, 3).ari(&config), 1.0);
}

#[test]
fn bad_rows_leave_the_model_in_the_scratch() {
    let (mut data, config) = (shapes::moons(0, 100), Config::new());
    let mut scratch = vec![0; dhc::scratch_bound(100, 2)];
    dhc::fit(data.points(), &config, &mut scratch).unwrap();
    let before = scratch.clone();
    data.values[199] = f32::NAN;
    assert!(dhc::fit(data.points(), &config, &mut scratch).is_err());
    assert!(scratch == before);
}

fn saved(stream: &Stream<Vec<u64>>) -> Vec<u8> {
    let mut bytes = vec![0; stream.saved_size()];
    stream.save(&mut bytes).unwrap();
    bytes
}

#[test]
fn a_fit_of_a_stream_succeeds_or_changes_nothing() {
    let mut failures = Vec::new();
    for seed in 0..12 {
        let (words, random) = (vec![0; dhc::stream_words_bound(128, 2)], &mut seeded(seed));
        let mut stream = Stream::new(words, 128, 2, seed % 2 * 100, &Config::new()).unwrap();
        for turn in 0..10 {
            stream
                .add(blobs_among_scattered_points(10 * seed + turn).points())
                .unwrap();
            let (before, config) = (saved(&stream), random_cut(Config::new(), random));
            let last = random.random_range(0.0..2.0);
            let mut cancel = |_, done| match done > last {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            };
            let (hooks, scratch) = (
                Hooks::new().with_progress(&mut cancel),
                &mut vec![0; 1 << 17],
            );
            if let Err(error) = stream.fit(&config, 0.0, hooks, scratch) {
                failures.push(error.kind());
                assert!(saved(&stream) == before, "{config:?}");
            }
        }
    }
    for kind in [
        ErrorKind::Cancelled,
        ErrorKind::TooFewPoints,
        ErrorKind::BadLevel,
    ] {
        assert!(failures.contains(&kind), "{kind:?}");
    }
}

#[test]
fn tracks_follow_or_stay() {
    let [before, after] = [3, 5].map(|blobs| shapes::separated_blobs(0, 200, blobs));
    let [previous, model] = [&before, &after].map(|data| fit(data, &Config::new()));
    let wrong_rows = Points::new(&after.values[2..], 2);
    let calls = [
        (4, after.points(), 0.0, 1 << 16),
        (5, wrong_rows, 0.0, 1 << 16),
        (5, after.points(), -1.0, 1 << 16),
        (5, after.points(), 0.0, 100),
    ];
    for (room, points, max_move, scratch) in calls {
        let mut tracks = Tracks::new(vec![-1; room]);
        tracks.start(&previous).unwrap();
        let state = format!("{tracks:?}");
        let scratch = &mut vec![0; scratch];
        assert!(tracks
            .follow(&previous, &model, points, max_move, scratch)
            .is_err());
        assert_eq!(format!("{tracks:?}"), state);
    }
}
