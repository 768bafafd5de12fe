//! Makes the sub-clusters of stage 1 honour the limits, before stage 2 merges them.

use super::Limits;
use crate::api::error::Result;
use crate::neighbors::graph::Graph;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::{DisjointSets, NONE};
use crate::support::groups::Groups;
use crate::support::priority_queue::PriorityQueue;

/// What the sub-clusters must respect.
pub(crate) struct Rules<'a> {
    pub limits: Limits,
    /// Each point's group by `join_distance`. Empty without one.
    pub joined: &'a [u32],
    /// The rows, or the caller's weight, of a point.
    pub size_of: &'a dyn Fn(usize) -> f32,
    pub min_cluster_size: usize,
}

/// Each has room for one entry a point.
pub(crate) struct Buffers<'a> {
    parent: &'a mut [u32],
    lists: Lists<'a>,
    choices: [&'a mut [u32]; 2],
    sizes: &'a mut [f32],
    queue: PriorityQueue<'a>,
}

/// The points of each group as a linked list, and their votes.
struct Lists<'a> {
    first: &'a mut [u32],
    next: &'a mut [u32],
    tally: &'a mut [u32],
}

impl<'a> Buffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, points: usize) -> Self {
        Self {
            parent: arena.take(points),
            lists: Lists {
                first: arena.take(points),
                next: arena.take(points),
                tally: arena.take(points),
            },
            choices: [arena.take(points), arena.take(points)],
            sizes: arena.take(points),
            queue: PriorityQueue::carve(arena, points),
        }
    }
}

/// Rewrites each point's sub-cluster, and returns their number.
#[inline(never)]
pub(crate) fn run(
    graph: Graph<'_>,
    rules: &Rules<'_>,
    subcluster_of: &mut [u32],
    mut buffers: Buffers<'_>,
    runner: &mut Runner<'_>,
) -> Result<usize> {
    if rules.limits.joins() {
        keep_joined_points_together(rules.joined, subcluster_of, &mut buffers);
    }
    let Buffers {
        parent,
        lists: Lists { first, .. },
        choices: [is_oversize, ranks],
        sizes,
        queue,
    } = buffers;
    let most = match rules.limits.max_cluster_size {
        0 => f32::INFINITY,
        most => most as f32,
    };
    sizes.fill(0.0);
    for (point, &subcluster) in subcluster_of.iter().enumerate() {
        sizes[subcluster as usize] += (rules.size_of)(point);
    }
    for (point, &subcluster) in subcluster_of.iter().enumerate() {
        is_oversize[point] = u32::from(sizes[subcluster as usize] > most);
    }

    // The new sub-clusters grow from the joined groups, each inside an old one.
    let mut sets = DisjointSets::singletons(parent);
    join_groups(rules.joined.iter().copied().enumerate(), first, &mut sets);
    let mut groups = Groups::from_sets(sets);
    let steps = Steps {
        graph,
        subcluster_of,
    };
    first.fill(NONE);
    for point in (0..graph.len()).filter(|&point| is_oversize[point] == 0) {
        runner.tick(point, usize::MAX, 14)?;
        if rules.limits.splits() {
            for other in (0..graph.k).filter_map(|rank| steps.target(point, rank)) {
                groups.unite(point as u32, other);
            }
        } else {
            let first = &mut first[subcluster_of[point] as usize];
            *first = (*first).min(point as u32);
            groups.unite(*first, point as u32);
        }
    }

    if is_oversize.contains(&1) {
        groups.limit_size(most, rules.size_of, sizes);
        let mut pieces = Pieces {
            groups: &mut groups,
            ranks,
            queue,
        };
        // Those too small to stand alone go first, or they would find every neighbour full.
        for needy_below in [rules.min_cluster_size.max(2) as f32, f32::INFINITY] {
            pieces.grow(&steps, is_oversize, needy_below, runner)?;
        }
    }
    let count = groups.number();
    subcluster_of.copy_from_slice(parent);
    Ok(count)
}

/// Joins the points that are given with the same group.
pub(crate) fn join_groups(
    members: impl Iterator<Item = (usize, u32)>,
    first: &mut [u32],
    sets: &mut DisjointSets<'_>,
) {
    first.fill(NONE);
    for (point, group) in members {
        let first = &mut first[group as usize];
        *first = (*first).min(point as u32);
        sets.join(*first, point as u32);
    }
}

