//! Finds the promised points that the method merely put in the wrong cluster. Such a point moves alone.
//! Any other takes its surroundings with it, and so may join or split whole clusters.

use super::told::Told;
use super::untaught::Untaught;
use crate::neighbors::graph::Graph;
use crate::runtime::scratch::plain_struct;
use crate::support::sort::sort_by;

plain_struct! {
    /// A promised point, in its cluster of the default cut.
    pub(super) struct Entry {
        group: u32,
        cluster: u32,
        point: u32,
        /// 1 if its group has less than half of the cluster's labelled points.
        is_outvoted: u32,
    }
}

/// A point is a stray if its group's home is another cluster, it is the group's only one here, it is not
/// the most typical of its sub-cluster, and it is either outvoted or has an edge into that home.
pub(super) fn find(
    told: &Told<'_>,
    tree: &Untaught<'_>,
    graph: &Graph<'_>,
    kept: u32,
    entries: &mut [Entry],
    is_stray: &mut [u8],
) {
    let cluster_of = |point: usize| tree.root(tree.leaf_of[point], kept);
    let mut count = 0;
    for point in (0..graph.len()).filter(|&point| told.promise(point).is_some()) {
        let (group, cluster) = (told.group_of[point], cluster_of(point));
        entries[count] = Entry {
            group,
            cluster,
            point: point as u32,
            is_outvoted: 0,
        };
        count += 1;
    }
    let (entries, has_label) = (&mut entries[..count], |it: &Entry| {
        told.has_label(it.point as usize)
    });
    sort_by(entries, |a, b| (a.cluster, a.group) < (b.cluster, b.group));
    for cluster in entries.chunk_by_mut(|a, b| a.cluster == b.cluster) {
        let votes = cluster.iter().filter(|it| has_label(it)).count();
        for run in cluster.chunk_by_mut(|a, b| a.group == b.group) {
            let is_outvoted = has_label(&run[0]) && 2 * run.len() < votes;
            run.iter_mut()
                .for_each(|it| it.is_outvoted = is_outvoted.into());
        }
    }
    sort_by(entries, |a, b| {
        (a.group, a.cluster, a.point) < (b.group, b.cluster, b.point)
    });
    for group in entries.chunk_by(|a, b| a.group == b.group) {
        let runs = || group.chunk_by(|a, b| a.cluster == b.cluster);
        let edges_into = |entry: &Entry, cluster: u32| {
            let others = graph.neighbors_of(entry.point as usize);
            others.filter(|&other| cluster_of(other) == cluster).count()
        };
        let homes = runs().filter(|run| run[0].is_outvoted == 0);
        let Some(home) = homes.max_by_key(|run| (run.len(), edges_into(&run[0], run[0].cluster)))
        else {
            continue;
        };
        for run in runs().filter(|run| run.len() == 1 && run[0].cluster != home[0].cluster) {
            let is_misplaced = run[0].is_outvoted == 1 || edges_into(&run[0], home[0].cluster) > 0;
            let point = run[0].point as usize;
            is_stray[point] = u8::from(is_misplaced && !tree.is_densest(point));
        }
    }
}
