//! The outlier score: a point's spacing over the typical spacing of the body that it belongs to.
//!
//! The bodies are the clusters of the method's default cut, with fragments joined to them. So a
//! stray is never its own measure, and the scores stay the same when the model is cut again.

use libm::{expf, logf};

use crate::api::error::Result;
use crate::hierarchy::cut::Cutter;
use crate::hierarchy::{Buffers, Subcluster};
use crate::lanes::greater;
use crate::neighbors::graph::Graph;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::DisjointSets;

/// The score above which a point is noise.
pub(crate) const NOISE_LIMIT: f32 = 2.0;

/// Set in the sub-cluster of each point that is noise when the caller asks for noise.
pub(crate) const OUTLIER_BIT: u32 = 1 << 31;

pub(crate) fn scratch_size(_points: usize, subclusters: usize) -> usize {
    Arena::measure(|arena| Buffers::carve(arena, subclusters))
}

/// Sets each sub-cluster's reference to the geometric mean spacing of its body.
pub(crate) fn score(
    Graph { spacing, .. }: Graph<'_>,
    subclusters: &mut [Subcluster],
    subcluster_of: &mut [u32],
    cutter: Cutter<'_>,
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    runner.report(1, 1)?;
    let Buffers {
        parent,
        points: body_points,
        ..
    } = Buffers::carve(arena, subclusters.len());
    let mut bodies = DisjointSets::singletons(parent);
    cutter.cut_to_bodies(&mut |join| {
        bodies.join(join.anchors[0], join.anchors[1]);
    });
    // The field holds sums of logs at first: each sub-cluster's, then at a root its body's.
    let log = |spacing: f32| logf(greater(spacing, f32::MIN_POSITIVE));
    // Counted from one of them, the logs stay small enough to add up in `f32`.
    let base = spacing
        .get(spacing.len() / 2)
        .map_or(0.0, |&spacing| log(spacing));
    for (&subcluster, &spacing) in subcluster_of.iter().zip(spacing) {
        subclusters[subcluster as usize].reference_spacing += log(spacing) - base;
    }
    body_points.fill(0);
    for index in 0..subclusters.len() {
        let root = bodies.root(index as u32) as usize;
        body_points[root] += subclusters[index].points;
        if root != index {
            subclusters[root].reference_spacing += subclusters[index].reference_spacing;
        }
    }
    for index in 0..subclusters.len() {
        let root = bodies.root(index as u32) as usize;
        let of_root = subclusters[root].reference_spacing;
        subclusters[index].reference_spacing = if root == index {
            expf(base + of_root / body_points[root] as f32)
        } else {
            of_root
        };
    }
    for (subcluster, spacing) in subcluster_of.iter_mut().zip(spacing) {
        if spacing / subclusters[*subcluster as usize].reference_spacing > NOISE_LIMIT {
            *subcluster |= OUTLIER_BIT;
        }
    }
    Ok(())
}
