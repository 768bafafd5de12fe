//! The kinds of input that trouble clustering libraries.

use dhc::{Config, ErrorKind, Points};
use dhc_testkit::{ari, count, shapes, with, Data};

use crate::{both_methods, run, told};

#[test]
fn no_more_points_than_neighbors() {
    for config in both_methods() {
        for rows in 0..=12 {
            let values: Vec<f32> = (0..rows).map(|row| row as f32).collect();
            for neighbors in [0, 2, 12, usize::MAX] {
                let config = with(config, |config| config.neighbors = neighbors);
                assert_eq!(
                    run(Points::new(&values, 1), &config).unwrap(),
                    vec![0; rows]
                );
            }
        }
    }
}

#[test]
fn a_value_that_is_not_finite_names_its_row() {
    for config in both_methods() {
        for bad in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY] {
            let mut data = shapes::separated_blobs(0, 90, 3);
            data.values[2 * 41 + 1] = bad;
            data.values[2 * 77] = bad;
            let error = run(data.points(), &config).unwrap_err();
            assert_eq!(
                (error.kind(), error.row()),
                (ErrorKind::NonFinite, Some(41))
            );
            assert!(error.to_string().starts_with("row 41: "));
        }
    }
}

#[test]
fn a_block_of_a_column_major_matrix_is_read_in_place() {
    let data = shapes::embeddings(0, 4, 20, 40);
    let (rows, height) = (data.rows(), data.rows() + 7);
    let mut matrix = vec![f32::NAN; height * data.dim];
    for (index, &value) in data.values.iter().enumerate() {
        matrix[index % data.dim * height + index / data.dim] = value;
    }
    let points = Points::new(&matrix, data.dim).with_strides(rows, 1, height);
    let config = with(Config::new(), |config| config.threads = 3);
    let model = |points| dhc::fit_owned(points, &config, dhc::Hooks::new()).unwrap();
    assert!(model(points).as_bytes() == model(data.points()).as_bytes());

    let error = run(points.with_strides(rows + 1, 1, height), &config).unwrap_err();
    assert_eq!(
        (error.kind(), error.row()),
        (ErrorKind::NonFinite, Some(rows))
    );
}

#[test]
fn identical_rows_share_a_label() {
    for config in both_methods() {
        assert_eq!(
            run(Points::new(&[7.5; 6000], 3), &config).unwrap(),
            [0; 2000]
        );
        assert_eq!(
            run(Points::new(&[0.0, -0.0], 1), &told(config, 2))
                .unwrap_err()
                .kind(),
            ErrorKind::TooFewPoints
        );
        let data = shapes::separated_blobs(1, 150, 3).select((0..150).chain([4; 500]));
        assert_eq!(data.labels(&config), data.truth);
    }
}

#[test]
fn one_row_repeated_many_times_does_not_swallow_the_rest() {
    let data = shapes::separated_blobs(1, 600, 3).select((0..600).chain(vec![4; 100_000]));
    assert_eq!(data.labels(&Config::new()), data.truth);
}

#[test]
fn components_stay_apart_until_the_count_joins_the_nearest() {
    let centres = [0.0, 100.0, 130.0, 400.0, 450.0].map(|x| vec![x, 0.0]);
    let data = shapes::blobs_at(2, 200, &centres, 1.0);
    let expected = [
        [0, 0, 0, 0, 0],
        [0, 0, 0, 1, 1],
        [0, 1, 1, 2, 2],
        [0, 1, 1, 2, 3],
        [0, 1, 2, 3, 4],
    ];
    for config in both_methods() {
        assert_eq!(data.labels(&config), data.truth);
        for (clusters, expected) in (1..).zip(expected) {
            assert_eq!(data.labels(&told(config, clusters)), expected.repeat(40));
        }
    }
}

#[test]
fn the_nearest_components_are_joined_even_if_they_are_the_largest() {
    let mut data = shapes::blobs_at(2, 400, &[vec![0.0, 0.0], vec![30.0, 0.0]], 1.0);
    let far = shapes::blobs_at(3, 100, &[vec![300.0, 0.0]], 1.0);
    (0..100).for_each(|row| data.push(far.row(row), 2));
    let expected: Vec<i32> = data.truth.iter().map(|blob| blob / 2).collect();
    for config in both_methods() {
        assert_eq!(data.labels(&told(config, 2)), expected);
    }
}

