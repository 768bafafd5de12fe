//! The call for small frames.

use std::collections::BTreeSet;

use dhc::{cluster_small, small_scratch_bound, Config, ErrorKind, SmallConfig, Summary, NOISE};
use dhc_testkit::real::{self, object_overlaps, Family};
use dhc_testkit::suite::mean;
use dhc_testkit::sweep::{Case, Range};
use dhc_testkit::{ari, count, shapes, with, Data};
use rand::Rng;

fn told(join: f32, split: f32, least: usize) -> SmallConfig {
    let mut config = SmallConfig::default();
    (
        config.join_distance,
        config.split_distance,
        config.min_cluster_size,
    ) = (join, split, least);
    config
}

/// In scratch that is dirty, misaligned and no larger than the bound.
fn run(data: &Data, config: &SmallConfig) -> (Vec<i32>, Summary) {
    let mut scratch = vec![0xA5; 1 + small_scratch_bound(data.rows(), data.dim)];
    let mut labels = vec![-7; data.rows()];
    let summary = cluster_small(
        &data.values,
        data.dim,
        config,
        &mut scratch[1..],
        &mut labels,
    );
    (labels, summary.unwrap())
}

fn labels_of(data: &Data) -> Vec<i32> {
    run(data, &SmallConfig::default()).0
}

/// Any number of rows in clumps of any size, on a grid for every third seed.
fn random_frame(seed: u64) -> Data {
    let random = &mut shapes::seeded(seed);
    let rows = [
        random.random_range(1..40),
        random.random_range(40..300),
        1024,
    ][seed as usize % 7 / 3];
    let (dim, clumps) = (
        random.random_range(1..=8),
        1 + rows / (1 << random.random_range(0..9)),
    );
    let centres = shapes::uniform(seed, clumps, dim).map(|value| 30.0 * value);
    let centres: Vec<_> = centres.values.chunks(dim).map(<[f32]>::to_vec).collect();
    let data = shapes::blobs_at(seed, rows, &centres, 0.5);
    data.map(|value| if seed % 3 == 0 { value.round() } else { value })
}

/// Each row's lowest fellow, by steps of at most `length` between the rows that `may_step` allows.
fn components(data: &Data, length: f32, may_step: impl Fn(usize, usize) -> bool) -> Vec<i32> {
    let mut component = vec![-1; data.rows()];
    for start in 0..data.rows() {
        let mut pending = vec![start];
        while let Some(row) = pending.pop() {
            if component[row] < 0 {
                component[row] = start as i32;
                let is_step = |&other: &usize| {
                    component[other] < 0
                        && may_step(row, other)
                        && data.squared_distance(row, other) <= length * length
                };
                pending.extend((0..data.rows()).filter(is_step));
            }
        }
    }
    component
}

#[test]
fn the_distances_and_the_least_size_hold_exactly() {
    for seed in 0..140 {
        let (data, random) = (random_frame(seed), &mut shapes::seeded(!seed));
        let split = random.random_range(0.2..6.0);
        let join = split * [0.0, 0.4, 1.0][seed as usize % 5 / 2];
        let (labels, summary) = run(&data, &told(join, split, 0));
        let joined = components(&data, join, |_, _| true);
        assert!(
            (0..data.rows()).all(|row| labels[row] == labels[joined[row] as usize]),
            "seed {seed}"
        );
        let connected = components(&data, split, |a, b| labels[a] == labels[b]);
        let connected = BTreeSet::from_iter(connected);
        assert_eq!(
            [connected.len(), count(&labels)],
            [summary.clusters; 2],
            "seed {seed}"
        );

        let (labels, summary) = run(&data, &told(join, split, 5));
        let size = |label| labels.iter().filter(|&&it| it == label).count();
        assert!((0..summary.clusters).all(|label| size(label as i32) >= 5));
        assert_eq!(size(NOISE), summary.noise_rows);
    }
}

#[test]
fn order_unit_and_spare_scratch_change_nothing() {
    for seed in 0..140 {
        let data = random_frame(seed);
        let (labels, order) = (labels_of(&data), shapes::permutation(seed, data.rows()));
        let in_order: Vec<_> = order.iter().map(|&row| labels[row]).collect();
        let shuffled = labels_of(&data.select(order));
        let pairs: BTreeSet<_> = in_order.iter().zip(&shuffled).collect();
        assert_eq!(
            [pairs.len(), count(&shuffled)],
            [count(&labels); 2],
            "seed {seed}"
        );
        for unit in [2f32.powi(-90), 2f32.powi(90)] {
            assert_eq!(
                labels_of(&data.map(|value| value * unit)),
                labels,
                "seed {seed}"
            );
        }
        let (mut ample, mut again) = (vec![0; 1 << 18], labels.clone());
        cluster_small(
            &data.values,
            data.dim,
            &SmallConfig::default(),
            &mut ample,
            &mut again,
        )
        .unwrap();
        assert_eq!(again, labels);
    }
}

#[test]
fn the_bound_is_enough_for_every_size() {
    for rows in (1..300).chain((300..=1024).rev().step_by(13)) {
        let dim = [1, 2, 3, 8][rows % 4];
        let cloud = shapes::gaussian(1, rows, dim);
        // The first has the most pairs of sub-clusters, and the second the most sub-clusters.
        for config in [told(0.0, 0.0, 2), told(0.0, 0.3, 2)] {
            let (labels, summary) = run(&cloud, &config);
            assert!(labels
                .iter()
                .all(|it| (NOISE..summary.clusters as i32).contains(it)));
        }
        assert!(small_scratch_bound(rows, dim) <= small_scratch_bound(rows + 1, dim));
    }
}

