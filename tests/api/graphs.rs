//! Clustering from the caller's own neighbour graph.

use dhc::{Config, Error, ErrorKind, FarPoints, GreedyDistance, Hooks, Metric, Model};
use dhc::{NeighborGraph, Points, NOISE};
use dhc_testkit::graphs::Found;
use dhc_testkit::shapes::{self, seeded};
use dhc_testkit::{ari, count, with};
use rand::seq::SliceRandom;
use rand::Rng;

use crate::limits::{any_limits, assert_honours, awkward, between, is_contradiction};
use crate::limits::{naive_clusters, vary_cut};
use crate::{both_methods, labels_of, told};

/// In dirty scratch of exactly the reported size.
fn fit(graph: NeighborGraph<'_>, config: &Config) -> Result<Model<Vec<u8>>, Error> {
    let mut scratch = vec![0xA5; dhc::graph_scratch_size(graph.len(), graph.k(), config)?];
    let model = dhc::fit_graph(graph, config, Hooks::new(), &mut scratch)?;
    Model::open(model.as_bytes().to_vec())
}

#[test]
fn an_exact_graph_gives_what_the_coordinates_do() {
    for data in [shapes::separated_blobs(1, 900, 5), shapes::moons(2, 800)] {
        let found = Found::exact(&data, 17);
        for method in both_methods() {
            assert!(ari(&data.labels(&method), &found.labels(&method)) > 0.99);
        }
    }
    // Nothing in the paper method depends on the order of the points.
    let data = shapes::uniform(3, 500, 2).map(|value| 30.0 * value);
    let config = told(Config::paper(), 6);
    assert_eq!(
        Found::exact(&data, 11).labels(&config),
        data.labels(&config)
    );
}

#[test]
fn a_periodic_box_joins_what_its_edge_cuts() {
    let blobs = shapes::blobs_at(1, 600, &[vec![0.0, 10.0], vec![10.0, 10.0]], 1.0);
    let data = blobs.map(|value| value.rem_euclid(20.0));
    let found = Found::by(600, 17, |a, b| {
        let gaps = data
            .row(a)
            .iter()
            .zip(data.row(b))
            .map(|(a, b)| (a - b).abs());
        gaps.map(|gap| gap.min(20.0 - gap).powi(2))
            .sum::<f32>()
            .sqrt()
    });
    assert_eq!(ari(&data.truth, &found.labels(&Config::new())), 1.0);
    assert!(data.ari(&Config::new()) < 0.9);
}

#[test]
fn the_form_of_a_graph_changes_nothing() {
    let data = shapes::uniform(4, 400, 2);
    let found = Found::exact(&data, 12);
    for config in [Config::new(), Config::paper()].map(|method| told(method, 5)) {
        let expected = found.labels(&config);
        let wide: Vec<i64> = found.indices.iter().map(|&index| index.into()).collect();
        let graph = NeighborGraph::from_i64(&wide, &found.distances, 12);
        assert_eq!(labels_of(&fit(graph, &config).unwrap()), expected);

        let squared = Found::by(400, 12, |a, b| data.squared_distance(a, b));
        let graph = squared.graph().with_squared_distances();
        assert_eq!(labels_of(&fit(graph, &config).unwrap()), expected);

        // Without the row itself, in any order, and with each kind of padding.
        let padded = |row: usize| {
            let entry = |rank| {
                (
                    found.indices[row * 12 + rank],
                    found.distances[row * 12 + rank],
                )
            };
            let padding = [(-1, f32::NAN), (400, f32::INFINITY), (7, f32::INFINITY)];
            let mut entries: Vec<_> = (1..12).map(entry).chain(padding).collect();
            entries.shuffle(&mut seeded(row as u64));
            entries
        };
        let (indices, distances): (Vec<_>, Vec<_>) = (0..400).flat_map(padded).unzip();
        let graph = NeighborGraph::new(&indices, &distances, 14);
        assert_eq!(labels_of(&fit(graph, &config).unwrap()), expected);

        let order = shapes::permutation(1, 400);
        let expected: Vec<_> = order.iter().map(|&row| expected[row]).collect();
        let shuffled = Found::exact(&data.select(order), 12);
        assert_eq!(ari(&expected, &shuffled.labels(&config)), 1.0);
    }
}

