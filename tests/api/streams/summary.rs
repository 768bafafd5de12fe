//! What a stream keeps.

use std::collections::BTreeSet;

use dhc::{Config, Hooks, Metric, Points};
use dhc_testkit::streams::{self, fitted_ids, try_fit};
use dhc_testkit::{count, shapes, with, Data};

use super::{saved, total_weight, under, METRICS};

fn uneven_weights(rows: usize) -> Vec<f32> {
    shapes::exponential(5, rows, 1)
        .map(|value| 0.1 + value)
        .values
}

#[test]
fn up_to_the_capacity_the_model_is_that_of_all_rows() {
    for (metric, rows) in METRICS
        .into_iter()
        .flat_map(|it| [0, 1, 7, 255, 256].map(|rows| (it, rows)))
    {
        let data = shapes::separated_blobs(1, 200, 4).select((0..rows).map(|row| row % 200));
        let doubles: Vec<f64> = data
            .values
            .iter()
            .map(|&value| f64::from(value) / 3.0)
            .collect();
        let (config, weights) = (
            with(under(metric), |it| it.noise = rows > 7),
            uneven_weights(256),
        );
        let weighted = Points::from_f64(&doubles, 2).with_weights(&weights[..rows]);
        for points in [data.points(), weighted] {
            let mut stream = streams::start(256, 2, 0, &config);
            stream.add(points).unwrap();
            let whole = dhc::fit_owned(points, &config, Hooks::new()).unwrap();
            let model = try_fit(&mut stream, &config).unwrap();
            assert!(
                model.as_bytes() == whole.as_bytes(),
                "{metric:?}, {rows} rows"
            );
        }
    }
}

#[test]
fn copies_take_no_room() {
    let (places, config) = (shapes::separated_blobs(1, 250, 4), Config::new());
    let data = shapes::repeated(1, &places, 40, 0.0);
    let mut stream = streams::of(&data, 256, &config);
    let ids = fitted_ids(&mut stream, &config, &data);
    assert_eq!(ids, data.labels(&config));
    let rows: Vec<f64> = places.values.iter().copied().map(f64::from).collect();
    assert_eq!(stream.points(), (&rows[..], &[40.0; 250][..]));
}

#[test]
fn batches_make_no_difference() {
    let (data, weights) = (shapes::separated_blobs(1, 3000, 4), uneven_weights(3000));
    for (metric, half_life) in METRICS.into_iter().zip([0, 300, 2000]) {
        let in_batches = |rows: usize| {
            let mut stream = streams::start(128, 2, half_life, &under(metric));
            for (values, weights) in data.values.chunks(2 * rows).zip(weights.chunks(rows)) {
                stream
                    .add(Points::new(values, 2).with_weights(weights))
                    .unwrap();
            }
            saved(&stream)
        };
        assert!(in_batches(1) == in_batches(3000) && in_batches(1) == in_batches(77));
    }
}

#[test]
fn thinning_keeps_the_weight_the_mean_and_a_constant_column() {
    let (blobs, weights) = (
        shapes::separated_blobs(1, 20_000, 4),
        uneven_weights(20_000),
    );
    let rows = blobs
        .values
        .chunks(2)
        .flat_map(|row| [1e9 + f64::from(row[0]), row[1].into(), 0.1]);
    let (rows, mut stream) = (
        rows.collect::<Vec<f64>>(),
        streams::start(128, 3, 0, &Config::new()),
    );
    stream
        .add(Points::from_f64(&rows, 3).with_weights(&weights))
        .unwrap();
    assert_eq!(
        try_fit(&mut stream, &Config::new())
            .unwrap()
            .summary()
            .clusters,
        4
    );

    let sums = |(rows, weights): (&[f64], &[f32])| {
        let terms = rows
            .chunks(3)
            .zip(weights)
            .map(|(row, &weight)| (row, f64::from(weight)));
        terms.fold([0.0; 3], |[all, x, y], (row, weight)| {
            [
                all + weight,
                x + weight * (row[0] - 1e9),
                y + weight * row[1],
            ]
        })
    };
    for (kept, given) in sums(stream.points())
        .into_iter()
        .zip(sums((&rows, &weights)))
    {
        assert!((kept / given - 1.0).abs() < 1e-6, "{kept} against {given}");
    }
    assert_eq!(stream.points().1.len(), 128);
    assert!(stream.points().0.chunks(3).all(|row| row[2] == 0.1));
}

#[test]
fn sizes_are_in_rows_and_not_in_points() {
    let mut data = shapes::separated_blobs(1, 20_000, 4);
    data.append(&shapes::blobs_at(2, 25, &[vec![-60.0, 0.0]], 1.0), 4);
    let mut stream = streams::of(&data, 256, &Config::new());
    for (least, clusters) in [(0, 5), (25, 5), (26, 4), (5000, 4)] {
        let config = with(Config::new(), |config| config.min_cluster_size = least);
        let model = try_fit(&mut stream, &config).unwrap();
        assert_eq!(model.summary().clusters, clusters, "at least {least}");
        let last = model.merges().unwrap().last().unwrap();
        assert_eq!(last.sizes[0] + last.sizes[1], 20_025.0);
    }
}

