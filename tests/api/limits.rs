//! `join_distance`, `split_distance` and `max_cluster_size`, against all pairs of points.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use dhc::{Config, Contents, ErrorKind, FarPoints, Hooks, Metric, Model, Points, NOISE};
use dhc_testkit::shapes::{self, seeded};
use dhc_testkit::{ari, count, with, Data};
use rand::seq::IndexedRandom;
use rand::Rng;

use crate::{both_methods, fit, labels_of, predict, run, told};

pub fn between(base: Config, join: f32, split: f32) -> Config {
    with(base, |config| {
        (config.join_distance, config.split_distance) = (join, split)
    })
}

fn radius(radius: f32) -> Config {
    between(Config::new(), radius, radius)
}

fn at_most(base: Config, most: usize) -> Config {
    with(base, |config| config.max_cluster_size = most)
}

/// The groups that chains of linked rows form, numbered in order of first appearance.
fn components(rows: usize, are_linked: impl Fn(usize, usize) -> bool) -> Vec<i32> {
    let (mut labels, mut next) = (vec![NOISE; rows], 0);
    for start in 0..rows {
        if labels[start] != NOISE {
            continue;
        }
        labels[start] = next;
        let mut frontier = vec![start];
        while let Some(from) = frontier.pop() {
            for (to, label) in labels.iter_mut().enumerate() {
                if *label == NOISE && are_linked(from, to) {
                    *label = next;
                    frontier.push(to);
                }
            }
        }
        next += 1;
    }
    labels
}

pub fn naive_clusters(data: &Data, radius: f32) -> Vec<i32> {
    components(data.rows(), |a, b| {
        data.squared_distance(a, b) <= radius * radius
    })
}

fn members(labels: &[i32]) -> BTreeMap<i32, Vec<usize>> {
    let mut members: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (row, &label) in labels.iter().enumerate() {
        members.entry(label).or_default().push(row);
    }
    members.remove(&NOISE);
    members
}

fn sizes(labels: &[i32]) -> Vec<usize> {
    members(labels).values().map(Vec::len).collect()
}

/// Checks all that the limits and the count promise.
pub fn assert_honours(data: &Data, config: &Config, labels: &[i32]) {
    let joined = naive_clusters(data, config.join_distance);
    for rows in members(&joined).values() {
        let is_whole = rows.iter().all(|&row| labels[row] == labels[rows[0]]);
        assert!(is_whole, "a joined group is parted: {config:?}");
    }
    for rows in members(labels).values() {
        if config.split_distance > 0.0 {
            let parts = naive_clusters(&data.select(rows.clone()), config.split_distance);
            assert_eq!(count(&parts), 1, "a cluster has a gap: {config:?}");
        }
        let is_one_group = rows.iter().all(|&row| joined[row] == joined[rows[0]]);
        let fits = config.max_cluster_size == 0 || rows.len() <= config.max_cluster_size;
        assert!(fits || is_one_group, "{} rows: {config:?}", rows.len());
    }
    assert!(config.noise || !labels.contains(&NOISE), "{config:?}");
    assert_eq!(members(labels).len(), count(labels), "{config:?}");
    assert!([0, count(labels)].contains(&config.clusters), "{config:?}");
}

/// Blobs of any spread, strays and repeated rows; every third on whole numbers, which gives ties.
pub fn awkward(seed: u64) -> Data {
    let mut random = seeded(seed);
    let dim = *[1, 2, 2, 3, 3, 5, 9].choose(&mut random).unwrap();
    let rows = *[1, 4, 30, 150, 400, 400].choose(&mut random).unwrap();
    let mut centre = || (0..dim).map(|_| random.random_range(-9.0..9.0)).collect();
    let centres = [centre(), centre(), centre(), centre()];
    let blobs = shapes::blobs_at(seed, rows, &centres, random.random_range(0.3..3.0));
    let data = shapes::with_background(seed, blobs, 1 + rows * (seed as usize % 4) / 6, 15.0);
    let data = data.select((0..data.rows()).chain(0..rows / 10));
    data.map(|value| if seed % 3 == 0 { value.round() } else { value })
}

