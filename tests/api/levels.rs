//! The levels of a model, a range for the count, and copies.

use dhc::{Config, Contents, ErrorKind, Hooks, Model, Points};
use dhc_testkit::graphs::Found;
use dhc_testkit::shapes::{self, blobs_at, embeddings, repeated};
use dhc_testkit::{ari, count, with, Data};

use crate::limits::between;
use crate::{fit, labels_of, run, told};

/// Three families of four groups.
fn nested(seed: u64) -> Data {
    let centre = |group: usize| {
        vec![
            (300 * (group / 4) + 12 * (group % 2)) as f32,
            (12 * (group / 2 % 2)) as f32,
        ]
    };
    blobs_at(seed, 480, &Vec::from_iter((0..12).map(centre)), 1.0)
}

fn three_blobs(seed: u64, rows: usize) -> Data {
    blobs_at(
        seed,
        rows,
        &[[0.0, 0.0], [15.0, 0.0], [0.0, 15.0]].map(Vec::from),
        1.0,
    )
}

fn counts(model: &Model<Vec<u8>>) -> Vec<usize> {
    model
        .levels()
        .unwrap()
        .map(|level| level.clusters)
        .collect()
}

fn within(least: usize, most: usize) -> Config {
    with(Config::new(), |it| {
        (it.min_clusters, it.max_clusters) = (least, most)
    })
}

#[test]
fn groups_and_their_families_are_the_first_two_levels() {
    for seed in 0..10 {
        let mut first = counts(&fit(&nested(seed), &Config::new()));
        first.truncate(2);
        first.sort_unstable();
        assert_eq!(first, [3, 12], "{seed}");
    }
}

#[test]
fn each_level_is_what_a_cut_or_a_fresh_fit_gives() {
    let settings = [
        Config::new(),
        with(Config::new(), |it| it.noise = true),
        with(Config::new(), |it| it.min_cluster_size = 50),
        with(Config::new(), |it| it.max_cluster_size = 100),
        between(Config::new(), 0.2, 50.0),
    ];
    for (base, data) in settings
        .into_iter()
        .flat_map(|it| [(it, nested(0)), (it, shapes::uniform(1, 300, 2))])
    {
        let stored = fit(&data, &base)
            .export_owned(Contents::Everything)
            .unwrap();
        let mut model = Model::open(stored).unwrap();
        let levels: Vec<_> = model.levels().unwrap().collect();
        assert_eq!(levels[0].clusters, model.summary().clusters);
        assert!(levels.is_sorted_by(|a, b| a.quality >= b.quality && a.clusters != b.clusters));
        for (index, level) in levels.iter().enumerate() {
            let config = with(base, |it| it.level = index);
            assert_eq!(model.cut(&config).unwrap().clusters, level.clusters);
            assert_eq!(labels_of(&model), data.labels(&config));
            assert!(level.quality > 0.0 && level.quality <= 1.0);
        }
        let (before, past) = (labels_of(&model), with(base, |it| it.level = levels.len()));
        assert_eq!(model.cut(&past).unwrap_err().kind(), ErrorKind::BadLevel);
        assert_eq!(labels_of(&model), before);
    }
}

#[test]
fn quality_rises_as_clusters_part() {
    let quality = |apart: f32| {
        let centres =
            Vec::from_iter((0..6).map(|it| vec![apart * (it % 3) as f32, apart * (it / 3) as f32]));
        let best = |seed| {
            fit(&blobs_at(seed, 600, &centres, 1.0), &Config::new())
                .levels()
                .unwrap()
                .next()
                .unwrap()
                .quality
        };
        (0..5).map(best).sum::<f32>() / 5.0
    };
    let qualities = [3.0, 5.0, 20.0].map(quality);
    assert!(
        qualities.is_sorted() && qualities[0] < 0.5 && qualities[2] > 0.8,
        "{qualities:?}"
    );
}

