//! Background and strays, which are labelled only on request.

use dhc::{Config, Points, NOISE};
use dhc_testkit::shapes::{self, clusters_in_background, sparse_beside_dense, with_background};
use dhc_testkit::{ari, count, noise_f1, noise_share, real, with, Data};

use crate::{both_methods, fit, labels_of, run, told};

const SEEDS: std::ops::Range<u64> = 0..15;

fn with_noise() -> Config {
    with(Config::new(), |config| config.noise = true)
}

fn background_f1(data: &Data, config: &Config) -> f64 {
    noise_f1(&data.truth, NOISE, &data.labels(config))
}

/// The middle of the seeds' results, as one unlucky draw is no fault.
fn median_of(measure: impl Fn(u64) -> f64) -> f64 {
    let mut values: Vec<_> = SEEDS.map(measure).collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn gaussian_in_background(seed: u64) -> Data {
    with_background(!seed, shapes::gaussian(seed, 500, 2), 2_000, 20.0)
}

#[test]
fn strays_are_noise_and_score_highest() {
    let mut data = shapes::separated_blobs(0, 900, 3);
    for stray in [[10.0, 10.0], [-15.0, 3.0], [60.0, 60.0], [9.0, -12.0]] {
        data.push(&stray, NOISE);
    }
    for base in both_methods() {
        assert!(!data.labels(&base).contains(&NOISE));
        let model = fit(&data, &with(base, |config| config.noise = true));
        let (labels, mut scores) = (labels_of(&model), vec![0.0; 904]);
        model.outlier_scores(&mut scores).unwrap();
        assert_eq!(labels[900..], [NOISE; 4]);
        assert!(scores[..900]
            .iter()
            .all(|inlier| scores[900..].iter().all(|stray| inlier < stray)));
        assert_eq!(
            model.summary().noise_rows,
            labels.iter().filter(|&&label| label == NOISE).count()
        );
        assert!(noise_share(&labels) < 0.03);
        assert_eq!(model.summary().clusters, 3);
    }
}

#[test]
fn a_far_stray_is_noise_at_any_size_and_dimension() {
    for (rows, dim) in [
        (20, 2),
        (300, 1),
        (300, 3),
        (3_000, 2),
        (300, 20),
        (200, 100),
    ] {
        let mut data = shapes::gaussian(0, rows, dim);
        data.push(&vec![12.0; dim], NOISE);
        assert_eq!(data.labels(&with_noise())[rows], NOISE, "{rows} x {dim}");
    }
}

#[test]
fn even_data_has_almost_no_noise() {
    let lines = [
        shapes::uniform(1, 2_000, 1),
        shapes::rings(1, 2_000, 2, 0.001),
    ];
    let areas = [shapes::uniform(1, 5_000, 2), shapes::lattices(30)];
    for data in lines.iter().chain(&areas) {
        assert!(noise_share(&data.labels(&with_noise())) <= 0.01);
    }
}

#[test]
fn a_clean_cloud_loses_at_most_three_points_in_a_hundred() {
    for cloud in [shapes::gaussian, shapes::uniform, shapes::exponential] {
        for dim in [1, 2, 3, 8, 40] {
            for rows in [30, 200, 1_500] {
                let seeds = 3 + 900 / rows as u64;
                let share_of = |seed| noise_share(&cloud(seed, rows, dim).labels(&with_noise()));
                let share = (0..seeds).map(share_of).sum::<f64>() / seeds as f64;
                assert!(share <= 0.03, "{rows} x {dim}: {share}");
            }
        }
    }
    for dim in [1, 2] {
        let share = noise_share(&shapes::gaussian(0, 50_000, dim).labels(&with_noise()));
        assert!(share <= 0.03, "{dim}: {share}");
    }
}

#[test]
fn rounded_clusters_are_not_their_own_background() {
    for dim in [1, 2, 3] {
        let share = median_of(|seed| {
            let data = shapes::gaussian(seed, 2_000, dim).map(f32::round);
            noise_share(&data.labels(&with_noise()))
        });
        assert!(share <= 0.03, "{dim}: {share}");
    }
}

#[test]
fn clusters_that_stand_apart_are_no_background_to_their_dense_cores() {
    let share = median_of(|seed| {
        let centres: Vec<_> = (0..9)
            .map(|at| [at % 3, at / 3].map(|at| 10.0 * at as f32).to_vec())
            .collect();
        let mut data = shapes::blobs_at(seed, 2_700, &centres, 1.0);
        data.append(&shapes::blobs_at(!seed, 900, &centres, 0.15), 0);
        noise_share(&data.labels(&with_noise()))
    });
    assert!(share <= 0.05, "{share}");
}

#[test]
fn a_large_even_cloud_is_no_background_to_its_chance_clumps() {
    for (rows, dim) in [
        (6_000, 3),
        (20_000, 2),
        (100_000, 2),
        (100_000, 3),
        (50_000, 4),
    ] {
        let share = noise_share(&shapes::uniform(0, rows, dim).labels(&with_noise()));
        assert!(share <= 0.01, "{rows} x {dim}: {share}");
    }
}

#[test]
fn a_background_does_not_break_long_clusters() {
    let are_whole = |&seed: &u64| {
        let moons = shapes::moons(seed, 1_500);
        let labels = with_background(!seed, moons.clone(), 900, 2.2).labels(&with_noise());
        ari(&moons.truth, &labels[..1_500]) > 0.9
    };
    let whole = (0..20).filter(are_whole).count();
    assert!(whole >= 17, "{whole} of 20");
}

#[test]
fn background_may_be_uneven() {
    let centres = [vec![-8.0, 0.0], vec![0.0, 6.0], vec![9.0, -3.0]];
    let bell = |seed| shapes::gaussian(seed, 700, 2).map(|value| 10.0 * value);
    // Its density falls tenfold along each axis.
    let ramp =
        |seed| shapes::uniform(seed, 700, 2).map(|it| 40.0 * (1.0 + 9.0 * it).log10() - 24.0);
    for background in [bell, ramp] {
        let f1 = median_of(|seed| {
            let mut data = shapes::blobs_at(seed, 300, &centres, 0.5);
            data.append(&background(!seed), NOISE);
            background_f1(&data, &with_noise())
        });
        assert!(f1 >= 0.95, "{f1}");
    }
}

#[test]
fn tight_clusters_in_many_dimensions_are_no_copies_in_their_background() {
    let data = clusters_in_background(0, 3, 100, 2_700, 10);
    assert!(fit(&data, &Config::new()).summary().clusters >= 3);
}

#[test]
fn background_is_noise_however_much_there_is() {
    for dim in [1, 2, 3, 10] {
        for percent in [5, 20, 50, 90] {
            let f1 = median_of(|seed| {
                let data =
                    clusters_in_background(seed, 3, 100, 300 * percent / (100 - percent), dim);
                background_f1(&data, &with_noise())
            });
            assert!(f1 >= 0.8, "{percent}% in {dim}-D: {f1}");
        }
    }
}

#[test]
fn background_is_found_with_any_number_of_neighbours() {
    for neighbors in [5, 10, 30] {
        let config = with(with_noise(), |config| config.neighbors = neighbors);
        let f1 = median_of(|seed| background_f1(&gaussian_in_background(seed), &config));
        assert!(f1 >= 0.97, "{neighbors}: {f1}");
    }
}

#[test]
fn small_clusters_survive_in_background() {
    let clusters = shapes::separated_blobs(0, 25 * 12, 25).map(|value| value - 40.0);
    let data = with_background(1, clusters, 600, 50.0);
    let labels = data.labels(&with_noise());
    assert!(noise_share(&labels[..300]) < 0.15 && noise_share(&labels[300..]) > 0.85);
}

#[test]
fn clusters_that_only_background_joins_stay_apart() {
    let clusters = shapes::separated_blobs(0, 25 * 6, 25).map(|value| value - 40.0);
    let data = with_background(1, clusters, 600, 50.0);
    let labels = data.labels(&with_noise());
    assert!(ari(&data.truth[..150], &labels[..150]) > 0.85);

    let mut model = fit(&data, &Config::new());
    model.cut(&with_noise()).unwrap();
    assert_eq!(labels_of(&model), labels);
    assert_eq!(model.cut(&told(with_noise(), 3)).unwrap().clusters, 3);
}

#[test]
fn chance_clumps_of_background_are_seldom_clusters() {
    let clusters =
        median_of(|seed| count(&gaussian_in_background(seed).labels(&with_noise())) as f64);
    assert_eq!(clusters, 1.0);
}

#[test]
fn a_sparse_cluster_beside_a_dense_one_is_kept() {
    for dim in [1, 2, 3, 10] {
        for (rows, sigma) in [(80, 4.0), (500, 10.0)] {
            let share = median_of(|seed| {
                let data = sparse_beside_dense(seed, 500, rows, sigma, dim);
                noise_share(&data.labels(&with_noise())[500..])
            });
            assert!(share <= 0.05, "{rows} x {dim}: {share}");
        }
    }
}

#[test]
fn an_even_patch_is_background_only_around_a_cluster() {
    for seed in SEEDS {
        let patch_share = |centre: f32| {
            let cluster = shapes::blobs_at(seed, 400, &[vec![centre, 0.0]], 0.5);
            let data = with_background(!seed, cluster, 600, 10.0);
            noise_share(&data.labels(&with_noise())[400..])
        };
        assert!(patch_share(0.0) > 0.9 && patch_share(14.0) < 0.03, "{seed}");
    }
}

#[test]
fn a_sparse_cluster_is_kept_in_background_too() {
    let clusters = sparse_beside_dense(0, 500, 500, 4.0, 2);
    let labels = with_background(1, clusters, 1_000, 80.0).labels(&with_noise());
    assert!(noise_share(&labels[..1_000]) < 0.1 && noise_share(&labels[1_000..]) > 0.9);
}

#[test]
fn a_pile_of_repeats_is_never_noise() {
    for mut data in [shapes::gaussian(0, 500, 2), gaussian_in_background(0)] {
        let lone = data.rows();
        data.push(&[-40.0, 40.0], NOISE);
        (0..20).for_each(|_| data.push(&[40.0, 40.0], 1));
        let labels = data.labels(&with_noise());
        assert_eq!(labels[lone], NOISE);
        assert!(!labels[lone + 1..].contains(&NOISE));
    }
    let places: Vec<_> = (0..12)
        .map(|place| vec![place as f32])
        .chain([vec![500.0]])
        .collect();
    let piles = shapes::blobs_at(0, 1_300, &places, 0.0);
    assert!(!piles.labels(&with_noise()).contains(&NOISE));
}

#[test]
fn piles_stand_out_from_background() {
    let places = [vec![-5.0, 3.0], vec![4.0, 4.0], vec![0.0, -6.0]];
    let data = with_background(1, shapes::blobs_at(0, 300, &places, 0.0), 500, 10.0);
    assert!(background_f1(&data, &with_noise()) > 0.97);
}

#[test]
fn uneven_weights_do_not_hide_background() {
    let f1 = median_of(|seed| {
        let data = gaussian_in_background(seed);
        let weights: Vec<_> = (0..data.rows()).map(|row| 1.0 + (row % 4) as f32).collect();
        let points = Points::new(&data.values, 2).with_weights(&weights);
        noise_f1(&data.truth, NOISE, &run(points, &with_noise()).unwrap())
    });
    assert!(f1 > 0.97, "{f1}");
}

#[test]
fn a_tight_handful_is_no_stray() {
    let mut data = shapes::gaussian(0, 5_000, 2);
    data.append(&shapes::blobs_at(1, 5, &[vec![30.0, 0.0]], 1.0), 1);
    assert!(!data.labels(&with_noise())[5_000..].contains(&NOISE));
}

#[test]
fn noise_does_not_depend_on_unit_order_or_repeating_every_row() {
    let data = gaussian_in_background(0);
    let marks = |data: &Data| -> Vec<_> {
        let labels = data.labels(&with_noise());
        labels.iter().map(|&label| label == NOISE).collect()
    };
    let expected = marks(&data);
    for unit in [1e-12, 37.0, 1e12] {
        assert_eq!(marks(&data.map(|value| value * unit)), expected);
    }
    let order = shapes::permutation(0, data.rows()).repeat(6);
    let reordered: Vec<_> = order.iter().map(|&row| expected[row]).collect();
    assert_eq!(marks(&data.select(order)), reordered);
}

#[test]
fn scores_are_taken_against_the_cluster_and_not_its_background() {
    let quantile = |rows: std::ops::Range<usize>, rank: usize| {
        median_of(|seed| {
            let mut scores = vec![0.0; 2_500];
            let model = fit(&gaussian_in_background(seed), &with_noise());
            model.outlier_scores(&mut scores).unwrap();
            f64::from(
                *scores[rows.clone()]
                    .select_nth_unstable_by(rank, f32::total_cmp)
                    .1,
            )
        })
    };
    assert!((0.9..1.1).contains(&quantile(0..500, 250)));
    assert!(quantile(500..2_500, 100) > quantile(0..500, 475));
}

#[test]
fn embedded_texts_of_many_topics_are_no_background() {
    let Some(folder) = real::folder_for_test("the noise of wide data") else {
        return;
    };
    for set in real::Family::Wide.load(&folder).unwrap() {
        let share = noise_share(&set.data.labels(&with_noise()));
        assert!(share < 0.1, "{}: {share}", set.name);
    }
}