/// Settings that a cut may change.
pub fn vary_cut(base: Config, random: &mut impl Rng) -> Config {
    let mut pick = |options: &[usize]| *options.choose(random).unwrap();
    with(base, |config| {
        config.clusters = pick(&[0, 0, 0, 1, 2, 4, 12]);
        config.min_cluster_size = pick(&[0, 0, 3, 20]).min(match base.max_cluster_size {
            0 => usize::MAX,
            most => most,
        });
        config.threshold = [None, Some(0.0), Some(0.5)][pick(&[0, 0, 1, 2])];
        config.noise = pick(&[0, 1]) == 1;
    })
}

pub fn any_limits(random: &mut impl Rng) -> Config {
    let method = *[Config::new(), Config::new(), Config::paper()]
        .choose(random)
        .unwrap();
    let join: f32 = *[0.0, 0.0, 0.2, 0.5, 1.0, 2.0].choose(random).unwrap();
    let split = *[0.0, 0.5, 1.0, 2.0, 3.0, 50.0].choose(random).unwrap();
    let split = if split > 0.0 { join.max(split) } else { 0.0 };
    let most = *[0, 0, 0, 1, 8, 60].choose(random).unwrap();
    vary_cut(at_most(between(method, join, split), most), random)
}

/// Whether the limits may be why a count was refused.
pub fn is_contradiction(data: &Data, config: &Config, kind: ErrorKind) -> bool {
    let groups = |radius| count(&naive_clusters(data, radius));
    match kind {
        ErrorKind::TooFewPoints | ErrorKind::TooManyClusters => {
            config.clusters > groups(config.join_distance)
        }
        ErrorKind::TooFewClusters => {
            let splits = config.split_distance > 0.0;
            config.clusters > 0
                && (config.max_cluster_size > 0
                    || (splits
                        && (config.noise || config.clusters < groups(config.split_distance))))
        }
        _ => false,
    }
}

#[test]
fn equal_distances_agree_with_all_pairs() {
    for seed in 0..60 {
        let data = awkward(seed);
        for distance in [0.3, 1.0, 2.0, 3.0, 5.0] {
            let expected = naive_clusters(&data, distance);
            assert_eq!(data.labels(&radius(distance)), expected, "seed {seed}");
        }
    }
}

#[test]
fn a_gap_of_exactly_the_distance_is_within_it() {
    // Sides of 3, 4 and 5, near the origin and far from it.
    for offset in [0.0, 500_000.0] {
        let values = [0.0, 0.0, 3.0, 4.0, 6.0, 0.0, 11.25, 0.0].map(|value| value + offset);
        let labels = |distance| run(Points::new(&values, 2), &radius(distance)).unwrap();
        assert_eq!(labels(5.0), [0, 0, 0, 1]);
        assert_eq!(labels(4.999_999_5), [0, 1, 2, 3]);
    }
    let lattice = shapes::lattices(12);
    for method in both_methods() {
        let labels = lattice.labels(&between(method, 0.0, 1.0));
        assert_eq!(labels, lattice.labels(&method));
    }
}

#[test]
fn every_fit_and_every_later_cut_honours_the_limits() {
    for seed in 0..400 {
        let (data, random) = (awkward(seed), &mut seeded(seed));
        let config = any_limits(random);
        let mut model = match dhc::fit_owned(data.points(), &config, Hooks::new()) {
            Ok(model) => model,
            Err(error) => {
                assert!(
                    is_contradiction(&data, &config, error.kind()),
                    "{seed}: {error}"
                );
                continue;
            }
        };
        assert_honours(&data, &config, &labels_of(&model));
        let fresh = model.as_bytes().to_vec();
        for _ in 0..4 {
            let (other, before) = (vary_cut(config, random), model.as_bytes().to_vec());
            match model.cut(&between(other, 0.0, 0.0)) {
                Ok(_) => assert_honours(&data, &other, &labels_of(&model)),
                Err(_) => assert!(model.as_bytes() == before, "seed {seed}"),
            }
            Model::open(model.as_bytes()).unwrap();
        }
        model.cut(&config).unwrap();
        assert!(model.as_bytes() == fresh, "seed {seed}");
    }
}

