//! Labelling new points.

use dhc::{Config, ErrorKind, FarPoints, Metric, Points, NOISE};
use dhc_testkit::{shapes, with};

use crate::{both_methods, fit, labels_of, predict, told};

#[test]
fn fitted_rows_get_their_own_labels_back() {
    let metrics = [
        Metric::Euclidean,
        Metric::Standardized,
        Metric::Mahalanobis,
        Metric::Cosine,
        Metric::Haversine,
    ];
    for (base, metric) in both_methods()
        .into_iter()
        .flat_map(|base| metrics.map(|metric| (base, metric)))
    {
        let data = shapes::gaussian(0, 500, if metric == Metric::Haversine { 2 } else { 11 });
        let model = fit(
            &data,
            &with(told(base, 9), |config| {
                (config.metric, config.noise) = (metric, true)
            }),
        );
        for far in [FarPoints::Nearest, FarPoints::Noise] {
            assert_eq!(predict(&model, data.points(), far), labels_of(&model));
        }
    }
}

/// Some of these scales put the squares of their distances below the range of `f32`.
#[test]
fn rows_all_but_equal_get_their_own_labels_back() {
    for (config, exponent) in both_methods()
        .into_iter()
        .flat_map(|config| (80..126).step_by(3).map(move |exponent| (config, exponent)))
    {
        let mut data = shapes::separated_blobs(0, 60, 2).map(|value| value / 2f32.powi(exponent));
        let ordinary = shapes::gaussian(1, 60, 2);
        (0..60).for_each(|row| data.push(ordinary.row(row), 2));
        let model = fit(&data, &told(config, 30));
        let predicted = predict(&model, data.points(), FarPoints::Nearest);
        assert_eq!(predicted, labels_of(&model), "2^-{exponent}");
    }
}

#[test]
fn agrees_with_a_scan_for_the_nearest_row() {
    for dim in [1, 2, 3, 9, 40, 600] {
        let (data, queries) = (
            shapes::gaussian(1, 301, dim),
            shapes::gaussian(2, 60, dim).map(|value| 1.5 * value),
        );
        let model = fit(&data, &told(Config::new(), 301));
        let nearest = |query: usize| {
            let distance = |row: usize| {
                data.row(row)
                    .iter()
                    .zip(queries.row(query))
                    .map(|(a, b)| f64::from(a - b).powi(2))
                    .sum::<f64>()
            };
            (0..301)
                .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
                .unwrap() as i32
        };
        assert_eq!(
            predict(&model, queries.points(), FarPoints::Nearest),
            (0..60).map(nearest).collect::<Vec<_>>()
        );
    }
}

#[test]
fn only_far_points_are_noise_and_only_on_request() {
    let model = fit(&shapes::separated_blobs(3, 3_000, 2), &Config::new());
    let far = Points::new(&[9.0, 0.0, 20.0, 50.0, -1e30, 0.0], 2);
    assert_eq!(predict(&model, far, FarPoints::Noise), [NOISE; 3]);
    assert_eq!(predict(&model, far, FarPoints::Nearest)[..2], [0, 1]);
    let fresh = shapes::separated_blobs(4, 3_000, 2);
    let labels = predict(&model, fresh.points(), FarPoints::Noise);
    assert!(
        labels
            .iter()
            .zip(&fresh.truth)
            .filter(|(found, truth)| found != truth)
            .count()
            < 75
    );
}

#[test]
fn bad_queries() {
    let model = fit(&shapes::separated_blobs(5, 100, 2), &Config::new());
    let broken = Points::new(&[20.0, 0.0, f32::NAN, 0.0], 2);
    assert_eq!(predict(&model, broken, FarPoints::Noise), [1, NOISE]);
    let lenient = fit(
        &shapes::separated_blobs(5, 100, 2),
        &with(Config::new(), |config| config.skip_invalid_rows = true),
    );
    assert_eq!(predict(&lenient, broken, FarPoints::Nearest), [1, NOISE]);
    let mut labels = [77; 2];
    let mut failure = |points| {
        model
            .predict(points, FarPoints::Nearest, &mut labels)
            .unwrap_err()
    };
    assert_eq!(failure(broken).row(), Some(1));
    assert_eq!(
        failure(Points::new(&[0.0; 6], 3)).kind(),
        ErrorKind::DimMismatch
    );
    assert_eq!(
        failure(Points::new(&[0.0; 6], 2)).kind(),
        ErrorKind::BufferLength
    );
    assert_eq!(labels, [77; 2]);
}

#[test]
fn a_model_of_nothing_predicts_noise() {
    let model = fit(&shapes::gaussian(0, 1, 2).select([]), &Config::new());
    assert_eq!(
        predict(&model, Points::new(&[1.0, 2.0], 2), FarPoints::Nearest),
        [NOISE]
    );
}
