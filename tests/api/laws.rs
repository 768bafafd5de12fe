//! What holds of the default method for whole kinds of input. Each law is tried on seeded examples.

use dhc::{Config, FarPoints, Metric, NOISE};
use dhc_testkit::graphs::Found;
use dhc_testkit::shapes::{self, blobs_at, gaussian, generate, seeded};
use dhc_testkit::suite::mean;
use dhc_testkit::{ari, count, with, Data};
use rand::Rng;
use rand_distr::{Distribution, StandardNormal, Zeta};

const DEFAULT: Config = Config::new();

/// Chance may decide one seed in ten against any method.
fn check_nine_of_ten(name: &str, holds: impl Fn(u64) -> bool) {
    let failures: Vec<_> = (0..10).filter(|&seed| !holds(seed)).collect();
    assert!(failures.len() <= 1, "{name}: seeds {failures:?}");
}

/// Unit Gaussians in a row along the first axis.
fn blobs(seed: u64, [groups, size, dim]: [usize; 3], apart: f32) -> Data {
    let centre =
        |group| Vec::from_iter((0..dim).map(|axis| [apart * group as f32, 0.0][axis.min(1)]));
    blobs_at(
        seed,
        groups * size,
        &Vec::from_iter((0..groups).map(centre)),
        1.0,
    )
}

fn change_rows(data: &Data, mut change: impl FnMut(&[f32]) -> Vec<f32>) -> Data {
    let mut changed = Data::default();
    for row in 0..data.rows() {
        let values = change(data.row(row));
        changed.dim = values.len();
        changed.push(&values, data.truth[row]);
    }
    changed
}

#[test]
fn constant_columns_change_nothing() {
    for seed in 0..60 {
        let mut random = seeded(seed);
        let dim = [1, 2, 3, 7, 9, 22, 30][random.random_range(0..7)];
        let shape = [random.random_range(1..6), random.random_range(2..300), dim];
        let data = blobs(seed, shape, random.random_range(2.0..6.0));
        let data = data.map(|value| if seed % 5 == 0 { value.round() } else { value });
        let config = with(DEFAULT, |config| {
            config.noise = seed % 2 == 0;
            config.metric = [Metric::Euclidean, Metric::Standardized][usize::from(seed % 7 == 0)];
        });
        let (before, after) = (
            vec![0.0; random.random_range(0..4)],
            random.random_range(1..30),
        );
        let wider = change_rows(&data, |row| [&before, row, &vec![7.5; after]].concat());
        let labels = data.labels(&config);
        assert_eq!(wider.labels(&config), labels, "seed {seed}");

        let model = dhc::fit_owned(wider.points(), &config, dhc::Hooks::new()).unwrap();
        let mut predicted = vec![0; data.rows()];
        (model.predict(wider.points(), FarPoints::Nearest, &mut predicted)).unwrap();
        let is_own = |(&own, &predicted): (&i32, &i32)| own == predicted || own == NOISE;
        assert!(labels.iter().zip(&predicted).all(is_own), "seed {seed}");
    }
}

#[test]
fn constant_columns_fit_in_the_scratch_with_any_limits() {
    for (seed, rows) in (0..).zip([2, 17, 40, 333, 2100]) {
        for (dim, constant) in [(1, 7), (7, 1), (7, 6), (2, 22), (23, 1), (9, 60)] {
            let data = change_rows(&gaussian(seed, rows, dim), |row| {
                [row, &vec![1.0; constant]].concat()
            });
            for [join, split] in [[0.0, 0.0], [0.05, 0.0], [0.05, 0.5], [0.0, 0.3]] {
                let config = with(DEFAULT, |it| {
                    (it.join_distance, it.split_distance) = (join, split)
                });
                assert_eq!(data.labels(&config).len(), rows);
            }
        }
    }
}

#[test]
fn rows_and_their_distances_give_much_the_same_clusters() {
    let sets: [fn(u64) -> Data; 5] = [
        |seed| blobs(seed, [4, 100, 2], 6.0),
        |seed| blobs(seed, [3, 150, 12], 7.0),
        |seed| shapes::moons(seed, 400),
        |seed| shapes::embeddings(seed, 20, 12, 48),
        |seed| with_uneven_copies(seed, &gaussian(seed, 12, 30), 0.0),
    ];
    for (index, set) in sets.iter().enumerate() {
        let agreement = |seed| {
            let data = set(seed).select(0..set(seed).rows().min(600));
            let by_distances = Found::exact(&data, data.rows()).labels(&DEFAULT);
            ari(&data.labels(&DEFAULT), &by_distances)
        };
        let agreements = Vec::from_iter((0..5).map(agreement));
        assert!(mean(&agreements) >= 0.9, "{index}: {agreements:?}");
    }
}

#[test]
fn far_company_changes_nothing_near_by() {
    let cases = [
        ([2, 4, 2], 14.0),
        ([3, 5, 1], 15.0),
        ([2, 10, 2], 9.0),
        ([4, 50, 2], 6.0),
        ([5, 8, 64], 16.0),
        ([1, 300, 3], 0.0),
    ];
    for (shape, apart) in cases {
        for far_rows in [1, 2, 10, 100] {
            check_nine_of_ten(&format!("{shape:?} and {far_rows}"), |seed| {
                let mut data = blobs(seed, shape, apart);
                let alone = data.labels(&DEFAULT);
                data.append(
                    &gaussian(!seed, far_rows, shape[2]).map(|it| it + 5000.0),
                    -1,
                );
                ari(&alone, &data.labels(&DEFAULT)[..alone.len()]) > 0.9
            });
        }
    }
}