#[test]
fn row_order_and_threads_change_nothing() {
    for seed in 0..40 {
        let data = awkward(seed);
        let config = told(any_limits(&mut seeded(seed)), 0);
        let order = shapes::permutation(seed, data.rows());
        let labels = data.labels(&config);
        let expected: Vec<_> = order.iter().map(|&row| labels[row]).collect();
        let found = (data.select(order)).labels(&with(config, |config| config.threads = 2));
        assert_eq!(ari(&expected, &found), 1.0, "seed {seed}");
    }
}

#[test]
fn limits_that_never_bind_change_nothing() {
    let data = shapes::separated_blobs(1, 900, 5);
    for method in both_methods() {
        let loose = at_most(between(method, 1e-9, 1e9), 900);
        for clusters in [0, 2, 8] {
            let expected = data.labels(&told(method, clusters));
            assert_eq!(data.labels(&told(loose, clusters)), expected);
        }
    }
}

#[test]
fn close_pairs_at_a_border_do_not_glue_clusters_together() {
    let data = shapes::blobs_at(1, 4000, &[vec![0.0, 0.0], vec![5.0, 0.0]], 1.0);
    assert!(data.ari(&between(Config::new(), 0.06, 0.0)) > 0.9);
}

#[test]
fn a_scanned_wall_is_one_cluster() {
    let mut wall = Data {
        dim: 3,
        ..Data::default()
    };
    for (beam, step) in (-8..8).flat_map(|beam| (-200..200).map(move |step| (beam, step))) {
        let [up, along] = [2.0 * beam as f32, 0.1 * step as f32].map(f32::to_radians);
        wall.push(
            &[10.0, 10.0 * along.tan(), 10.0 * up.tan() / along.cos()],
            1,
        );
    }
    assert_eq!(count(&wall.labels(&between(Config::new(), 0.5, 0.0))), 1);
    assert_eq!(count(&wall.labels(&radius(0.3))), 16);
}

#[test]
fn a_step_counts_beyond_the_neighbours() {
    // Two tight rows of 100, whose ends are 5 apart.
    let values: Vec<f32> = (0..200)
        .map(|i| (i + i / 100 * 319) as f32 / 64.0)
        .collect();
    for method in both_methods() {
        let whole = |split| {
            run(
                Points::new(&values, 1),
                &told(between(method, 0.0, split), 1),
            )
        };
        assert_eq!(whole(5.0).unwrap(), [0; 200]);
        assert_eq!(whole(4.99).unwrap_err().kind(), ErrorKind::TooFewClusters);
        let joined = run(Points::new(&values, 1), &between(method, 5.0, 0.0));
        assert_eq!(joined.unwrap(), [0; 200]);
    }
}

#[test]
fn distances_are_in_the_unit_of_the_metric() {
    let groups = |metric, values: &[f32], distance| {
        let config = with(radius(distance), |config| config.metric = metric);
        count(&run(Points::new(values, 2), &config).unwrap())
    };
    let cases: [(_, &[f32], _); 5] = [
        // A degree across the date line, and a quarter of the way round the globe.
        (Metric::Haversine, &[0.0, 179.5, 0.0, -179.5], 111.195),
        (Metric::Haversine, &[0.0, 0.0, 90.0, 0.0], 10_007.6),
        // 60 degrees apart.
        (Metric::Cosine, &[7.0, 0.0, 1.0, 1.732_050_8], 0.5),
        // Two deviations apart on each of two axes, which say the same.
        (Metric::Standardized, &[0.0, 0.0, 1.0, 900.0], 2.828_427),
        (Metric::Mahalanobis, &[0.0, 0.0, 1.0, 900.0], 2.0),
    ];
    for (metric, values, distance) in cases {
        let found = [0.9999, 1.0001].map(|factor| groups(metric, values, factor * distance));
        assert_eq!(found, [2, 1], "{metric:?}");
    }
    let antipodes = [0.0, 0.0, 0.0, 180.0];
    assert_eq!(groups(Metric::Haversine, &antipodes, 30_000.0), 1);
}

