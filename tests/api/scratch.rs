//! The size of scratch, and running in exactly that much.

use dhc::{Config, ErrorKind, GreedyDistance, Metric};
use dhc_testkit::{shapes, with};
use rand::seq::IndexedRandom;
use rand::Rng;

use crate::{both_methods, fit};

#[test]
fn exact_dirty_scratch_works_at_any_alignment_and_one_byte_less_does_not() {
    let data = shapes::moons(0, 333).select((0..333).chain(0..20));
    for config in both_methods() {
        let expected = fit(&data, &config);
        let size = dhc::scratch_size(data.rows(), 2, &config).unwrap();
        for (offset, dirt) in (0..17).zip([0xFF, 0x00, 0x7F, 0xA5].into_iter().cycle()) {
            let scratch = &mut vec![dirt; offset + size][offset..];
            assert!(
                dhc::fit(data.points(), &config, scratch)
                    .unwrap()
                    .as_bytes()
                    == expected.as_bytes()
            );
            let error = dhc::fit(data.points(), &config, &mut scratch[1..]).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::ScratchTooSmall);
        }
    }
}

fn random_config(random: &mut impl Rng) -> Config {
    let mut config = if random.random_ratio(1, 4) {
        Config::paper()
    } else {
        Config::new()
    };
    let mut count = |choices: &[usize]| *choices.choose(random).unwrap();
    config.neighbors = count(&[0, 0, 2, 3, 30]);
    config.subclusters = count(&[0, 0, 1, 40, 1000]);
    config.min_cluster_size = count(&[0, 0, 1, 2, 5, 1000]);
    config.threads = count(&[1, 1, 3]);
    config.metric = [
        Metric::Euclidean,
        Metric::Standardized,
        Metric::Mahalanobis,
        Metric::Cosine,
    ][count(&[0, 0, 1, 2, 3])];
    config.greedy_distance = [GreedyDistance::Geodesic, GreedyDistance::Direct][count(&[0, 1])];
    config.noise = count(&[0, 1]) == 1;
    config.skip_invalid_rows = true;
    config
}

/// Many tiny components, or sub-clusters that all touch, fill the buffers that are sized by a bound.
#[test]
fn the_size_suffices_for_any_values_and_configuration() {
    let mut random = shapes::seeded(1);
    for seed in 0..400 {
        let (rows, dim) = (random.random_range(1..400), random.random_range(1..12));
        let data = match seed % 4 {
            0 => shapes::separated_blobs(seed, rows, rows.div_ceil(random.random_range(2..18))),
            1 => shapes::gaussian(seed, rows, dim).map(f32::round),
            2 => shapes::gaussian(seed, rows, dim).map(|value| (20.0 * value).exp()),
            _ => shapes::gaussian(seed, rows, 4 * dim),
        };
        let config = random_config(&mut random);
        let found = dhc::cluster_owned(data.points(), &config).unwrap();
        let next_label = |next: i32, &label: &i32| {
            assert!(
                (-1..=next).contains(&label),
                "labels run in order of first appearance"
            );
            next.max(label + 1)
        };
        assert_eq!(
            found.labels.iter().fold(0, next_label) as usize,
            found.summary.clusters
        );
    }
}

#[test]
fn the_size_never_falls_as_rows_are_added() {
    let mut random = shapes::seeded(2);
    for _ in 0..40 {
        let (config, dim) = (random_config(&mut random), random.random_range(1..40));
        let sizes: Vec<_> = (0..2500)
            .map(|rows| dhc::scratch_size(rows, dim, &config).unwrap())
            .collect();
        assert!(sizes.is_sorted(), "{config:?}");
    }
}

#[test]
fn the_default_method_takes_linear_memory() {
    for rows in (0..300).chain([1000, 5000, 100_000, 1_000_000, 10_000_000]) {
        for dim in [1, 2, 3, 4, 8, 16, 64, 256] {
            for (threads, min_cluster_size) in [(1, 0), (0, 0), (1, 10), (1, 1000)] {
                let config = with(Config::new(), |config| {
                    (config.threads, config.min_cluster_size) = (threads, min_cluster_size)
                });
                let size = dhc::scratch_size(rows, dim, &config).unwrap();
                assert!(
                    size <= (200 + 8 * dim) * rows + 16 * 1024,
                    "{rows} x {dim}, {config:?}: {size}"
                );
            }
        }
    }
    assert!(dhc::scratch_size(1000, 2, &Config::new()).unwrap() <= 128 * 1024);
}
