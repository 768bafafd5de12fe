//! A scratch size that is known at compile time. The C macros in `cbindgen.toml` are twins of these.

/// At least [`scratch_size`](crate::scratch_size) for up to `rows` points of `dim` coordinates, as
/// a constant. It saturates on overflow.
///
/// It covers the adaptive method on one thread with `neighbors`, `subclusters` and
/// `min_cluster_size` at 0, `clusters` up to 10, `min_clusters` up to a third of the rows, and any
/// metric but Mahalanobis; count haversine as 3 coordinates. Each further cluster of either count adds
/// at most 1 KiB. It covers equal `join_distance` and `split_distance` too, and four times the bound
/// covers any other use of them or of `max_cluster_size`. No other setting changes the size, but
/// [`Known`](crate::Known) promises do.
///
/// ```
/// let scratch = [0_u8; dhc::scratch_bound(100, 3)];
/// assert!(dhc::scratch_size(100, 3, &dhc::Config::new())? <= scratch.len());
/// # Ok::<(), dhc::Error>(())
/// ```
pub const fn scratch_bound(rows: usize, dim: usize) -> usize {
    let per_row = match (rows, dim) {
        // Above two dimensions, more sub-clusters touch each other.
        (_, 3..) => dim.saturating_mul(7).saturating_add(184),
        // Few rows have fewer neighbours each.
        (..=1024, _) => 122,
        _ => 134,
    };
    // The extra rows stand for what each axis takes once.
    rows.saturating_add(16)
        .saturating_mul(per_row)
        .saturating_add(7000)
}

/// Like [`scratch_bound`], but about a third lower for up to 1,024 rows of up to 3 coordinates. It does
/// not cover `join_distance`, `split_distance` or `max_cluster_size`.
pub const fn tight_scratch_bound(rows: usize, dim: usize) -> usize {
    match (rows, dim) {
        (27..=1024, ..=2) => 82 * rows + 10_000,
        (27..=1024, 3) => 140 * rows + 10_000,
        _ => scratch_bound(rows, dim),
    }
}

#[cfg(test)]
mod tests {
    use super::{scratch_bound, tight_scratch_bound};
    use crate::{scratch_size, Config, Metric};

    fn row_counts() -> impl Iterator<Item = usize> {
        let large = core::iter::successors(Some(3000), |rows| Some(rows + rows / 16));
        (0..3000).chain(large.take_while(|&rows| rows <= crate::api::points::MAX_POINTS))
    }

    fn assert_covers(config: &Config, dim: usize, counted_dim: usize) {
        let extra = config.clusters.saturating_sub(10) * 1024;
        for rows in row_counts() {
            let tight = tight_scratch_bound(rows, counted_dim);
            assert!(tight <= scratch_bound(rows, counted_dim));
            let bound = tight.saturating_add(extra);
            match scratch_size(rows, dim, config) {
                Ok(size) => assert!(
                    size <= bound,
                    "{rows} x {dim}: {size} > {bound}, {config:?}"
                ),
                Err(error) => assert!(bound > isize::MAX as usize, "{rows} x {dim}: {error}"),
            }
        }
    }

    #[test]
    fn covers_what_it_says() {
        let metrics = [
            Metric::Euclidean,
            Metric::Standardized,
            Metric::Cosine,
            Metric::Haversine,
        ];
        for metric in metrics.into_iter().filter(|metric| metric.is_built()) {
            for clusters in [0, 1, 2, 5, 10, 11, 16, 50, 1000] {
                let mut config = Config {
                    metric,
                    clusters,
                    ..Config::new()
                };
                if clusters % 2 == 1 {
                    (config.noise, config.skip_invalid_rows) = (true, true);
                    (config.threshold, config.randomness) = (Some(0.5), 1.0);
                }
                if metric == Metric::Haversine {
                    assert_covers(&config, 2, 3);
                    continue;
                }
                for dim in (1..=9).chain([16, 25, 33, 64, 128, 768, 100_000]) {
                    assert_covers(&config, dim, dim);
                }
            }
        }
    }

    #[test]
    fn a_minimum_count_is_covered_up_to_a_third_of_the_rows() {
        for (rows, further) in [(27, 0), (300, 0), (1000, 0), (1000, 400), (5000, 2000)] {
            let mut config = Config::new();
            config.min_clusters = rows / 3 + further;
            let size = scratch_size(rows, 2, &config).unwrap();
            assert!(size <= tight_scratch_bound(rows, 2) + 1024 * further);
        }
    }

    #[test]
    fn the_tight_bound_wastes_little() {
        assert!(tight_scratch_bound(1000, 2) <= 96 * 1024);
        for dim in [1, 2, 3] {
            for rows in [300, 1000] {
                let size = scratch_size(rows, dim, &Config::new()).unwrap();
                assert!(
                    tight_scratch_bound(rows, dim) <= size + size / 4,
                    "{rows} x {dim}: {size}"
                );
            }
        }
    }

    #[test]
    fn saturates() {
        assert_eq!(scratch_bound(usize::MAX / 100, 2), usize::MAX);
        assert_eq!(scratch_bound(1, usize::MAX / 2), usize::MAX);
    }
}