/// Moves each joined group into the sub-cluster that has most of it. To unite all the sub-clusters
/// that it reaches would let one close pair at a border glue two clusters together.
fn keep_joined_points_together(
    joined: &[u32],
    subcluster_of: &mut [u32],
    Buffers {
        parent,
        lists,
        choices: [home, heir],
        ..
    }: &mut Buffers<'_>,
) {
    lists.elect(joined, |point| subcluster_of[point], home);
    let home_of = |point: usize| home[joined[point] as usize];
    // What is left of a sub-cluster follows most of its points, so as not to become crumbs.
    lists.elect(subcluster_of, home_of, heir);
    let mut sets = DisjointSets::singletons(parent);
    for (subcluster, &heir) in (0..).zip(&**heir).filter(|(_, &heir)| heir != NONE) {
        sets.join(subcluster, heir);
    }
    for (point, subcluster) in subcluster_of.iter_mut().enumerate() {
        *subcluster = sets.root(home_of(point));
    }
}

impl Lists<'_> {
    /// Writes the commonest vote of each group's points, or `NONE` if it has none.
    fn elect(&mut self, group_of: &[u32], vote_of: impl Fn(usize) -> u32, winners: &mut [u32]) {
        self.first.fill(NONE);
        self.tally.fill(0);
        for (point, &group) in group_of.iter().enumerate() {
            self.next[point] = core::mem::replace(&mut self.first[group as usize], point as u32);
        }
        for (&first, winner) in self.first.iter().zip(winners) {
            let some = |point: u32| (point != NONE).then_some(point as usize);
            let members = core::iter::successors(some(first), |&point| some(self.next[point]));
            let mut most = 0;
            *winner = NONE;
            for vote in members.clone().map(&vote_of) {
                self.tally[vote as usize] += 1;
                if self.tally[vote as usize] > most {
                    (*winner, most) = (vote, self.tally[vote as usize]);
                }
            }
            members.for_each(|point| self.tally[vote_of(point) as usize] = 0);
        }
    }
}

/// The edges that stay inside a sub-cluster and within `split_distance`.
pub(crate) struct Steps<'a> {
    pub graph: Graph<'a>,
    pub subcluster_of: &'a [u32],
}

impl Steps<'_> {
    /// The far end of a point's edge, if that is a step.
    pub fn target(&self, point: usize, rank: usize) -> Option<u32> {
        let other = self.graph.neighbor(point, rank);
        let is_inside = self.subcluster_of[other] == self.subcluster_of[point];
        (is_inside && self.graph.is_step(point, rank)).then_some(other as u32)
    }
}

/// The parts of the sub-clusters that are too large.
struct Pieces<'a, 'b> {
    groups: &'a mut Groups<'b>,
    /// The edge of each point that is in the queue.
    ranks: &'a mut [u32],
    queue: PriorityQueue<'a>,
}

impl Pieces<'_, '_> {
    /// Kruskal's algorithm, but two pieces unite only if they fit and one is below `needy_below`.
    fn grow(
        &mut self,
        steps: &Steps<'_>,
        is_oversize: &[u32],
        needy_below: f32,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        for point in (0..is_oversize.len()).filter(|&point| is_oversize[point] == 1) {
            runner.tick(point, usize::MAX, 14)?;
            self.enqueue(steps, point, 0, needy_below);
        }
        let mut turn = 0;
        while let Some((point, _)) = self.queue.pop() {
            turn += 1;
            runner.tick(turn, usize::MAX, 14)?;
            let (point, rank) = (point as usize, self.ranks[point as usize] as usize);
            if let Some(other) = self.partner(steps, point, rank, needy_below) {
                self.groups.unite(point as u32, other);
            }
            self.enqueue(steps, point, rank + 1, needy_below);
        }
        Ok(())
    }

    /// Pieces only grow, so an edge that is refused now can be passed over for good.
    fn enqueue(&mut self, steps: &Steps<'_>, point: usize, from: usize, needy_below: f32) {
        let is_useful = |&rank: &usize| self.partner(steps, point, rank, needy_below).is_some();
        if let Some(rank) = (from..steps.graph.k).find(is_useful) {
            self.ranks[point] = rank as u32;
            self.queue
                .set(point as u32, -steps.graph.length(point, rank));
        }
    }

    fn partner(
        &mut self,
        steps: &Steps<'_>,
        point: usize,
        rank: usize,
        needy_below: f32,
    ) -> Option<u32> {
        let (own, other) = (point as u32, steps.target(point, rank)?);
        let is_needed = self.groups.size(own).min(self.groups.size(other)) < needy_below;
        (is_needed && self.groups.may_unite(own, other)).then_some(other)
    }
}
