//! Uses every public item that release 0.3.0 added. Much of it is checked by compiling.

#[cfg(feature = "capi")]
mod capi;
mod models;
mod streams;
#[allow(dead_code)]
#[path = "../../types.rs"]
mod types;

use std::fmt::Debug;

use dhc::{Config, ErrorKind, Level, Model, Stream};

use types::{implements, Plain};

implements!(Level => Plain + Copy + Debug + PartialEq);
implements!(Stream<[u64; 4]>, Stream<Vec<u64>> => Plain + Clone + Debug);
implements!(Stream<&'static mut [u64]> => Send + Sync + Unpin + Debug);

const ROWS: usize = 120;

/// Three bell-shaped groups of radius 1, which take turns.
fn groups(rows: usize, shift: f32) -> Vec<f32> {
    let mut state = rows as u32;
    let mut draw = || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        ((state >> 8) as f32 / (1 << 23) as f32 - 1.0) / 3.0
    };
    let values = centres(shift).into_iter().cycle().take(2 * rows);
    Vec::from_iter(values.map(|centre| centre + draw() + draw() + draw()))
}

fn centres(shift: f32) -> [f32; 6] {
    [shift, 0.0, shift + 30.0, 30.0, shift + 60.0, 60.0]
}

fn has_the_groups(model: &Model<impl AsRef<[u8]>>) -> bool {
    let mut labels = [0; ROWS];
    model.labels(&mut labels).unwrap();
    labels[..] == [0, 1, 2].repeat(ROWS / 3)
}

fn main() {
    use ErrorKind::*;
    let kinds = [
        BadRange,
        BadLevel,
        BadCapacity,
        StreamTooSmall,
        StreamMetric,
        StreamMethod,
        StreamDistance,
        StreamMaxSize,
        StreamDim,
        StreamMetricChanged,
        StreamMismatch,
        SameStream,
        BadStream,
        StreamVersion,
        NotFitted,
    ];
    assert!(kinds.iter().map(|&kind| kind as i32).eq(50..=64));
    let config = Config::new();
    assert_eq!(
        [config.min_clusters, config.max_clusters, config.level],
        [0_usize; 3]
    );

    models::run().unwrap();
    if cfg!(any(feature = "stream", feature = "defaults")) {
        streams::run().unwrap();
    }
}
