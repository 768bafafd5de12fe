//! Tidies the borders: a point whose edges mostly lead into another cluster moves there.
//!
//! Stage 1 placed each point before the clusters were known, from its few nearest neighbours. Where
//! clusters overlap, and above all in many dimensions, a vote of all its edges is right more often.

use super::density::Density;
use super::linkage_point::LinkagePoint;
use crate::api::error::Result;
use crate::ecs::Join;
use crate::lanes::with_dim;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::DisjointSets;

/// Borders are tidied if a cut might undo them, and not only where the default cut does.
const MOST_ODDS: f32 = 10.0;
/// A point moves if the other cluster has this many times the edge weight of its own.
const LEAD: f32 = 1.25;

pub(super) struct Buffers<'a> {
    /// By sub-cluster.
    cluster_of: &'a mut [u32],
    points: &'a mut [u32],
}

impl<'a> Buffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, subclusters: usize) -> Self {
        Self {
            cluster_of: arena.take(subclusters),
            points: arena.take(subclusters),
        }
    }
}

/// Leaves no sub-cluster empty.
#[inline(never)]
pub(super) fn run(
    density: &Density<'_>,
    joins: &[Join],
    Buffers { cluster_of, points }: Buffers<'_>,
    subcluster_of: &mut [u32],
    runner: &mut Runner<'_>,
) -> Result<()> {
    let mut clusters = DisjointSets::singletons(cluster_of);
    let sure = joins.iter().take_while(|join| join.score > MOST_ODDS);
    if sure
        .map(|join| clusters.join(join.anchors[0], join.anchors[1]))
        .count()
        == joins.len()
    {
        return Ok(());
    }
    clusters.number();
    points.fill(0);
    subcluster_of
        .iter()
        .for_each(|&subcluster| points[subcluster as usize] += 1);

    let (graph, mut linkage) = (&density.graph, LinkagePoint::new(density.graph.k));
    // In few dimensions one pass settles the thin border that there is.
    let passes = if density.dimension > 4.0 || graph.is_smoothed {
        3
    } else {
        1
    };
    for point in (0..passes).flat_map(|_| 0..graph.len()) {
        runner.tick(point, usize::MAX, 16)?;
        let own = subcluster_of[point] as usize;
        let is_outside =
            |&other: &usize| cluster_of[subcluster_of[other] as usize] != cluster_of[own];
        if 3 * graph.neighbors_of(point).filter(is_outside).count() < graph.k || points[own] <= 3 {
            continue;
        }
        with_dim!(graph.dim, DIM => linkage.read::<DIM>(density, subcluster_of, point));
        let weight_into = |cluster: u32| {
            let edges = linkage
                .edges()
                .filter(|&(subcluster, _)| cluster_of[subcluster as usize] == cluster);
            edges.map(|(_, weight)| weight).sum::<f32>()
        };
        let mut best = (own, LEAD * weight_into(cluster_of[own]));
        for (subcluster, _) in linkage.edges() {
            let weight = weight_into(cluster_of[subcluster as usize]);
            if weight > best.1 {
                best = (subcluster as usize, weight);
            }
        }
        subcluster_of[point] = best.0 as u32;
        points[own] -= 1;
        points[best.0] += 1;
    }
    Ok(())
}
