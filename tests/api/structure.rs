//! The default configuration finds what is plainly there, and nothing where there is nothing.

use dhc::Config;
use dhc_testkit::{count, shapes, with, Data};

use crate::told;

fn assert_rarely_split(make: impl Fn(u64, usize) -> Data) {
    for (rows, seeds) in [(300, 1_000), (3_000, 10), (30_000, 10)] {
        let whole = (0..seeds)
            .filter(|&seed| count(&make(seed, rows).labels(&Config::new())) == 1)
            .count();
        assert!(
            10 * whole as u64 >= 9 * seeds,
            "{rows} points stayed whole in {whole} of {seeds} seeds"
        );
    }
}

#[test]
fn a_gaussian_stays_whole() {
    assert_rarely_split(|seed, rows| shapes::gaussian(seed, rows, 2));
}

#[test]
fn a_gaussian_in_eight_dimensions_stays_whole() {
    assert_rarely_split(|seed, rows| shapes::gaussian(seed, rows, 8));
}

#[test]
fn a_uniform_square_stays_whole() {
    assert_rarely_split(|seed, rows| shapes::uniform(seed, rows, 2));
}

#[test]
fn a_noisy_ring_stays_whole() {
    assert_rarely_split(shapes::noisy_ring);
}

/// It has hundreds of chance dips, which must not vouch for each other.
#[test]
fn a_long_thin_ring_stays_whole() {
    let ring = shapes::rings(0, 100_000, 1, 0.002);
    assert_eq!(count(&ring.labels(&Config::new())), 1);
}

/// How many of `seeds` samples reach ARI 0.99.
fn found(seeds: u64, make: impl Fn(u64) -> Data) -> usize {
    (0..seeds)
        .filter(|&seed| make(seed).ari(&Config::new()) >= 0.99)
        .count()
}

#[test]
fn rings_and_blobs_are_found_at_every_size() {
    for (rows, seeds) in [(200, 10), (2_000, 10), (100_000, 1)] {
        let rings = found(seeds, |seed| shapes::rings(seed, rows, 2, 0.05));
        let blobs = found(seeds, |seed| shapes::separated_blobs(seed, rows, 3));
        assert_eq!([rings, blobs], [seeds as usize; 2], "{rows} points");
    }
}

/// The points fall at random along the arcs, so now and then a moon has a real gap.
#[test]
fn moons_are_found_at_every_size() {
    for (rows, seeds, least) in [(200, 1_000, 900), (2_000, 200, 190), (100_000, 1, 1)] {
        let moons = found(seeds, |seed| shapes::moons(seed, rows));
        assert!(moons >= least, "{rows} points: {moons} of {seeds}");
    }
}

#[test]
fn more_points_do_not_hide_a_valley() {
    let pair = |rows, apart| shapes::blobs_at(0, rows, &[vec![0.0, 0.0], vec![apart, 0.0]], 1.0);
    // The best possible border gives 0.91 at four deviations and 0.75 at three.
    for rows in [10_000, 400_000] {
        assert!(pair(rows, 4.0).ari(&Config::new()) > 0.85, "{rows} points");
    }
    assert!(pair(200_000, 3.0).ari(&told(Config::new(), 2)) > 0.6);
}

#[test]
fn a_threshold_that_parts_small_clusters_leaves_a_large_one_whole() {
    let mut data = shapes::gaussian(0, 400_000, 2);
    let pair = shapes::blobs_at(1, 1_000, &[vec![20.0, 0.0], vec![24.0, 0.0]], 1.0);
    (0..1_000).for_each(|row| data.push(pair.row(row), 1));
    let labels = data.labels(&with(Config::new(), |config| config.threshold = Some(1.0)));
    assert_eq!([count(&labels[..400_000]), count(&labels)], [1, 3]);
}

/// Its slices run from the centre to the tail, and their peaks must not be taken for higher ones.
#[test]
fn a_large_gaussian_in_three_dimensions_stays_whole() {
    for seed in 0..10 {
        let labels = shapes::gaussian(seed, 15_000, 3).labels(&Config::new());
        assert_eq!(count(&labels), 1, "seed {seed}");
    }
}

/// Its sub-clusters are so many that not all their pairs fit, and each must still get one.
#[test]
fn a_smoothed_gaussian_sheds_no_triples() {
    for (seed, dim) in [(0, 24), (1, 24), (2, 32), (3, 32)] {
        let labels = shapes::gaussian(seed, 10_000, dim).labels(&Config::new());
        assert_eq!(count(&labels), 1, "seed {seed}, {dim} columns");
    }
}

/// Among so many handfuls on its rim, one can look a little apart. Taking that for a split would also
/// rule out one cluster, and leave the default to a cut into hundreds.
#[test]
fn a_chance_handful_does_not_split_a_gaussian() {
    let clusters = |seed| count(&shapes::gaussian(seed, 5000, 24).labels(&Config::new()));
    let counts = Vec::from_iter((0..50).map(clusters));
    assert!(counts.iter().sum::<usize>() <= 51, "{counts:?}");
}

#[test]
fn large_gaussians_in_many_dimensions_stay_whole() {
    for dim in [8, 16, 22] {
        let labels = shapes::thirty_blobs(0, 150_000, dim).labels(&Config::new());
        assert_eq!(count(&labels), 30, "{dim} columns");
    }
}

#[test]
fn a_small_separate_group_is_found_beside_a_large_one() {
    for seed in 0..3 {
        let mut data = shapes::gaussian(seed, 20_000, 2);
        let group = shapes::blobs_at(seed + 100, 30, &[vec![9.0, 0.0]], 0.3);
        (0..30).for_each(|row| data.push(group.row(row), 1));
        assert_eq!(data.labels(&Config::new()), data.truth);
        assert_eq!(
            count(&data.labels(&with(Config::new(), |config| config.min_cluster_size = 31))),
            1
        );
    }
}

#[test]
fn a_small_minimum_size_finds_many_small_blobs() {
    let data = shapes::separated_blobs(0, 6_000, 500);
    assert!(data.ari(&with(Config::new(), |config| config.min_cluster_size = 10)) >= 0.99);
}

#[test]
fn outliers_do_not_use_up_a_given_count() {
    let mut data = shapes::blobs_at(0, 2_000, &[vec![0.0, 0.0], vec![5.0, 0.0]], 1.0);
    let strays = shapes::blobs_at(1, 40, &[vec![80.0, 80.0], vec![-80.0, 80.0]], 1.0);
    (0..40).for_each(|row| data.push(strays.row(row), 0));
    let labels = data.labels(&told(Config::new(), 2));
    assert!(dhc_testkit::ari(&data.truth[..2_000], &labels[..2_000]) > 0.9);
}
