//! Rounding and clipping are not structure.

use dhc::{Config, FarPoints, Metric};
use dhc_testkit::obvious::Rule;
use dhc_testkit::{shapes, with, Data};
use rand::Rng;

use crate::{fit, labels_of, predict};

const SEEDS: u64 = 5;

fn with_column(mut data: Data, column: usize, change: impl Fn(f32) -> f32) -> Data {
    let values = data.values.iter_mut().skip(column).step_by(data.dim);
    values.for_each(|value| *value = change(*value));
    data
}

pub fn rounded(data: Data, column: usize, step: f32) -> Data {
    with_column(data, column, |value| (value / step).round() * step)
}

/// Unit Gaussians, `apart` from each other along `axis`.
fn two_blobs(seed: u64, rows: usize, dim: usize, axis: usize, apart: f32) -> Data {
    let mut centres = [vec![0.0; dim], vec![0.0; dim]];
    centres[1][axis] = apart;
    shapes::blobs_at(seed, rows, &centres, 1.0)
}

/// All seeds but one must give the clusters that the data was drawn from.
#[track_caller]
fn assert_found(config: &Config, case: impl std::fmt::Debug, generate: impl Fn(u64) -> Data) {
    let misses: Vec<_> = (0..SEEDS)
        .map(|seed| {
            let data = generate(seed);
            let is_one = data.truth.iter().all(|&label| label == 0);
            let rule = if is_one { Rule::OneCluster } else { Rule::Ari };
            rule.judge(&data.truth, &data.labels(config))
        })
        .filter(|outcome| !outcome.passed)
        .collect();
    assert!(misses.len() <= 1, "{case:?}: {misses:?}");
}

#[test]
fn a_rounded_cloud_is_one_cluster() {
    // The step is in deviations.
    for case @ (rows, dim, step) in [
        (3000, 2, 1.0 / 3.0),
        (400, 2, 0.7),
        (1000, 2, 1.3),
        (20_000, 2, 0.1),
        (4000, 3, 0.9),
        (5000, 4, 1.5),
    ] {
        assert_found(&Config::new(), case, |seed| {
            rounded(shapes::gaussian(seed, rows, dim), seed as usize % dim, step)
        });
    }
}

#[test]
fn the_grid_may_be_offset_uneven_or_in_several_columns() {
    let cloud = |seed, dim| shapes::gaussian(seed, 3000, dim);
    assert_found(&Config::new(), "tenths near 1000", |seed| {
        rounded(cloud(seed, 2).map(|value| 1000.0 + 0.3 * value), 1, 0.1)
    });
    assert_found(&Config::new(), "thirds printed as hundredths", |seed| {
        rounded(rounded(cloud(seed, 2), 0, 1.0 / 3.0), 0, 0.01)
    });
    assert_found(&Config::new(), "a coarse and a fine grid", |seed| {
        rounded(rounded(cloud(seed, 2), 0, 0.5), 1, 0.03)
    });
    assert_found(&Config::new(), "two columns of three", |seed| {
        rounded(rounded(cloud(seed, 3), 0, 0.7), 2, 0.5)
    });
    assert_found(&Config::new(), "a square", |seed| {
        rounded(shapes::uniform(seed, 3000, 2), 0, 0.1)
    });
    let standardized = with(Config::new(), |config| config.metric = Metric::Standardized);
    assert_found(&standardized, "standardized", |seed| {
        with_column(rounded(cloud(seed, 2), 0, 0.4), 1, |value| 5000.0 * value)
    });
}

#[test]
fn rounded_clouds_stay_apart() {
    for case @ (rows, dim, axis, step) in [
        (6000, 2, 0, 1.0 / 3.0),
        (2000, 2, 1, 0.5),
        (4000, 3, 0, 1.0),
    ] {
        assert_found(&Config::new(), case, |seed| {
            rounded(two_blobs(seed, rows, dim, axis, 9.0), 0, step)
        });
    }
    assert_found(&Config::new(), "sixteen", |seed| {
        rounded(shapes::separated_blobs(seed, 8000, 16), 1, 1.0)
    });
}

