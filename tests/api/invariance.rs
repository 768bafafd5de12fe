//! Changes to the input that must change nothing.

use std::collections::HashSet;

use dhc::{Config, Metric, Points};
use dhc_testkit::{ari, shapes, with, Data};
use rand::Rng;

use crate::rounding::rounded;
use crate::{fit, labels_of, run, subclusters_of, told};

/// Touching clusters and heavy ties, where any dependence on order or rounding shows.
fn delicate_sets() -> impl Iterator<Item = Data> {
    let spread = [
        rounded(shapes::gaussian(0, 600, 2), 0, 0.5),
        shapes::gaussian(1, 500, 3).map(|value| value.max(-0.5)),
    ];
    let plain = (0..12).map(|seed| {
        let (rows, dim) = (150 + 40 * seed as usize, 1 + seed as usize % 5);
        match seed % 4 {
            0 => shapes::uniform(seed, rows, dim),
            1 => shapes::gaussian(seed, rows, dim).map(|value| (4.0 * value).round()),
            2 => shapes::lattices(6 + seed as usize),
            _ => shapes::blobs_at(seed, rows, &[vec![1000.0; dim], vec![1002.0; dim]], 1.0),
        }
    });
    plain.chain(spread)
}

fn configs(base: Config) -> [Config; 4] {
    let measured = |metric| with(told(base, 4), |config| config.metric = metric);
    [
        base,
        with(told(base, 7), |config| config.noise = true),
        measured(Metric::Standardized),
        measured(Metric::Mahalanobis),
    ]
}

#[test]
fn the_order_of_rows() {
    for (seed, data) in (0..).zip(delicate_sets()) {
        let order = shapes::permutation(seed, data.rows());
        let shuffled = data.select(order.iter().copied());
        for config in [Config::new(), Config::paper()]
            .into_iter()
            .flat_map(configs)
        {
            let (model, shuffled_model) = (fit(&data, &config), fit(&shuffled, &config));
            let reordered =
                |values: Vec<i32>| order.iter().map(|&row| values[row]).collect::<Vec<_>>();
            assert_eq!(
                reordered(subclusters_of(&model)),
                subclusters_of(&shuffled_model)
            );
            assert_eq!(
                ari(&reordered(labels_of(&model)), &labels_of(&shuffled_model)),
                1.0
            );
        }
    }
}

#[test]
fn scaling_by_a_power_of_two() {
    for data in delicate_sets() {
        for config in configs(Config::new()) {
            let labels = data.labels(&config);
            for exponent in [-90, -1, 3, 100] {
                assert_eq!(
                    data.map(|value| value * 2f32.powi(exponent))
                        .labels(&config),
                    labels
                );
            }
        }
    }
}

#[test]
fn repeating_every_row_of_256_distinct_points_or_more() {
    let has_enough = |data: &Data| {
        let bits = |row: usize| data.row(row).iter().map(|value| (value + 0.0).to_bits());
        let rows = (0..data.rows()).map(|row| bits(row).collect::<Vec<_>>());
        rows.collect::<HashSet<_>>().len() >= 256
    };
    let sets: Vec<Data> = delicate_sets().filter(has_enough).collect();
    assert!(sets.len() >= 8);
    for data in sets {
        let repeated = data.select((0..30).flat_map(|_| 0..data.rows()));
        for config in configs(Config::new()) {
            assert_eq!(repeated.labels(&config), data.labels(&config).repeat(30));
        }
    }
}

#[test]
fn weights_in_place_of_copies() {
    for (seed, data) in (0..).zip(delicate_sets()) {
        let mut random = shapes::seeded(seed);
        let copies: Vec<usize> = (0..data.rows())
            .map(|_| random.random_range(1..=4))
            .collect();
        let extra = (0..data.rows()).flat_map(|row| vec![row; copies[row] - 1]);
        let copied = data.select((0..data.rows()).chain(extra));
        let weights: Vec<f32> = copies.iter().map(|&copies| copies as f32).collect();
        let sized = with(Config::new(), |config| config.min_cluster_size = 25);
        for config in [sized, Config::paper()].into_iter().flat_map(configs) {
            let weighted = run(data.points().with_weights(&weights), &config).unwrap();
            assert_eq!(weighted, copied.labels(&config)[..data.rows()]);
        }
    }
}

#[test]
fn doubles_in_place_of_floats() {
    for data in delicate_sets() {
        let doubles: Vec<f64> = data.values.iter().map(|&value| value.into()).collect();
        let config = told(Config::new(), 5);
        assert_eq!(
            run(Points::from_f64(&doubles, data.dim), &config).unwrap(),
            data.labels(&config)
        );
    }
}

#[test]
fn the_number_of_threads() {
    for data in [
        shapes::thirty_blobs(0, 70_000, 2),
        shapes::uniform(1, 9_000, 6),
        shapes::lattices(100),
        // Repeated rows in every task, and columns that need a centre.
        shapes::thirty_blobs(2, 90_000, 3).map(|value| (2.0 * value).round() + 5e4),
    ] {
        let model = fit(&data, &Config::new());
        for threads in [0, 2, 7] {
            assert!(
                fit(
                    &data,
                    &with(Config::new(), |config| config.threads = threads)
                )
                .as_bytes()
                    == model.as_bytes()
            );
        }
    }
}

#[test]
fn threads_name_the_first_bad_row() {
    let mut data = shapes::uniform(0, 100_000, 2);
    (data.values[2 * 40_000], data.values[2 * 99_999]) = (f32::NAN, f32::NAN);
    let config = with(Config::new(), |config| config.threads = 3);
    assert_eq!(run(data.points(), &config).unwrap_err().row(), Some(40_000));
}

#[test]
fn weights_that_vary_at_random() {
    for (seed, spread) in [(0, 0.5), (1, 1.0), (2, 2.0)] {
        let data = shapes::separated_blobs(seed, 600, 3);
        let weights = shapes::gaussian(!seed, 600, 1).map(|log| (spread * log).exp());
        let labels = run(data.points().with_weights(&weights.values), &Config::new()).unwrap();
        assert!(ari(&data.truth, &labels) > 0.95, "{spread}");
    }
}
