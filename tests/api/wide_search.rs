//! Fits of enough points and dimensions that the neighbour search is the approximate one.
#![cfg(feature = "wide")]

use dhc::{Config, FarPoints, Hooks};
use dhc_testkit::{ari, count, shapes, with, Data};

use crate::{fit, labels_of, predict, subclusters_of, told};

const DIM: usize = 64;

/// Blobs along a line through all axes, at these distances from zero.
fn blobs_along(rows: usize, places: &[f32]) -> Data {
    let centre = |place: &f32| vec![place / (DIM as f32).sqrt(); DIM];
    shapes::blobs_at(0, rows, &places.iter().map(centre).collect::<Vec<_>>(), 1.0)
}

fn exact() -> Config {
    with(Config::new(), |config| config.exact_neighbors = true)
}

#[test]
fn neither_the_order_of_rows_nor_threads_change_anything() {
    let data = shapes::gaussian(0, 9000, DIM);
    let model = fit(&data, &Config::new());
    let subclusters = subclusters_of(&model);
    assert!(model.as_bytes() != fit(&data, &exact()).as_bytes());

    let threaded = fit(&data, &with(Config::new(), |config| config.threads = 3));
    assert!(threaded.as_bytes() == model.as_bytes());
    let order = shapes::permutation(1, data.rows());
    let shuffled = fit(&data.select(order.iter().copied()), &Config::new());
    let expected: Vec<i32> = order.iter().map(|&row| subclusters[row]).collect();
    assert_eq!(ari(&expected, &subclusters_of(&shuffled)), 1.0);
}

#[test]
fn it_fits_in_the_scratch_bound_and_finds_what_the_exact_search_finds() {
    let data = blobs_along(9000, &[0.0, 9.0, 18.0]);
    let mut scratch = vec![0xA5; dhc::scratch_bound(data.rows(), DIM)];
    let model = dhc::fit_with(data.points(), &Config::new(), Hooks::new(), &mut scratch).unwrap();
    let labels = labels_of(&model);
    assert!(ari(&data.labels(&exact()), &labels) > 0.99);
    assert_eq!(count(&labels), 3);
    assert_eq!(predict(&model, data.points(), FarPoints::Nearest), labels);
}

#[test]
fn the_cells_of_the_search_do_not_split_one_cloud() {
    for dim in [16, DIM] {
        assert_eq!(
            count(&shapes::gaussian(2, 20_000, dim).labels(&Config::new())),
            1
        );
    }
}

#[test]
fn distant_clusters_are_joined_nearest_first() {
    let data = blobs_along(12_000, &[0.0, 20.0, 50.0, 70.0]);
    let pairs: Vec<i32> = (0..data.rows())
        .map(|row| i32::from(data.row(row).iter().sum::<f32>() / (DIM as f32).sqrt() > 35.0))
        .collect();
    assert_eq!(ari(&pairs, &data.labels(&told(Config::new(), 2))), 1.0);
}
