//! The metrics other than Euclidean.

use dhc::{Config, FarPoints, Hooks, Metric, Points, NOISE};
use dhc_testkit::{shapes, with, Data};
use rand::Rng;

use crate::{both_methods, fit, predict, run, told};

fn measured(metric: Metric) -> [Config; 2] {
    both_methods().map(|base| with(base, |config| config.metric = metric))
}

fn transformed<const N: usize>(data: &Data, change: impl Fn(f32, f32) -> [f32; N]) -> Data {
    Data {
        values: data
            .values
            .chunks(2)
            .flat_map(|row| change(row[0], row[1]))
            .collect(),
        dim: N,
        ..data.clone()
    }
}

/// Checks the fit on one draw, and prediction on another.
fn assert_found(metric: Metric, draw: impl Fn(u64) -> Data) {
    let (data, fresh) = (draw(0), draw(1));
    for config in measured(metric) {
        assert_eq!(data.labels(&config), data.truth);
        assert_eq!(
            predict(&fit(&data, &config), fresh.points(), FarPoints::Nearest),
            fresh.truth
        );
    }
}

fn stripes(seed: u64) -> Data {
    shapes::generate(seed, 400, 2, 0.02, |stripe, random| {
        vec![random.random(), stripe as f32]
    })
}

#[test]
fn standardized_ignores_each_columns_unit_and_a_constant_column() {
    let draw = |seed| transformed(&stripes(seed), |x, y| [1e20 * x, 5.0, 1e-20 * y]);
    assert!(draw(0).ari(&told(Config::new(), 2)) < 0.1);
    assert_found(Metric::Standardized, draw);
}

#[test]
fn mahalanobis_undoes_a_correlation_even_if_the_covariance_is_singular() {
    let draw = |seed| {
        transformed(&stripes(seed), |x, y| {
            [300.0 * x + y, 7.0, 300.0 * x - y, 600.0 * x, y - 300.0 * x]
        })
    };
    assert!(draw(0).ari(&told(measured(Metric::Standardized)[0], 2)) < 0.1);
    assert_found(Metric::Mahalanobis, draw);
}

#[test]
fn whitening_gives_the_paper_method_unit_variances() {
    let data = shapes::moons(2, 300);
    let deviation = |column: usize| {
        let values = || data.values.iter().skip(column).step_by(2);
        let mean = values().sum::<f32>() / 300.0;
        (values().map(|value| (value - mean).powi(2)).sum::<f32>() / 300.0).sqrt()
    };
    let by_hand = fit(
        &transformed(&data, |x, y| [x / deviation(0), y / deviation(1)]),
        &Config::paper(),
    );
    let built_in = fit(&data, &measured(Metric::Standardized)[1]);
    assert_eq!(
        by_hand.summary().subclusters,
        built_in.summary().subclusters
    );
    for (expected, found) in by_hand.merges().unwrap().zip(built_in.merges().unwrap()) {
        assert!((expected.score - found.score).abs() < 1e-4);
    }
}

#[test]
fn whitening_survives_degenerate_input() {
    for config in [Metric::Standardized, Metric::Mahalanobis]
        .into_iter()
        .flat_map(measured)
    {
        for (values, rows) in [
            (&[][..], 0),
            (&[1.0, 2.0, 3.0], 1),
            (&[4.0; 30], 10),
            (&[1.0, 2.0, 3.0, 2.0, 4.0, 6.0], 2),
        ] {
            assert_eq!(run(Points::new(values, 3), &config).unwrap(), vec![0; rows]);
        }
    }
}

#[test]
fn cosine_sees_direction_alone() {
    assert_found(Metric::Cosine, |seed| {
        let mut data = shapes::blobs_at(
            seed,
            300,
            &[
                vec![1.0, 0.0, 0.0],
                vec![1.0, 1.0, 0.0],
                vec![-1.0, 0.0, 0.0],
            ],
            0.03,
        );
        for (row, values) in data.values.chunks_mut(3).enumerate() {
            values
                .iter_mut()
                .for_each(|value| *value *= 10f32.powi(row as i32 % 61 - 30));
        }
        data
    });
}

#[test]
fn a_zero_vector_is_noise_when_invalid_rows_are_skipped() {
    let config = with(measured(Metric::Cosine)[0], |config| {
        config.skip_invalid_rows = true
    });
    assert_eq!(
        run(Points::new(&[0.0, 0.0, 1.0, 1.0, 3.0, 3.0], 2), &config).unwrap(),
        [NOISE, 0, 0]
    );
}

#[test]
fn haversine_has_no_seam_at_the_date_line_or_the_poles() {
    assert_found(Metric::Haversine, |seed| {
        shapes::generate(seed, 400, 4, 0.0, |group, random| {
            let (offset, anywhere) = (
                random.random_range(-0.5..0.5f32),
                random.random_range(-180.0..180.0),
            );
            match group {
                0 => vec![anywhere / 360.0, offset - 180f32.copysign(offset)],
                1 => vec![90.0 - offset.abs(), anywhere],
                2 => vec![offset.abs() - 90.0, anywhere],
                _ => vec![anywhere / 360.0, offset + 170.0],
            }
        })
    });
    let two_places = Points::new(
        &[
            90.0, 0.0, 90.0, 77.0, 10.0, 180.0, 10.0, -180.0, 10.0, 540.0,
        ],
        2,
    );
    let config = measured(Metric::Haversine)[0];
    assert_eq!(run(two_places, &told(config, 2)).unwrap(), [0, 0, 1, 1, 1]);
    assert!(run(two_places, &told(config, 3)).is_err());
}

#[test]
fn haversine_separates_groups_twenty_metres_apart_on_two_continents() {
    const METRES_PER_DEGREE: f64 = 111_195.0;
    let metres = shapes::blobs_at(
        3,
        400,
        &[0.0, 20.0, 0.0, 20.0].map(|north| vec![north, 0.0]),
        1.5,
    );
    let degrees = |row: usize| {
        let (latitude, longitude) = if row % 4 < 2 {
            (48.85, 2.35)
        } else {
            (-33.87, 151.21)
        };
        let [north, east] = [0, 1].map(|axis| f64::from(metres.row(row)[axis]) / METRES_PER_DEGREE);
        [latitude + north, longitude + east]
    };
    let values: Vec<f64> = (0..400).flat_map(degrees).collect();
    for config in measured(Metric::Haversine) {
        let model = dhc::fit_owned(Points::from_f64(&values, 2), &config, Hooks::new()).unwrap();
        assert_eq!(
            predict(&model, Points::from_f64(&values, 2), FarPoints::Noise),
            metres.truth
        );
    }
}
