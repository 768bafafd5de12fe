//! Programs hold static buffers sized by release 0.1.0's `DHC_SCRATCH_BOUND`, so the scratch may
//! never outgrow it. The formula here never changes.

use dhc::{scratch_size, Config, Metric};

const MAX_ROWS: u64 = 1 << 28;

fn released_bound(rows: u64, dim: u64, clusters: u64) -> u64 {
    let per_row = match (rows, dim) {
        (_, 3..) => 7 * dim + 184,
        (..=1024, _) => 122,
        _ => 134,
    };
    (rows + 16) * per_row + 7000 + 1024 * clusters.saturating_sub(10)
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

fn assert_within_bound(metric: Metric, columns: usize, counted_dim: usize) {
    for config in covered_configs(metric) {
        for rows in row_counts() {
            let bound = released_bound(rows, counted_dim as u64, config.clusters as u64);
            match scratch_size(rows as usize, columns, &config) {
                Ok(size) => assert!(
                    size as u64 <= bound,
                    "{rows} x {columns}: {size} > {bound}, {config:?}"
                ),
                // Only a size that no buffer can have may be refused.
                Err(error) => assert!(bound > isize::MAX as u64, "{rows} x {columns}: {error}"),
            }
        }
    }
}

#[test]
fn the_scratch_fits_a_buffer_of_the_released_bound() {
    for metric in [Metric::Euclidean, Metric::Standardized, Metric::Cosine] {
        for dim in (1..=9).chain([15, 16, 17, 25, 32, 33, 64, 128, 384, 768, 100_000]) {
            assert_within_bound(metric, dim, dim);
        }
    }
    assert_within_bound(Metric::Haversine, 2, 3);
}