#[test]
fn the_nearest_components_are_those_with_the_narrowest_gap() {
    // The far blob's centre is nearer to the line's centre than the near blob's is.
    let mut data = shapes::blobs_at(3, 80, &[vec![320.0, 0.0], vec![150.0, 60.0]], 1.0);
    (0..100).for_each(|step| data.push(&[3.0 * step as f32, 0.0], 0));
    for config in both_methods() {
        assert_eq!(data.labels(&told(config, 2)), data.truth);
    }
}

#[test]
fn a_count_is_met_exactly_up_to_the_distinct_points() {
    let data = shapes::moons(4, 60).select((0..60).chain(0..30));
    for config in both_methods() {
        for noise in [false, true] {
            for clusters in 1..=60 {
                let config = with(told(config, clusters), |config| config.noise = noise);
                assert_eq!(count(&data.labels(&config)), clusters);
            }
        }
        assert_eq!(
            run(data.points(), &told(config, 61)).unwrap_err().kind(),
            ErrorKind::TooFewPoints
        );
    }
}

#[test]
fn a_count_finds_pairs_and_triples() {
    for (clusters, size) in [(2, 2), (5, 2), (100, 2), (2, 3), (30, 3)] {
        let data = shapes::separated_blobs(0, clusters * size, clusters);
        assert_eq!(data.labels(&told(Config::new(), clusters)), data.truth);
    }
}

#[test]
fn huge_and_tiny_values() {
    let data = shapes::separated_blobs(5, 300, 3);
    for config in both_methods() {
        for scale in [1e30, 1e-30, 1e37, 1e-41] {
            assert_eq!(
                data.map(|value| value * scale).labels(&config),
                data.truth,
                "{scale}"
            );
        }
        for scale in [1e300, 1e-300] {
            let values: Vec<f64> = data
                .values
                .iter()
                .map(|&value| f64::from(value) * scale)
                .collect();
            assert_eq!(
                run(Points::from_f64(&values, 2), &config).unwrap(),
                data.truth,
                "{scale}"
            );
        }
    }
}

#[test]
fn a_large_offset_with_a_small_spread() {
    let data = shapes::separated_blobs(6, 300, 3).map(|value| value + 1e6);
    for config in both_methods() {
        assert_eq!(data.labels(&config), data.truth);
    }
}

#[test]
fn a_constant_column_changes_nothing() {
    let data = shapes::moons(7, 400);
    for constant in [0.0, -3.0, 1e30] {
        let values = data
            .values
            .chunks(2)
            .flat_map(|row| [row[0], constant, row[1]])
            .collect();
        let widened = Data {
            values,
            dim: 3,
            ..data.clone()
        };
        for config in [Config::new(), Config::paper()] {
            assert_eq!(widened.labels(&config), data.labels(&config));
        }
    }
}

#[test]
fn collinear_sorted_points() {
    let mut data = Data {
        dim: 3,
        ..Data::default()
    };
    for step in 0..900 {
        let along = (step + step / 300 * 100) as f32;
        data.push(&[along, 2.0 * along, -along], step / 300);
    }
    for config in both_methods() {
        assert_eq!(data.labels(&config), data.truth);
    }
}

#[test]
fn one_far_outlier_leaves_the_rest_alone() {
    for distance in [1e3, 1e9, 1e30, f32::MAX, f32::MIN] {
        let mut data = shapes::separated_blobs(8, 300, 3);
        data.push(&[distance, distance], 0);
        for config in both_methods() {
            assert_eq!(data.labels(&config)[..300], data.truth[..300], "{distance}");
        }
        assert_eq!(count(&data.labels(&Config::new())), 3);
        assert_eq!(
            ari(
                &data.truth[..300],
                &data.labels(&told(Config::new(), 3))[..300]
            ),
            1.0
        );
    }
}

#[test]
fn rows_wider_than_they_are_many() {
    let data = shapes::blobs_at(9, 80, &[vec![0.0; 1100], vec![5.0; 1100]], 1.0);
    for config in both_methods() {
        assert_eq!(data.labels(&config), data.truth);
    }
}

#[test]
fn the_paper_method_averages_direct_distances_on_request() {
    let data = shapes::rings(10, 400, 2, 0.02);
    let geodesic = with(told(Config::paper(), 2), |config| config.subclusters = 2);
    assert_eq!(data.ari(&geodesic), 1.0);
    assert!(
        data.ari(&with(geodesic, |config| config.greedy_distance =
            dhc::GreedyDistance::Direct))
            < 0.5
    );
}
