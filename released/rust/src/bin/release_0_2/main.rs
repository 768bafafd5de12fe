//! Uses every public item that release 0.2.0 added. Much of it is checked by compiling.

#[cfg(feature = "capi")]
mod capi;
mod clusters;
mod features;
#[allow(dead_code)]
#[path = "../../types.rs"]
mod types;

use std::fmt::Debug;

use dhc::{ClusterTable, Config, ErrorKind, NeighborGraph, Tracks};

use types::{implements, Plain};

implements!(NeighborGraph<'static> => Plain + Copy + Debug);
implements!(Tracks<[i64; 4]>, Tracks<Vec<i64>> => Plain + Clone + Debug);
implements!(ClusterTable<'static> => Send + Sync + Unpin + Debug);

const ROWS: usize = 72;

/// Two squares of 6 by 6 with steps of 0.25, which take turns. Their corners are at these `x`.
fn squares_at(x: [f32; 2]) -> [[f32; 2]; ROWS] {
    core::array::from_fn(|row| {
        [
            x[row % 2] + (row / 2 % 6) as f32 / 4.0,
            (row / 12) as f32 / 4.0,
        ]
    })
}

fn in_turns() -> Vec<i32> {
    [0, 1].repeat(ROWS / 2)
}

fn main() {
    use ErrorKind::*;
    let kinds = [
        BadDistance,
        JoinAboveSplit,
        MaxBelowMin,
        TooFewClusters,
        TooManyClusters,
        NeedsNewFit,
        ZeroGraphWidth,
        BadNeighborIndex,
        BadNeighborDistance,
        NeedsCoordinates,
        NoCoordinates,
        TooManyColumns,
        BadMaxMove,
        BadIds,
        MetricMismatch,
    ];
    assert!(kinds.iter().map(|&kind| kind as i32).eq(35..=49));
    let config = Config::new();
    assert_eq!([config.join_distance, config.split_distance], [0_f32; 2]);
    assert_eq!(
        (config.max_cluster_size, config.exact_neighbors),
        (0_usize, false)
    );

    clusters::run().unwrap();
    features::run().unwrap();
    #[cfg(feature = "capi")]
    capi::run();
}
