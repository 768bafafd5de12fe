//! Keeps both distances true once the outliers are taken out of their clusters.

use crate::api::error::Result;
use crate::ecs::{Join, Link};
use crate::hierarchy::{Subcluster, OUTLIER_BIT};
use crate::limits::radius::Reach;
use crate::limits::regroup::{join_groups, Steps};
use crate::neighbors::graph::Graph;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::disjoint_sets::{DisjointSets, NONE};
use crate::support::sort::sort_by;

plain_struct! {
    /// A join, and the sub-clusters whose kept points it would put in one cluster.
    struct Claim {
        ends: [u32; 2],
        join: u32,
        is_proved: u32,
    }
}

/// Each has room for one entry a point.
pub(crate) struct Buffers<'a> {
    parent: &'a mut [u32],
    tables: [&'a mut [u32]; 2],
    claims: &'a mut [Claim],
}

impl<'a> Buffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, points: usize) -> Self {
        Self {
            parent: arena.take(points),
            tables: [arena.take(points), arena.take(points)],
            claims: arena.take(points),
        }
    }
}

fn is_kept(subcluster: u32) -> bool {
    subcluster & OUTLIER_BIT == 0
}

/// Leaves a joined group's points outliers only if they all are.
pub(crate) fn keep_joined_groups_whole(
    joined: &[u32],
    subcluster_of: &mut [u32],
    Buffers { parent: shared, .. }: &mut Buffers<'_>,
) {
    shared.fill(u32::MAX);
    for (&group, &subcluster) in joined.iter().zip(&*subcluster_of) {
        shared[group as usize] &= subcluster;
    }
    for (&group, subcluster) in joined.iter().zip(subcluster_of) {
        *subcluster = shared[group as usize];
    }
}

/// Of a sub-cluster's points that are not outliers, keeps the largest part that steps connect.
pub(crate) fn drop_cut_off_points(
    graph: Graph<'_>,
    joined: &[u32],
    subcluster_of: &mut [u32],
    buffers: &mut Buffers<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let [largest, sizes] = &mut buffers.tables;
    let mut parts = DisjointSets::singletons(buffers.parent);
    join_groups(joined.iter().copied().enumerate(), largest, &mut parts);
    // An outlier's mark makes its sub-cluster another, so no step leads to it.
    let steps = Steps {
        graph,
        subcluster_of,
    };
    let kept = || (0..graph.len()).filter(|&point| is_kept(subcluster_of[point]));
    for point in kept() {
        runner.tick(point, graph.len(), 14)?;
        for other in (0..graph.k).filter_map(|rank| steps.target(point, rank)) {
            parts.join(point as u32, other);
        }
    }
    sizes.fill(0);
    largest.fill(NONE);
    for point in kept() {
        let part = parts.root(point as u32);
        let largest = &mut largest[subcluster_of[point] as usize];
        sizes[part as usize] += 1;
        if *largest == NONE || sizes[part as usize] > sizes[*largest as usize] {
            *largest = part;
        }
    }
    for (point, subcluster) in (0..).zip(subcluster_of) {
        if is_kept(*subcluster) && parts.root(point) != largest[*subcluster as usize] {
            *subcluster |= OUTLIER_BIT;
        }
    }
    Ok(())
}

/// Marks the joins that no step between two kept points supports. `reach` finds the steps that are
/// not edges of the graph.
pub(crate) fn mark_joins_through_noise(
    graph: Graph<'_>,
    reach: Option<Reach<'_>>,
    (subcluster_of, subclusters): (&[u32], &[Subcluster]),
    joins: &mut [Join],
    mut buffers: Buffers<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let count = list_claims(subcluster_of, joins, &mut buffers);
    let (next, [first, last]) = (buffers.parent, buffers.tables);
    let claims = &mut buffers.claims[..count];
    let key = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
    sort_by(claims, |a, b| key(a.ends) < key(b.ends));
    first.fill(NONE);
    for point in (0..graph.len()).rev() {
        runner.tick(point, usize::MAX, 14)?;
        let own = subcluster_of[point];
        if !is_kept(own) {
            continue;
        }
        next[point] = core::mem::replace(&mut first[own as usize], point as u32);
        if next[point] == NONE {
            last[own as usize] = point as u32;
        }
        for (rank, other) in graph.neighbors_of(point).enumerate() {
            let ends = key([own, subcluster_of[other]]);
            if ends[0] != ends[1] && graph.is_step(point, rank) {
                if let Ok(place) = claims.binary_search_by_key(&ends, |claim| key(claim.ends)) {
                    claims[place].is_proved = 1;
                }
            }
        }
    }
    for claim in claims {
        let is_within = |reach: Reach<'_>| {
            let mut ends = claim.ends.map(|end| end as usize);
            if subclusters[ends[0]].points > subclusters[ends[1]].points {
                ends.reverse();
            }
            let some = |point: u32| (point != NONE).then_some(point as usize);
            let span = first[ends[1]] as usize..last[ends[1]] as usize + 1;
            let is_target = |point: usize| subcluster_of[point] as usize == ends[1];
            core::iter::successors(some(first[ends[0]]), |&point| some(next[point]))
                .any(|point| reach.finds_any(point, &span, &is_target))
        };
        let join = &mut joins[claim.join as usize];
        if claim.is_proved == 1 || reach.is_some_and(is_within) {
            join.anchors = claim.ends;
        } else {
            join.tie.set_link(Link::ThroughNoise);
        }
        if claim.is_proved == 0 {
            runner.report(1, 1)?;
        }
    }
    Ok(())
}

/// A sub-cluster of outliers alone holds nothing together. It counts as part of the first one with
/// kept points that it joins, its host, to which its later joins are moved.
fn list_claims(subcluster_of: &[u32], joins: &[Join], buffers: &mut Buffers<'_>) -> usize {
    let hosts = &mut *buffers.tables[0];
    hosts.fill(NONE);
    for &subcluster in subcluster_of.iter().filter(|&&own| is_kept(own)) {
        hosts[subcluster as usize] = subcluster;
    }
    let mut guests = DisjointSets::singletons(buffers.parent);
    let mut count = 0;
    for (index, join) in (0..).zip(joins) {
        if join.tie.link() != Link::Ordinary {
            continue;
        }
        let [a, b] = join.anchors.map(|anchor| guests.root(anchor));
        let ends = [a, b].map(|root| hosts[root as usize]);
        if ends.contains(&NONE) {
            guests.join(a, b);
            hosts[a.min(b) as usize] = ends[0].min(ends[1]);
        } else {
            buffers.claims[count] = Claim {
                ends,
                join: index,
                is_proved: 0,
            };
            count += 1;
        }
    }
    count
}