#[test]
fn a_clipped_cloud_is_one_cluster() {
    for case @ (rows, dim, mean) in [
        (3000, 4, 0.5),
        (600, 4, 0.5),
        (20_000, 4, 0.5),
        (2000, 3, 1.0),
        (5000, 2, 2.0),
        (1000, 2, 0.5),
        (4000, 6, 0.0),
    ] {
        assert_found(&Config::new(), case, |seed| {
            shapes::gaussian(seed, rows, dim).map(|value| (value + mean).max(0.0))
        });
    }
}

#[test]
fn saturation_is_the_edge_of_a_cluster() {
    let cloud = |seed, dim| shapes::gaussian(seed, 3000, dim);
    assert_found(&Config::new(), "an upper limit", |seed| {
        with_column(cloud(seed, 2), 1, |value| value.min(0.3))
    });
    assert_found(&Config::new(), "both limits", |seed| {
        with_column(cloud(seed, 3), 0, |value| value.clamp(-1.0, 1.2))
    });
    assert_found(&Config::new(), "a 10-bit converter", |seed| {
        cloud(seed, 3).map(|value| (950.0 + 80.0 * value).round().min(1023.0))
    });
    assert_found(&Config::new(), "coarse and clipped", |seed| {
        with_column(rounded(cloud(seed, 2), 0, 0.4), 0, |value| value.min(0.8))
    });
    for axis in [0, 1] {
        assert_found(&Config::new(), ("two clouds", axis), |seed| {
            two_blobs(seed, 4000, 3, axis, 8.0).map(|value| value.max(-0.4))
        });
    }
}

#[test]
fn parallel_lines_stay_apart() {
    for case @ (lines, rows) in [(2, 300), (2, 4000), (3, 1500), (5, 2500)] {
        assert_found(&Config::new(), case, |seed| {
            // Evenly enough that chance leaves no gap along a line.
            let mut row = 0.0;
            shapes::generate(seed, rows, lines, 0.0, |line, random| {
                row += 1.0;
                vec![
                    4.0 * (row + random.random::<f32>()) / rows as f32,
                    line as f32,
                ]
            })
        });
    }
}

#[test]
fn a_row_of_clusters_is_no_grid() {
    assert_found(&Config::new(), "ten", |seed| {
        shapes::generate(seed, 1500, 10, 0.0, |cluster, random| {
            vec![100.0 * cluster as f32, random.random(), random.random()]
        })
    });
}

#[test]
fn a_line_beside_a_cloud_is_not_its_edge() {
    assert_found(&Config::new(), "a line", |seed| {
        let blobs = two_blobs(seed, 2000, 2, 1, 10.0);
        with_column(blobs, 1, |value| if value < 5.0 { 5.0 } else { value })
    });
}

#[test]
fn spreading_makes_little_noise() {
    let config = with(Config::new(), |config| config.noise = true);
    for data in [
        rounded(shapes::gaussian(0, 3000, 2), 0, 0.5),
        shapes::gaussian(1, 3000, 4).map(|value| value.max(-0.5)),
    ] {
        let noise_rows = fit(&data, &config).summary().noise_rows;
        assert!(noise_rows <= 90, "{noise_rows} of 3,000");
    }
}

#[test]
fn fitted_rows_predict_their_own_labels() {
    // With many clusters, a row that found another point would often get another label.
    let config = with(Config::new(), |config| config.clusters = 30);
    // So far out, a float has hardly any places between two integers, and moved points would meet.
    let cramped = rounded(
        two_blobs(2, 6000, 2, 0, 2e6).map(|value| 3.0 * value),
        0,
        1.0,
    );
    for data in [
        rounded(cramped, 1, 0.05),
        rounded(shapes::gaussian(0, 3000, 2), 0, 0.5),
        shapes::gaussian(1, 3000, 3).map(|value| value.max(-0.5)),
    ] {
        let model = fit(&data, &config);
        let predicted = predict(&model, data.points(), FarPoints::Nearest);
        assert_eq!(predicted, labels_of(&model));
    }
}