#[test]
fn more_rows_of_blobs_in_background_give_the_same_clusters() {
    let config = with(DEFAULT, |config| config.noise = true);
    for power in [1.0, 0.5] {
        for rows in [10_000, 300_000] {
            let mut data = shapes::separated_blobs(0, rows * 2 / 5, 4);
            let place = |row: &[f32]| vec![50.0 * row[0].powf(power) - 15.0, 50.0 * row[1] - 15.0];
            data.append(
                &change_rows(&shapes::uniform(1, rows * 3 / 5, 2), place),
                NOISE,
            );
            assert_eq!(count(&data.labels(&config)), 4, "{rows} rows, {power}");
        }
    }
}

#[test]
fn more_draws_of_one_column_stay_one_cluster() {
    for seed in 0..3 {
        assert_eq!(
            count(&gaussian(seed, 1_000_000, 1).labels(&DEFAULT)),
            1,
            "seed {seed}"
        );
    }
}

/// Each row as often as a Zipf law says, with normal errors of this deviation.
fn with_uneven_copies(seed: u64, data: &Data, jitter: f32) -> Data {
    let (mut random, law) = (seeded(!seed), Zeta::new(1.7_f32).unwrap());
    let times = |row| vec![row; law.sample(&mut random).min(1000.0) as usize];
    let rows = Vec::from_iter((0..data.rows()).flat_map(times));
    shapes::repeated(seed, &data.select(rows), 1, jitter)
}

#[test]
fn near_copies_act_as_exact_ones_however_uneven_their_numbers() {
    for (size, dim) in [(100, 2), (30, 3), (60, 8), (40, 64)] {
        check_nine_of_ten(&format!("{size} in {dim}-D"), |seed| {
            let data = blobs(seed, [5, size, dim], 20.0);
            let [exact, near] =
                [0.0, 1e-5].map(|it| with_uneven_copies(seed, &data, it).labels(&DEFAULT));
            count(&exact) == 5 && ari(&exact, &near) > 0.99
        });
    }
}

#[test]
fn repeated_rows_are_clusters_among_blends_of_them() {
    for (pixels, step) in [(2000, 0.0), (20_000, 0.0), (2000, 1.0)] {
        check_nine_of_ten(&format!("{pixels} pixels"), |seed| {
            let colours = shapes::uniform(!seed, 5, 3).map(|it| (255.0 * it).round());
            let pure = pixels * 92 / 100;
            let mut data = generate(seed, pure, 5, 0.0, |colour, _| colours.row(colour).to_vec());
            let blends = generate(seed, pixels - pure, 5, 0.0, |colour, random| {
                let (other, share) = (
                    colours.row(random.random_range(0..5)),
                    random.random::<f32>(),
                );
                let pairs = colours.row(colour).iter().zip(other);
                pairs.map(|(a, b)| a + share * (b - a)).collect()
            });
            data.append(
                &blends.map(|it| if step > 0.0 { it.round() } else { it }),
                NOISE,
            );
            let labels = data.labels(&DEFAULT);
            ari(&data.truth[..pure], &labels[..pure]) == 1.0 && count(&labels) <= 7
        });
    }
}

#[test]
fn repeated_rows_are_always_a_level() {
    for (groups, default) in [(1, 20), (2, 2)] {
        check_nine_of_ten(&format!("{groups} groups of places"), |seed| {
            let data = shapes::repeated(seed, &blobs(seed, [groups, 20, 2], 40.0), 50, 0.0);
            let model = dhc::fit_owned(data.points(), &DEFAULT, dhc::Hooks::new()).unwrap();
            let counts = Vec::from_iter(model.levels().unwrap().map(|level| level.clusters));
            assert!(counts.contains(&(20 * groups)), "{counts:?}");
            counts[0] == default
        });
    }
}

#[test]
fn a_histogram_is_no_set_of_clusters() {
    for (dim, deviation) in [(1, 3.0), (2, 2.0), (3, 1.5)] {
        check_nine_of_ten(&format!("{dim}-D"), |seed| {
            let data = gaussian(seed, 5000, dim).map(|it| (deviation * it).round());
            count(&data.labels(&DEFAULT)) == 1
        });
    }
}

#[test]
fn told_the_count_it_parts_clear_gaps_before_it_halves_a_cloud() {
    check_nine_of_ten("droplets", |seed| {
        // The large cloud has two faint bands, and the small group is scattered.
        let mut data = blobs(seed, [2, 3000, 2], 2.3);
        data.truth.fill(0);
        for (label, (rows, centre, sigma)) in (1..).zip([
            (1000, [90.0, 0.0], 3.0),
            (100, [0.0, 120.0], 8.0),
            (20, [90.0, 90.0], 12.0),
        ]) {
            data.append(
                &blobs_at(seed + 99 * label as u64, rows, &[centre.into()], sigma),
                label,
            );
        }
        data.ari(&with(DEFAULT, |config| config.clusters = 4)) > 0.99
    });
}

#[test]
fn rounding_makes_no_stripes_whatever_the_other_spread() {
    for spread in [0.02, 0.4, 3.0] {
        check_nine_of_ten(&format!("a spread of {spread}"), |seed| {
            let data = generate(seed, 272, 2, 0.0, |group, random| {
                let [a, b] = [(); 2].map(|()| random.sample::<f32, _>(StandardNormal));
                let group = group as f32;
                vec![
                    spread * (6.0 * group + a),
                    (54.0 + 30.0 * group + 5.0 * b).round(),
                ]
            });
            data.ari(&DEFAULT) > 0.75
        });
    }
}

#[test]
fn one_slightly_heavier_pile_does_not_dwarf_the_others() {
    let places = shapes::uniform(0, 30, 2);
    let data = places.select((0..30 * 20 + 1).map(|row| row % 30));
    assert_eq!(count(&data.labels(&DEFAULT)), 30);
}