#[test]
fn a_range_takes_the_best_level_in_it_or_else_the_nearest_count() {
    let data = nested(0);
    let mut model = fit(&data, &Config::new());
    for (least, most, expected) in [
        (2, 6, 3),
        (5, 0, 12),
        (0, 2, 2),
        (12, 12, 12),
        (13, 13, 13),
        (1, 1, 1),
    ] {
        assert_eq!(model.cut(&within(least, most)).unwrap().clusters, expected);
        assert_eq!(count(&data.labels(&within(least, most))), expected);
    }
    assert!(count(&shapes::gaussian(0, 100, 2).labels(&within(60, 0))) >= 60);
    for (config, kind) in [
        (within(5, 4), ErrorKind::BadRange),
        (told(within(2, 4), 5), ErrorKind::BadRange),
        (within(481, 0), ErrorKind::TooFewPoints),
    ] {
        assert_eq!(run(data.points(), &config).unwrap_err().kind(), kind);
    }
}

#[test]
fn both_the_places_and_their_clusters_are_levels() {
    for jitter in [0.0, 1e-4] {
        let model = fit(
            &repeated(0, &three_blobs(0, 60), 20, jitter),
            &Config::new(),
        );
        assert!(
            counts(&model)[0] == 3 && counts(&model).contains(&60),
            "{:?}",
            counts(&model)
        );
    }
}

#[test]
fn nothing_changes_at_a_count_of_places() {
    for places in (45..=90).step_by(3) {
        let data = repeated(0, &three_blobs(places as u64, places), 20, 0.0);
        assert!(data.ari(&Config::new()) > 0.85, "{places}");
    }
}

#[test]
fn near_copies_are_gathered_in_any_order_of_rows() {
    let data = repeated(0, &three_blobs(0, 300), 3, 1e-3);
    let (labels, order) = (data.labels(&Config::new()), shapes::permutation(0, 900));
    assert_eq!(labels[..300].repeat(3), labels);
    let reordered: Vec<_> = order.iter().map(|&row| labels[row]).collect();
    assert_eq!(
        ari(&reordered, &data.select(order).labels(&Config::new())),
        1.0
    );
}

#[test]
fn a_graph_gets_the_same_answers_as_its_points() {
    for seed in 0..5 {
        for data in [
            embeddings(seed, 30, 3, 128),
            embeddings(seed, 40, 10, 64),
            repeated(seed, &three_blobs(seed, 300), 2, 1e-3),
        ] {
            assert!(
                ari(&data.truth, &Found::exact(&data, 17).labels(&Config::new())) > 0.9,
                "{seed}"
            );
        }
    }
}

#[test]
fn a_generous_split_distance_changes_nothing() {
    for seed in 0..10 {
        let mut data = three_blobs(seed, 1500);
        data.values
            .iter_mut()
            .step_by(2)
            .for_each(|value| *value = value.round());
        assert!(data.ari(&between(Config::new(), 0.0, 5.0)) > 0.95, "{seed}");
    }
}

#[test]
fn lack_of_room_is_reported_and_a_setting_lifts_it() {
    let rows: Vec<f32> = (0..601)
        .map(|row| (100 * (row / 2) + row % 2) as f32)
        .collect();
    let weights: Vec<f32> = (0..601)
        .map(|row| if row < 600 { 10.0 } else { 1.0 })
        .collect();
    let summary = |least: usize| {
        let config = with(Config::new(), |it| it.min_cluster_size = least);
        let points = Points::new(&rows, 1).with_weights(&weights);
        dhc::fit_owned(points, &config, Hooks::new())
            .unwrap()
            .summary()
    };
    assert!(summary(0).is_crowded && !summary(1).is_crowded);
}

#[test]
fn tight_groups_that_are_the_clusters_keep_their_points() {
    let centres =
        Vec::from_iter((0..20).map(|it| vec![500.0 * (it % 5) as f32, 500.0 * (it / 5) as f32]));
    for rows in [80, 600] {
        let model = fit(&blobs_at(0, rows, &centres, 1.0), &Config::new());
        let mut scores = vec![0.0; rows];
        model.outlier_scores(&mut scores).unwrap();
        assert_eq!(model.summary().clusters, 20);
        assert_ne!(scores[0], scores[20]);
    }
}
