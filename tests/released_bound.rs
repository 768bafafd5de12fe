//! Programs hold static buffers sized by the macros of a release, so the scratch may never outgrow
//! them. The formulas here never change.

use dhc::{graph_scratch_size, scratch_size, stream_words, track_scratch_size};
use dhc::{Config, Error, Metric};

const MAX_ROWS: u64 = 1 << 28;

/// `DHC_SCRATCH_BOUND` of 0.1.0 to 0.3.0.
fn released_bound(rows: u64, dim: u64, clusters: u64) -> u64 {
    let per_row = match (rows, dim) {
        (_, 3..) => 7 * dim + 184,
        (..=1024, _) => 122,
        _ => 134,
    };
    (rows + 16) * per_row + 7000 + 1024 * clusters.saturating_sub(10)
}

/// `DHC_TIGHT_SCRATCH_BOUND` of 0.2.0 and 0.3.0.
fn tight_bound(rows: u64, dim: u64, clusters: u64) -> u64 {
    let per_row = match (rows, dim) {
        (27..=1024, ..=2) => 82,
        (27..=1024, 3) => 140,
        _ => return released_bound(rows, dim, clusters),
    };
    per_row * rows + 10_000 + 1024 * clusters.saturating_sub(10)
}

/// What 0.2.0 and 0.3.0 ask for with limits or a graph.
fn fourfold_bound(rows: u64, dim: u64, clusters: u64) -> u64 {
    4 * released_bound(rows, dim, 0) + 1024 * clusters.saturating_sub(10)
}

/// `DHC_STREAM_BOUND` of 0.3.0.
fn stream_bound(capacity: u64, dim: u64) -> u64 {
    8 * (capacity + 16) * (if dim < 8 { 4 } else { 6 } * dim + 26) + 7
}

fn row_counts() -> impl Iterator<Item = u64> {
    let large = std::iter::successors(Some(3000), |rows| Some(rows + rows / 16));
    let around_powers_of_two = (12..28).flat_map(|power| (1 << power) - 1..=(1 << power) + 1);
    (0..3000)
        .chain(large.take_while(|&rows| rows < MAX_ROWS))
        .chain(around_powers_of_two)
        .chain([MAX_ROWS])
}

/// The settings that the bound covers, with and without those said not to change the size.
fn covered_configs(metric: Metric) -> impl Iterator<Item = Config> {
    let counts = [0, 1, 2, 5, 10, 11, 16, 50, 1000];
    counts.into_iter().flat_map(move |clusters| {
        let mut plain = Config::new();
        (plain.metric, plain.clusters) = (metric, clusters);
        let mut busy = plain;
        (busy.noise, busy.skip_invalid_rows) = (true, true);
        (busy.threshold, busy.randomness) = (Some(0.5), 1.0);
        [plain, busy]
    })
}

/// `join_distance`, `split_distance` and `max_cluster_size`.
type Limits = (f32, f32, usize);

const NO_LIMITS: Limits = (0.0, 0.0, 0);
const ONE_RADIUS: Limits = (0.5, 0.5, 0);
const OTHER_LIMITS: [Limits; 5] = [
    (0.5, 0.0, 0),
    (0.0, 1.0, 0),
    (0.0, 0.0, 20),
    (0.5, 1.0, 20),
    (0.5, 0.5, 20),
];

fn set_limits(config: &mut Config, limits: Limits) {
    (
        config.join_distance,
        config.split_distance,
        config.max_cluster_size,
    ) = limits;
}

fn assert_fits(size: Result<usize, Error>, bound: u64, case: std::fmt::Arguments<'_>) {
    match size {
        Ok(size) => assert!(size as u64 <= bound, "{size} > {bound}: {case}"),
        // Only a size that no buffer can have may be refused.
        Err(error) => assert!(bound > isize::MAX as u64, "{error}: {case}"),
    }
}

