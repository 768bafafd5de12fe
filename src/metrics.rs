//! How well two labellings of the same rows agree, by scikit-learn's definitions.
//!
//! ```
//! let (truth, found) = ([0, 0, 1, 1], [7, 7, -1, -1]);
//! let mut scratch = vec![0; dhc::metrics::scratch_size(truth.len())?];
//! let scores = dhc::metrics::score(&truth, &found, &mut scratch)?;
//! assert_eq!((scores.ari, scores.purity), (1.0, 1.0));
//! # Ok::<(), dhc::Error>(())
//! ```

use crate::api::error::{ensure, ErrorKind, Result};
use crate::runtime::scratch::{Arena, ALIGNMENT};

/// Each is 1 for identical partitions. A label is only a name: -1 is a cluster like any other.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scores {
    /// Mutual information over the arithmetic mean of the two entropies.
    pub nmi: f64,
    /// The adjusted Rand index, which is about 0 by chance.
    pub ari: f64,
    /// The Fowlkes-Mallows index. It is 0 if no two rows are together in both labellings.
    pub fmi: f64,
    /// The share of rows that belong to the most common true class of their found cluster.
    pub purity: f64,
}

fn carve<'a>(arena: &mut Arena<'a>, rows: usize) -> &'a mut [u64] {
    arena.take(rows)
}

/// The bytes of scratch that [`score`] needs for `rows` labels.
pub fn scratch_size(rows: usize) -> Result<usize> {
    let size = Arena::measure(|arena| carve(arena, rows)).saturating_add(ALIGNMENT - 1);
    ensure(size <= isize::MAX as usize, ErrorKind::SizeOverflow)?;
    Ok(size)
}

/// Compares `found` with `truth`, which has the same length.
pub fn score(truth: &[i32], found: &[i32], scratch: &mut [u8]) -> Result<Scores> {
    ensure(truth.len() == found.len(), ErrorKind::BufferLength)?;
    ensure(
        scratch.len() >= scratch_size(truth.len())?,
        ErrorKind::ScratchTooSmall,
    )?;
    let keys = carve(&mut Arena::new(scratch), truth.len());
    let rows = truth.len() as f64;
    let bits = |label: i32| u64::from(label as u32);
    let [mut classes, mut clusters, mut cells] = [Partition::default(); 3];

    keys.iter_mut()
        .zip(truth)
        .for_each(|(key, &class)| *key = bits(class));
    keys.sort_unstable();
    keys.chunk_by(u64::eq)
        .for_each(|class| classes.add(class.len(), rows));

    for (key, (&class, &cluster)) in keys.iter_mut().zip(truth.iter().zip(found)) {
        *key = (bits(cluster) << 32) | bits(class);
    }
    keys.sort_unstable();
    let mut majorities = 0;
    for cluster in keys.chunk_by(|a, b| a >> 32 == b >> 32) {
        clusters.add(cluster.len(), rows);
        let sizes = cluster.chunk_by(u64::eq).map(<[u64]>::len);
        majorities += sizes
            .inspect(|&size| cells.add(size, rows))
            .max()
            .unwrap_or(0);
    }

    let is_identical = cells.groups == classes.groups && cells.groups == clusters.groups;
    let mean_entropy = (classes.entropy + clusters.entropy) / 2.0;
    let information = (2.0 * mean_entropy - cells.entropy).max(0.0);
    let by_chance = classes.pairs * clusters.pairs / (rows * (rows - 1.0) / 2.0);
    let at_best = (classes.pairs + clusters.pairs) / 2.0;
    Ok(Scores {
        nmi: if is_identical {
            1.0
        } else {
            information / mean_entropy
        },
        ari: if is_identical {
            1.0
        } else {
            (cells.pairs - by_chance) / (at_best - by_chance)
        },
        fmi: if cells.pairs > 0.0 {
            cells.pairs / libm::sqrt(classes.pairs * clusters.pairs)
        } else {
            0.0
        },
        purity: if is_identical {
            1.0
        } else {
            majorities as f64 / rows
        },
    })
}

/// Like [`score`], with scratch of its own.
#[cfg(feature = "alloc")]
pub fn score_owned(truth: &[i32], found: &[i32]) -> Result<Scores> {
    score(
        truth,
        found,
        &mut crate::owned::vectors::filled(scratch_size(truth.len())?, 0)?,
    )
}

#[derive(Clone, Copy, Default)]
struct Partition {
    groups: usize,
    /// The pairs of rows that share a group.
    pairs: f64,
    entropy: f64,
}

impl Partition {
    fn add(&mut self, size: usize, rows: f64) {
        let size = size as f64;
        self.groups += 1;
        self.pairs += size * (size - 1.0) / 2.0;
        self.entropy -= size / rows * libm::log(size / rows);
    }
}
