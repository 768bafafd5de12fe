//! Keeps apart, in a cut with noise, the islands that only background connects. The tree is built
//! with the background in it, where small clusters can be too faint to be told apart.

use super::Findings;
use crate::ecs::{Join, Link};
use crate::hierarchy::{Subcluster, OUTLIER_BIT};
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::{DisjointSets, NONE};

/// Each island's own sub-cluster, each sub-cluster's island, and the one that it was part of.
pub(crate) fn carve<'a>(arena: &mut Arena<'a>, points: usize, room: usize) -> [&'a mut [u32]; 3] {
    [arena.take(points), arena.take(room), arena.take(room)]
}

/// A sub-cluster goes with the island that has its densest point. An island that is left without one
/// takes its points into a new one, while `subclusters` has room beyond `count`, and the joins that
/// put those back come first. Returns the new count. Sizes and children are left to the caller.
pub(crate) fn part(
    found: Findings<'_>,
    (subclusters, count, subcluster_of): (&mut [Subcluster], usize, &mut [u32]),
    joins: &mut [Join],
    [home, island, origin]: [&mut [u32]; 3],
) -> usize {
    let (spacing, island_of) = (found.spacing, found.island_of);
    let on_islands = || (0..island_of.len()).filter(|&point| island_of[point] != NONE);
    let (summits, mut total) = (&mut *origin, count);
    island.fill(NONE);
    for point in on_islands() {
        let own = (subcluster_of[point] & !OUTLIER_BIT) as usize;
        if island[own] == NONE || spacing[point] < spacing[summits[own] as usize] {
            (island[own], summits[own]) = (island_of[point], point as u32);
        }
    }
    home.fill(NONE);
    (island.iter().filter(|&&it| it != NONE)).for_each(|&it| home[it as usize] = 0);
    for point in on_islands() {
        let (own, home) = (subcluster_of[point], &mut home[island_of[point] as usize]);
        if *home == NONE && total < subclusters.len() && own & OUTLIER_BIT == 0 {
            (*home, island[total], origin[total]) = (total as u32, island_of[point], own);
            (subclusters[total], total) = (subclusters[own as usize], total + 1);
        }
        if (count..total).contains(&(*home as usize)) && origin[*home as usize] == own {
            subcluster_of[point] = *home;
        }
    }
    joins.copy_within(..count - 1, total - count);
    for (new, join) in (count..total).zip(&mut *joins) {
        *join = Join::default();
        (join.anchors, join.score) = ([origin[new], new as u32], f32::MAX);
    }
    // A sub-cluster on no island goes with the first that it joins.
    let mut sets = DisjointSets::singletons(origin);
    for join in (joins[..total - 1].iter_mut()).filter(|it| it.tie.link() == Link::Ordinary) {
        let (a, b) = (sets.root(join.anchors[0]), sets.root(join.anchors[1]));
        let (first, second) = (island[a as usize], island[b as usize]);
        if first == second || first.max(second) == NONE {
            sets.join(a, b);
            island[a.min(b) as usize] = first.min(second);
        } else {
            join.tie.set_link(Link::ThroughNoise);
        }
    }
    total
}