#[test]
fn a_large_cluster_is_parted_at_its_weakest_link() {
    // Rows of points 1 apart, with a step of 1.5 between them.
    for (first, second) in [(7, 5), (130, 70)] {
        let place = |i: usize| i as f32 + if i < first { 0.0 } else { 0.5 };
        let values: Vec<f32> = (0..first + second).map(place).collect();
        let config = with(at_most(Config::new(), first + 2), |config| {
            config.threshold = Some(0.0)
        });
        let labels = run(Points::new(&values, 1), &config).unwrap();
        assert_eq!(sizes(&labels), [first, second]);
    }
    let data = shapes::blobs_at(2, 1000, &[vec![0.0, 0.0], vec![5.0, 0.0]], 1.0);
    let config = with(at_most(Config::new(), 700), |config| {
        config.threshold = Some(0.0)
    });
    assert!(data.ari(&config) > 0.85);
}

#[test]
fn parting_leaves_few_crumbs() {
    for seed in 0..5 {
        for data in [
            shapes::uniform(seed, 2000, 2),
            shapes::gaussian(seed, 2000, 2),
        ] {
            for most in [40, 300, 1200] {
                let config = with(at_most(Config::new(), most), |config| {
                    config.threshold = Some(0.0)
                });
                let parts = count(&data.labels(&config));

                assert!(parts * most <= 5 * 2000, "{parts} parts of at most {most}");
                let config = with(config, |config| config.min_cluster_size = most / 6);
                let sizes = sizes(&data.labels(&config));
                let small = sizes.iter().filter(|&&size| size < most / 6).count();
                assert!(small * 20 <= sizes.len(), "{sizes:?}");
            }
        }
    }
}

#[test]
fn only_rows_that_cannot_be_parted_pass_the_largest_size() {
    let values = [0.0, 0.0, 0.0, 0.0, 1.0, 2.0, 2.25, 2.5, 2.75, 4.0];
    let config = at_most(between(Config::new(), 0.25, 0.0), 3);
    let labels = run(Points::new(&values, 1), &config).unwrap();
    assert_eq!(labels, [0, 0, 0, 0, 1, 2, 2, 2, 2, 3]);
    let weighted = Points::new(&[0.0, 1.0, 2.0], 1).with_weights(&[3.0, 1.0, 3.0]);
    let labels = run(weighted, &at_most(Config::new(), 3)).unwrap();
    assert_eq!(labels, [0, 1, 2]);
}

#[test]
fn small_groups_beyond_the_radius_are_noise_only_on_request() {
    let points = Points::new(&[0.0, 1.0, 2.0, 10.0, 20.0, 21.0, 22.0], 1);
    let config = with(radius(1.0), |config| config.min_cluster_size = 3);
    assert_eq!(run(points, &config).unwrap(), [0, 0, 0, 1, 2, 2, 2]);
    let config = with(config, |config| config.noise = true);
    for clusters in [0, 2] {
        let labels = run(points, &told(config, clusters)).unwrap();
        assert_eq!(labels, [0, 0, 0, NOISE, 1, 1, 1]);
    }
}

#[test]
fn small_groups_that_touch_nothing_are_noise() {
    for (seed, strays) in (0..6).zip([30, 30, 30, 8, 3, 90]) {
        let mut data = shapes::uniform(seed, 600 + strays, 2);
        for (row, point) in data.values.chunks_mut(2).enumerate() {
            point[0] += [0.0, 3.0, 40.0][row / 300];
        }
        for clusters in [0, 2] {
            let config = with(told(Config::new(), clusters), |config| {
                (config.noise, config.min_cluster_size) = (true, 100)
            });
            let model = fit(&data, &config);
            let labels = labels_of(&model);
            assert_eq!(labels[600..], vec![NOISE; strays], "seed {seed}");
            let noise = labels[..600]
                .iter()
                .filter(|&&label| label == NOISE)
                .count();
            assert!(noise <= 30 && labels[0].max(labels[1]) != labels[300].max(labels[301]));
            assert_eq!(predict(&model, data.points(), FarPoints::Nearest), labels);
        }
    }
}

