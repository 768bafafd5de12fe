//! The default method for one small frame, on a device that is short of flash, memory and time.
//!
//! It runs the stages of `adaptive` and `levels` on a graph with fewer neighbours. There is no tree of
//! points, no model, no search for the shortest bridges, and none for near copies.

mod frame;
mod groups;
mod sweep;

use crate::api::config::is_amount;
use crate::api::error::{ensure, Error, ErrorKind, Result};
use crate::api::plain::as_words;
use crate::model::{Summary, NOISE};
use crate::neighbors::table::MOST_PACKED_POINTS;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::{DisjointSets, NONE};
use frame::Frame;

/// The most rows that [`cluster_small`] takes.
pub const SMALL_MAX_ROWS: usize = MOST_PACKED_POINTS;
/// The most columns that [`cluster_small`] takes.
pub const SMALL_MAX_DIM: usize = 8;

/// The settings of [`cluster_small`]. 0 is not set.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SmallConfig {
    /// Two rows this close or closer share a cluster.
    pub join_distance: f32,
    /// Within a cluster, any row can be reached from any other by steps no longer than this.
    pub split_distance: f32,
    /// A group of fewer rows is [`NOISE`].
    pub min_cluster_size: usize,
}

/// The bytes of scratch that [`cluster_small`] needs, whatever its settings.
pub const fn small_scratch_bound(rows: usize, dim: usize) -> usize {
    // Few rows have more sub-clusters for their number.
    let rows = match rows {
        ..160 => rows * 3 / 2 + 16,
        160..256 => 256,
        _ => rows,
    };
    rows.saturating_mul(dim.saturating_mul(4).saturating_add(52))
}

/// Clusters up to 1,024 rows of up to 8 values, in about half of the flash, scratch and time of
/// [`cluster`](crate::cluster). The labels can differ from that one's, and are the same on every platform.
///
/// `scratch` may be dirty and have any alignment. On an error `labels` is untouched.
///
/// ```
/// let rows = [[0.0, 0.0], [0.3, 0.1], [0.1, 0.4], [9.0, 9.0], [9.2, 9.1], [9.1, 8.7], [50.0, 0.0]];
/// let mut config = dhc::SmallConfig::default();
/// config.min_cluster_size = 3;
/// let (mut scratch, mut labels) = ([0; dhc::small_scratch_bound(7, 2)], [0; 7]);
/// dhc::cluster_small(rows.as_flattened(), 2, &config, &mut scratch, &mut labels)?;
/// assert_eq!(labels, [0, 0, 0, 1, 1, 1, dhc::NOISE]);
/// # Ok::<(), dhc::Error>(())
/// ```
pub fn cluster_small(
    values: &[f32],
    dim: usize,
    config: &SmallConfig,
    scratch: &mut [u8],
    labels: &mut [i32],
) -> Result<Summary> {
    let (rows, join, split) = (labels.len(), config.join_distance, config.split_distance);
    check_shape(rows, dim)?;
    ensure(values.len() == rows * dim, ErrorKind::BufferLength)?;
    ensure(is_amount(join) && is_amount(split), ErrorKind::BadDistance)?;
    ensure(split == 0.0 || join <= split, ErrorKind::JoinAboveSplit)?;
    let scratch = scratch.get_mut(..small_scratch_bound(rows, dim));
    let arena = &mut Arena::new(scratch.ok_or(ErrorKind::ScratchTooSmall)?);
    if let Some(at) = values.iter().position(|value| !value.is_finite()) {
        return Err(Error::at_row(ErrorKind::NonFinite, at / dim));
    }

    let frame = &Frame::new(values, dim, arena);
    // Until the end, the labels lend their room.
    let group_of = as_words(&mut labels[..frame.len()]);
    let (subclusters, is_crowded) = groups::find(frame, config, group_of, arena.phase())?;
    let (cluster_of, sizes, label_of): (&mut [u32], &mut [u32], &mut [u32]) = (
        arena.take(frame.len()),
        arena.take(subclusters),
        arena.take(subclusters),
    );
    let mut sets = DisjointSets::singletons(label_of);
    if join > 0.0 {
        sweep::join_within(frame, frame.length_of(join), group_of, &mut sets);
    }
    sizes.fill(0);
    for point in 0..frame.len() {
        cluster_of[point] = sets.root(group_of[point]);
        sizes[cluster_of[point] as usize] += frame.weights[point] as u32;
    }
    label_of.fill(NONE);
    let (mut clusters, mut noise_rows) = (0, 0);
    for row in 0..rows {
        let cluster = cluster_of[usize::from(frame.point_of_row[row])] as usize;
        if (sizes[cluster] as usize) < config.min_cluster_size {
            (labels[row], noise_rows) = (NOISE, noise_rows + 1);
            continue;
        }
        if label_of[cluster] == NONE {
            (label_of[cluster], clusters) = (clusters as u32, clusters + 1);
        }
        labels[row] = label_of[cluster] as i32;
    }
    Ok(Summary {
        clusters,
        subclusters,
        noise_rows,
        is_crowded,
    })
}

pub(crate) fn check_shape(rows: usize, dim: usize) -> Result<()> {
    ensure(dim > 0, ErrorKind::ZeroDim)?;
    ensure(
        rows <= SMALL_MAX_ROWS && dim <= SMALL_MAX_DIM,
        ErrorKind::NotSmall,
    )
}