/// To save time, the configs share out the row counts: each takes every `stride`-th.
fn assert_within(bound: fn(u64, u64, u64) -> u64, stride: usize, change: impl Fn(&mut Config)) {
    let dims = (1..=9).chain([15, 16, 17, 24, 25, 32, 33, 64, 128, 384, 768, 100_000]);
    let shapes = [Metric::Euclidean, Metric::Standardized, Metric::Cosine]
        .into_iter()
        .flat_map(|metric| dims.clone().map(move |dim| (metric, dim, dim)));
    for (metric, columns, counted_dim) in shapes.chain([(Metric::Haversine, 2, 3)]) {
        for (turn, mut config) in covered_configs(metric).enumerate() {
            change(&mut config);
            for rows in row_counts().skip(turn % stride).step_by(stride) {
                assert_fits(
                    scratch_size(rows as usize, columns, &config),
                    bound(rows, counted_dim as u64, config.clusters as u64),
                    format_args!("{rows} x {columns}, {config:?}"),
                );
            }
        }
    }
}

#[test]
fn the_scratch_fits_a_buffer_of_the_released_bound() {
    assert_within(released_bound, 1, |_| ());
}

#[test]
fn the_scratch_fits_a_buffer_of_the_tight_bound() {
    for is_exact in [false, true] {
        assert_within(tight_bound, 5, |config| config.exact_neighbors = is_exact);
    }
}

#[test]
fn a_level_and_a_highest_count_fit_the_tight_bound() {
    assert_within(tight_bound, 37, |config| {
        config.max_clusters = 100_000;
        config.level = usize::from(config.clusters == 0);
    });
}

#[test]
fn equal_distances_fit_the_released_bound() {
    assert_within(released_bound, 9, |config| set_limits(config, ONE_RADIUS));
}

#[test]
fn other_limits_fit_four_times_the_bound() {
    for limits in OTHER_LIMITS {
        assert_within(fourfold_bound, 17, |config| set_limits(config, limits));
    }
}

#[test]
fn a_graph_of_any_width_fits_four_times_the_bound() {
    for limits in [NO_LIMITS, ONE_RADIUS].into_iter().chain(OTHER_LIMITS) {
        for mut config in covered_configs(Metric::Euclidean) {
            set_limits(&mut config, limits);
            for (rows, k) in row_counts().flat_map(|n| [1, 8, 17, 33, 1000].map(|k| (n, k))) {
                assert_fits(
                    graph_scratch_size(rows as usize, k, &config),
                    fourfold_bound(rows, 3, config.clusters as u64),
                    format_args!("{rows} rows of {k}, {config:?}"),
                );
            }
        }
    }
}

#[test]
fn tracking_fits_a_buffer_of_its_bound() {
    for rows in row_counts() {
        for clusters in [0, 1, 2, 3, 7, 64, 1001, rows / 2, rows] {
            assert_fits(
                track_scratch_size(rows as usize, clusters as usize),
                // `DHC_TRACK_SCRATCH_BOUND` of 0.2.0 and 0.3.0.
                16 * rows + 56 * clusters + 8,
                format_args!("{rows} rows, {clusters} clusters"),
            );
        }
    }
}

#[test]
fn a_stream_fits_a_buffer_of_its_bound() {
    let dims = (1..=33).chain([64, 65, 128, 384, 768, 100_000]);
    let shapes = [Metric::Euclidean, Metric::Cosine]
        .into_iter()
        .flat_map(|metric| dims.clone().map(move |dim| (metric, dim, dim)));
    for (metric, columns, counted_dim) in shapes.chain([(Metric::Haversine, 2, 3)]) {
        let mut config = Config::new();
        config.metric = metric;
        for capacity in row_counts().filter(|rows| (128..=1 << 24).contains(rows)) {
            assert_fits(
                // C adds room to reach an aligned address.
                stream_words(capacity as usize, columns, &config).map(|words| 8 * words + 7),
                stream_bound(capacity, counted_dim as u64),
                format_args!("{capacity} x {columns}, {metric:?}"),
            );
        }
    }
}