#[test]
fn one_way_edges_and_short_rows_are_normal() {
    let data = shapes::separated_blobs(5, 900, 3);
    let mut one_way = Found::exact(&data, 30);
    let mut short = one_way.clone();
    let mut random = seeded(1);
    for (row, indices) in (0..).zip(one_way.indices.chunks_mut(30)) {
        let is_listed_there =
            |other: i32| short.indices[other as usize * 30..][..30].contains(&row);
        for index in indices.iter_mut().filter(|other| **other < row) {
            *index = if is_listed_there(*index) { -1 } else { *index };
        }
    }
    for indices in short.indices.chunks_mut(30) {
        indices[random.random_range(6..30)..].fill(-1);
    }
    for method in both_methods() {
        assert!(ari(&data.truth, &one_way.labels(&method)) > 0.99);
        assert!(ari(&data.truth, &short.labels(&method)) > 0.95);
    }
}

#[test]
fn a_row_without_edges_stands_alone_unless_a_count_forbids_it() {
    let data = shapes::separated_blobs(6, 300, 2);
    let mut found = Found::exact(&data, 17);
    found.indices.extend([-1; 17]);
    found.distances.extend([0.0; 17]);
    for method in both_methods() {
        let labels = found.labels(&method);
        assert_eq!((ari(&data.truth, &labels[..300]), labels[300]), (1.0, 2));
        let labels = found.labels(&told(method, 2));
        assert_eq!((ari(&data.truth, &labels[..300]), count(&labels)), (1.0, 2));
        let config = with(method, |config| {
            (config.noise, config.min_cluster_size) = (true, 2)
        });
        assert_eq!(found.labels(&config)[300], NOISE);
    }
}

#[test]
fn rows_at_distance_zero_are_one_point_and_weights_are_copies() {
    let data = shapes::separated_blobs(7, 300, 3);
    let tripled = data.select((0..900).map(|row| row % 300));
    let model = fit(Found::exact(&tripled, 40).graph(), &Config::new()).unwrap();
    assert_eq!(ari(&tripled.truth, &labels_of(&model)), 1.0);

    let mut weights = [3.0; 300];
    weights[5] = 0.0;
    let found = Found::exact(&data, 17);
    let model = fit(found.graph().with_weights(&weights), &Config::new()).unwrap();
    assert_eq!(ari(&data.truth, &labels_of(&model)), 1.0);
    let [a, b] = model.merges().unwrap().last().unwrap().sizes;
    assert_eq!(a + b, 897.0);
}

#[test]
fn rounding_below_zero_is_zero() {
    let data = shapes::separated_blobs(7, 300, 3);
    let exact = Found::exact(&data.select((0..400).map(|row| row % 300)), 20);
    let mut rounded = exact.clone();
    let zeros = rounded.distances.iter_mut().filter(|entry| **entry == 0.0);
    for (zero, error) in zeros.zip([-4e-7, -1e-5, -1e-40].into_iter().cycle()) {
        *zero = error;
    }
    for config in both_methods() {
        let bytes = |graph| fit(graph, &config).unwrap().as_bytes().to_vec();
        assert!(bytes(rounded.graph()) == bytes(exact.graph()));
        let squared = [&rounded, &exact].map(|found| found.graph().with_squared_distances());
        assert!(bytes(squared[0]) == bytes(squared[1]));
    }
}

#[test]
fn the_limits_hold_over_every_entry() {
    for seed in 0..150 {
        let (data, random) = (awkward(seed), &mut seeded(seed));
        let found = Found::by(data.rows(), data.rows(), |a, b| data.squared_distance(a, b));
        let graph = found.graph().with_squared_distances();
        let one_radius = fit(graph, &between(Config::new(), 2.0, 2.0)).unwrap();
        assert_eq!(labels_of(&one_radius), naive_clusters(&data, 2.0));
        let config = any_limits(random);
        match fit(graph, &config) {
            Ok(model) => assert_honours(&data, &config, &labels_of(&model)),
            Err(error) => assert!(is_contradiction(&data, &config, error.kind()), "{seed}"),
        }
    }
}

