//! From the graph to the joins, by average linkage. Every point is a sub-cluster.

use super::fit::{Fit, Merged};
use super::source::Source;
use crate::api::error::Result;
use crate::ecs::Join;
use crate::linkage::{dendrogram::Dendrogram, Merge, Merges};
use crate::runtime::{hooks::Runner, progress::Step, scratch::Arena};
use crate::support::sort::sort_by;

/// A join's score is one over its mean distance.
#[inline(never)]
pub(super) fn run<'a>(
    source: &impl Source,
    fit: &Fit<'_>,
    subcluster_of: &mut [u32],
    arena: &mut Arena<'a>,
    runner: &mut Runner<'_>,
) -> Result<Merged<'a>> {
    runner.begin(Step::LINK_GROUPS)?;
    let (graph, points) = (fit.graph(), subcluster_of.len());
    (0..)
        .zip(subcluster_of)
        .for_each(|(point, leaf)| *leaf = point);
    let (joins, made) = arena.keep(points.saturating_sub(1), |arena| {
        let mut merges = Merges::new(arena.take::<Merge>(points));
        source.link(fit, &mut merges, arena.phase(), runner)?;
        let (merges, mut dendrogram) = (merges.into_slice(), Dendrogram::carve(arena, points));
        dendrogram.arrange(merges);
        for (index, merge) in merges.iter_mut().enumerate() {
            runner.tick(index + 1, 1, 16)?;
            merge.ends = dendrogram.anchors(index, &graph);
        }
        // The anchors are a spanning tree, so any order is a hierarchy.
        sort_by(merges, |a, b| (a.mean, a.ends) < (b.mean, b.ends));
        let joins: &mut [Join] = arena.take(merges.len());
        for (join, merge) in joins.iter_mut().zip(&*merges) {
            let score = (1.0 / source.distance_of_mean(fit, merge.mean)) as f32;
            *join = Join::default();
            (join.anchors, join.score) = (merge.ends, score.clamp(f32::from_bits(1), f32::MAX));
        }
        Ok(&*joins)
    })?;
    Ok(Merged {
        subclusters: points,
        joins,
        made,
        ..Merged::default()
    })
}