#[test]
fn prediction_follows_the_distances() {
    let values: Vec<f32> = (0..40).map(|i| (i + i / 20 * 1000) as f32).collect();
    let queries = Points::new(&[-1.5, -2.0, -2.5, -30.0, -30.5], 1);
    for (join, split, near) in [(2.0, 2.0, 2), (30.0, 0.0, 4), (0.0, 1.5, 1)] {
        let config = between(Config::new(), join, split);
        let model = dhc::fit_owned(Points::new(&values, 1), &config, Hooks::new()).unwrap();
        let model = Model::open(model.export_owned(Contents::Prediction).unwrap()).unwrap();
        assert_eq!(
            (model.join_distance(), model.split_distance()),
            (join, split)
        );
        let labels = predict(&model, queries, FarPoints::Noise);
        assert_eq!(labels, [vec![0; near], vec![NOISE; 5 - near]].concat());
        assert_eq!(predict(&model, queries, FarPoints::Nearest), [0; 5]);
    }
}

#[test]
fn a_contradiction_is_an_error() {
    let data = shapes::separated_blobs(3, 600, 3);
    let refusal = |config| run(data.points(), &config).unwrap_err().kind();
    let new = Config::new();
    for bad in [-1.0, f32::NAN, f32::INFINITY] {
        assert_eq!(refusal(between(new, bad, 0.0)), ErrorKind::BadDistance);
        assert_eq!(refusal(between(new, 0.0, bad)), ErrorKind::BadDistance);
    }
    assert_eq!(refusal(between(new, 2.0, 1.0)), ErrorKind::JoinAboveSplit);
    let sizes = with(at_most(new, 5), |config| config.min_cluster_size = 6);
    assert_eq!(refusal(sizes), ErrorKind::MaxBelowMin);
    assert_eq!(
        refusal(told(at_most(new, 250), 2)),
        ErrorKind::TooFewClusters
    );
    for split in [0.0, 1e6] {
        let joined = between(new, 1e6, split);
        assert_eq!(refusal(told(joined, 2)), ErrorKind::TooManyClusters);
    }

    let mut model = fit(&data, &between(new, 0.01, 0.0));
    for config in [
        between(new, 0.02, 0.0),
        between(new, 0.0, 5.0),
        at_most(new, 2),
    ] {
        assert_eq!(
            model.cut(&config).unwrap_err().kind(),
            ErrorKind::NeedsNewFit
        );
    }
    model.cut(&at_most(new, 150)).unwrap();
    assert_honours(&data, &at_most(new, 150), &labels_of(&model));
}

#[test]
fn progress_ends_at_one_and_any_call_can_cancel() {
    let data = awkward(5);
    for config in [radius(1.0), at_most(between(Config::new(), 0.5, 2.0), 20)] {
        let run_until = |last_call: usize| {
            let mut fractions = Vec::new();
            let mut progress = |_, fraction| {
                fractions.push(fraction);
                match fractions.len() == last_call {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                }
            };
            let hooks = Hooks::new().with_progress(&mut progress);
            (
                dhc::fit_owned(data.points(), &config, hooks).err(),
                fractions,
            )
        };
        let (error, fractions) = run_until(0);
        assert!(error.is_none() && fractions.is_sorted() && fractions.ends_with(&[1.0]));
        for call in 1..=fractions.len() {
            assert_eq!(run_until(call).0, Some(ErrorKind::Cancelled.into()));
        }
    }
}

#[test]
fn the_constant_bound_covers_equal_distances_and_four_times_it_any_limits() {
    let loose = at_most(between(Config::new(), 0.3, 1.0), 500);
    let loose = with(loose, |config| {
        (config.min_cluster_size, config.clusters) = (3, 10)
    });
    for rows in (0..1100).chain([5000, 1 << 20]) {
        for dim in [1, 2, 3, 4, 8, 24, 64, 1000] {
            let size = |config| dhc::scratch_size(rows, dim, &config).unwrap();
            let bound = dhc::scratch_bound(rows, dim);
            assert!(size(radius(1.0)) <= bound, "{rows} x {dim}");
            assert!(size(loose) <= 4 * bound, "{rows} x {dim}");
        }
        let size = dhc::graph_scratch_size(rows, 100, &loose).unwrap();
        assert!(
            size <= 4 * dhc::scratch_bound(rows, 3),
            "{rows} rows of a graph"
        );
    }
}