#[test]
fn any_graph_gives_labels_or_a_named_error() {
    for seed in 0..1500 {
        let random = &mut seeded(seed);
        let (rows, k) = (random.random_range(0..70_i32), random.random_range(1..20));
        let emptiness = random.random::<f64>();
        let span = [0.0_f32, 3.0, 120.0][seed as usize % 3];
        let entry = |_| match random.random_bool(emptiness) {
            true => (-1, 0.0),
            false if random.random_bool(0.01) => (random.random_range(0..rows), 0.0),
            false => (
                random.random_range(0..rows),
                random.random_range(-span..=span).exp2(),
            ),
        };
        let (indices, distances): (Vec<i32>, Vec<f32>) = (0..rows as usize * k).map(entry).unzip();
        let config = match seed % 4 {
            0 => vary_cut(Config::new(), random),
            1 => vary_cut(Config::paper(), random),
            _ => any_limits(random),
        };
        match fit(NeighborGraph::new(&indices, &distances, k), &config) {
            Ok(model) => {
                let labels = labels_of(&model);
                assert!(
                    [0, count(&labels)].contains(&config.clusters),
                    "seed {seed}"
                );
                assert!(config.noise || !labels.contains(&NOISE), "seed {seed}");
            }
            Err(error) => {
                use ErrorKind::{TooFewClusters, TooFewPoints, TooManyClusters};
                let counts = [TooFewPoints, TooFewClusters, TooManyClusters];
                assert!(counts.contains(&error.kind()), "seed {seed}: {error}");
            }
        }
    }
}

#[test]
fn a_bad_entry_names_its_row_or_is_skipped() {
    let data = shapes::separated_blobs(8, 200, 2);
    let cases = [
        (200, 1.0, ErrorKind::BadNeighborIndex),
        (-2, 1.0, ErrorKind::BadNeighborIndex),
        (3, -1.0, ErrorKind::BadNeighborDistance),
        (3, -2e-5, ErrorKind::BadNeighborDistance),
        (3, f32::NAN, ErrorKind::BadNeighborDistance),
    ];
    for (index, distance, kind) in cases {
        let mut found = Found::exact(&data, 10);
        (found.indices[414], found.distances[414]) = (index, distance);
        let error = fit(found.graph(), &Config::new()).unwrap_err();
        assert_eq!((error.kind(), error.row()), (kind, Some(41)));
        let labels = found.labels(&with(Config::new(), |config| {
            config.skip_invalid_rows = true
        }));
        let skipped: Vec<_> = (0..200).filter(|&row| labels[row] == NOISE).collect();
        assert_eq!((skipped, count(&labels)), (vec![41], 2));
    }
}

#[test]
fn what_needs_coordinates_is_refused() {
    let refusal = |graph, config| dhc::fit_graph_owned(graph, &config, Hooks::new()).unwrap_err();
    let pair = NeighborGraph::new(&[1, 0], &[1.0, 1.0], 1);
    for config in [
        with(Config::new(), |config| config.metric = Metric::Cosine),
        with(Config::paper(), |config| {
            config.greedy_distance = GreedyDistance::Direct
        }),
    ] {
        assert_eq!(refusal(pair, config).kind(), ErrorKind::NeedsCoordinates);
    }
    for (graph, kind) in [
        (NeighborGraph::new(&[], &[], 0), ErrorKind::ZeroGraphWidth),
        (
            NeighborGraph::new(&[1, 0], &[1.0], 1),
            ErrorKind::BufferLength,
        ),
        (
            NeighborGraph::new(&[1, 0, 0], &[1.0; 3], 2),
            ErrorKind::BufferLength,
        ),
        (pair.with_weights(&[1.0]), ErrorKind::BufferLength),
        (pair.with_weights(&[1.0, -1.0]), ErrorKind::BadWeight),
    ] {
        assert_eq!(refusal(graph, Config::new()).kind(), kind);
    }
    let model = fit(pair, &Config::new()).unwrap();
    let outcome = model.predict(Points::new(&[0.0], 1), FarPoints::Nearest, &mut [0]);
    assert_eq!(
        (model.dim(), outcome),
        (0, Err(ErrorKind::NoCoordinates.into()))
    );
}