#[test]
fn any_finite_bits_get_labels() {
    for seed in 0..300 {
        let random = &mut shapes::seeded(seed);
        let (rows, dim) = (random.random_range(1..400), random.random_range(1..=8));
        // Few of the bits vary, so that rows repeat, tie and span any range.
        let mask = (0..1 + seed % 4).fold(!(1 << 23), |mask: u32, _| mask & random.random::<u32>());
        let values =
            Vec::from_iter((0..rows * dim).map(|_| f32::from_bits(mask & random.random::<u32>())));
        let split = [0.0, values[0].abs(), f32::MAX][seed as usize % 3];
        let data = Data {
            values,
            dim,
            ..Data::default()
        };
        let (labels, summary) = run(&data, &told(split / 2.0, split, 0));
        assert_eq!(
            BTreeSet::from_iter(labels),
            BTreeSet::from_iter(0..summary.clusters as i32)
        );
    }
}

#[test]
fn a_least_size_drops_a_far_row_and_leaves_a_cloud_whole() {
    for dim in 2..=8 {
        let is_right = |seed: u64| {
            let mut data = shapes::gaussian(seed, [128, 256, 500, 1023][seed as usize % 4], dim);
            data.push(&vec![60.0; dim], 1);
            let (labels, summary) = run(&data, &told(0.0, 0.0, 2));
            assert_eq!(labels.last(), Some(&NOISE), "seed {seed}, {dim} columns");
            summary.clusters == 1 && summary.noise_rows <= 1 + data.rows() / 100
        };
        let right = (0..20).filter(|&seed| is_right(seed)).count();
        assert!(right >= 17, "{right} of 20 with {dim} columns");
    }
}

#[test]
fn a_huge_value_leaves_the_other_rows_alone() {
    let mut data = shapes::separated_blobs(1, 200, 4);
    let truth = data.truth.clone();
    data.push(&[f32::MAX, f32::MIN], 4);
    data.push(&[f32::from_bits(1), 1e30], 5);
    let (labels, summary) = run(&data, &told(0.0, 0.0, 3));
    assert_eq!((ari(&truth, &labels[..200]), summary.noise_rows), (1.0, 2));
}

#[test]
fn bad_input_is_named_and_leaves_the_labels() {
    let refusal = |values: &[f32], rows, dim, config: SmallConfig, bytes| {
        let mut labels = vec![-7; rows];
        let error =
            cluster_small(values, dim, &config, &mut vec![0; bytes], &mut labels).unwrap_err();
        assert!(labels.iter().all(|&it| it == -7));
        (error.kind(), error.row())
    };
    let (plain, ample, short) = (
        SmallConfig::default(),
        1 << 18,
        small_scratch_bound(2, 1) - 1,
    );
    for (found, kind) in [
        (
            refusal(&[0.0; 1025], 1025, 1, plain, ample),
            ErrorKind::NotSmall,
        ),
        (refusal(&[0.0; 9], 1, 9, plain, ample), ErrorKind::NotSmall),
        (refusal(&[], 0, 0, plain, ample), ErrorKind::ZeroDim),
        (
            refusal(&[0.0; 5], 2, 2, plain, ample),
            ErrorKind::BufferLength,
        ),
        (
            refusal(&[0.0; 2], 2, 1, plain, short),
            ErrorKind::ScratchTooSmall,
        ),
        (
            refusal(&[0.0; 2], 2, 1, told(f32::NAN, 0.0, 0), ample),
            ErrorKind::BadDistance,
        ),
        (
            refusal(&[0.0; 2], 2, 1, told(0.0, -1.0, 0), ample),
            ErrorKind::BadDistance,
        ),
        (
            refusal(&[0.0; 2], 2, 1, told(2.0, 1.0, 0), ample),
            ErrorKind::JoinAboveSplit,
        ),
    ] {
        assert_eq!(found, (kind, None));
    }
    let values = [0.0, 0.0, 1.0, f32::INFINITY, f32::NAN, 2.0];
    assert_eq!(
        refusal(&values, 3, 2, plain, ample),
        (ErrorKind::NonFinite, Some(1))
    );
}

#[test]
fn the_sweeps_flawless_inputs_are_right() {
    let cases = (0..2500).flat_map(|seed| {
        [false, true].map(|noise| Case::fitting(Range::Usual, seed, noise, [1024, 8]))
    });
    let flawless = cases.flatten().filter(|case| case.traits[3] == "flaw None");
    let right = Vec::from_iter(flawless.map(|it| f64::from(it.accepts(&labels_of(&it.data)))));
    println!("{:.3} of {}", mean(&right), right.len());
    assert!(
        right.len() > 200 && mean(&right) >= 0.95,
        "{}",
        mean(&right)
    );
}

#[test]
fn radar_targets_are_found_as_by_the_general_call() {
    let Some(folder) = real::folder_for_test("small radar frames") else {
        return;
    };
    let sets = Family::Radar.load(&folder).unwrap();
    for (join, split) in [(0.0, 0.0), (1.0, 2.0)] {
        let general = with(Config::new(), |it| {
            (it.join_distance, it.split_distance) = (join, split)
        });
        let general = Family::Radar.score(&sets, &general)[0].value;
        let overlaps = sets.iter().flat_map(|set| {
            let found = run(&set.data, &told(join, split, 0)).0;
            object_overlaps(&set.data.truth, &found, Family::Radar.least_object())
        });
        let small = mean(&Vec::from_iter(overlaps));
        println!("distances {join} and {split}: {small:.3}, and {general:.3} by the general call");
        assert!(small >= general - 0.01, "{small} against {general}");
    }
}