#[test]
fn a_fit_takes_a_count_or_a_level() {
    let data = shapes::separated_blobs(1, 5000, 4);
    let mut stream = streams::of(&data, 256, &Config::new());
    let mut fit =
        |change: fn(&mut Config)| try_fit(&mut stream, &with(Config::new(), change)).unwrap();
    assert_eq!(fit(|config| config.clusters = 7).summary().clusters, 7);
    assert!((2..=3).contains(&fit(|config| config.max_clusters = 3).summary().clusters));
    assert!(fit(|config| config.min_clusters = 6).summary().clusters >= 6);
    assert_eq!(fit(|config| config.min_clusters = 2).summary().clusters, 4);
    let model = fit(|config| config.level = 1);
    assert_eq!(
        model.summary().clusters,
        model.levels().unwrap().nth(1).unwrap().clusters
    );
}

#[test]
fn the_levels_of_nested_groups_are_listed_and_keep_ids() {
    let centre = |index: u8| vec![f32::from(index / 3) * 200.0, f32::from(index % 3) * 12.0];
    let data = shapes::blobs_at(1, 18_000, &Vec::from_iter((0..9).map(centre)), 1.0);
    let mut stream = streams::of(&data, 512, &Config::new());
    let model = try_fit(&mut stream, &Config::new()).unwrap();
    let counts = Vec::from_iter(model.levels().unwrap().map(|level| level.clusters));
    assert!(counts.contains(&9) && counts.len() > 1, "{counts:?}");
    for (level, clusters) in counts.into_iter().enumerate() {
        let config = with(Config::new(), |config| config.level = level);
        let ids = fitted_ids(&mut stream, &config, &data);
        assert_eq!(BTreeSet::from_iter(&ids).len(), clusters);
        assert_eq!(fitted_ids(&mut stream, &config, &data), ids);
    }
}

#[test]
fn shards_that_fit_are_merged_without_loss() {
    let (data, config) = (shapes::separated_blobs(1, 250, 4), Config::new());
    let mut stream = streams::of(&data.select(0..130), 256, &config);
    stream
        .merge(&streams::of(&data.select(130..250), 128, &config))
        .unwrap();
    assert_eq!(stream.rows(), 250);
    let model = try_fit(&mut stream, &config).unwrap();
    assert!(model.as_bytes() == crate::fit(&data, &config).as_bytes());
}

#[test]
fn a_larger_stream_can_be_merged_into_a_smaller() {
    let (data, config) = (shapes::separated_blobs(1, 9000, 4), Config::new());
    let mut stream = streams::start(128, 2, 0, &config);
    stream.merge(&streams::of(&data, 2048, &config)).unwrap();
    assert_eq!(count(&fitted_ids(&mut stream, &config, &data)), 4);
    assert_eq!(total_weight(&mut stream), 9000.0);
}

#[test]
fn extreme_values_and_weights_leave_a_sound_stream() {
    let data: Data = shapes::uniform(1, 2000, 2);
    let spread = |scale: f64| {
        data.values
            .iter()
            .map(move |&value| (2.0 * f64::from(value) - 1.0) * scale)
    };
    let weights: Vec<f32> = [f32::MAX, 1e-45, 1.0]
        .into_iter()
        .cycle()
        .take(2000)
        .collect();
    for metric in [Metric::Euclidean, Metric::Cosine] {
        for rows in [f64::MAX, 1e-310].map(|scale| spread(scale).collect::<Vec<_>>()) {
            let mut stream = streams::start(128, 2, 100, &under(metric));
            stream
                .add(Points::from_f64(&rows, 2).with_weights(&weights))
                .unwrap();
            assert!(
                try_fit(&mut stream, &under(metric))
                    .unwrap()
                    .summary()
                    .clusters
                    > 0
            );
            let words = vec![0; dhc::stream_words_bound(128, 2)];
            assert_eq!(
                dhc::Stream::load(words, &saved(&stream)).unwrap().rows(),
                2000
            );
        }
    }
}

#[test]
fn the_bound_covers_every_size_and_wastes_little() {
    let capacities = std::iter::successors(Some(128), |capacity| Some(capacity + capacity / 9));
    for capacity in capacities.take_while(|&capacity| capacity <= 1 << 24) {
        for dim in (1..=33).chain([64, 384, 5000]) {
            let words = dhc::stream_words(capacity, dim, &Config::new()).unwrap();
            let bound = dhc::stream_words_bound(capacity, dim);
            assert!(
                words <= bound && bound <= 2 * words,
                "{capacity} x {dim}: {words}, {bound}"
            );
        }
        let words = dhc::stream_words(capacity, 2, &under(Metric::Haversine)).unwrap();
        assert!(words <= dhc::stream_words_bound(capacity, 3));
    }
}
