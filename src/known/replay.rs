//! Makes the method's joins again, in their order, but never against a promise. Where one is refused, the
//! other edges between the same two sides get their turn.

use super::divide::Division;
use super::told::Told;
use super::untaught::Untaught;
use super::Input;
use crate::api::error::Result;
use crate::ecs::Link;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::disjoint_sets::NONE;
use crate::support::groups::Groups;
use crate::support::sort::sort_by;

plain_struct! {
    /// A step between two points, on which a join may rest.
    pub(super) struct Step {
        /// When the untaught tree has them meet, or `NONE` if it says nothing of this join.
        pub meeting: u32,
        length: f32,
        pub ends: [u32; 2],
    }
}

pub(super) struct Replay<'a> {
    pub input: &'a Input<'a>,
    pub told: &'a Told<'a>,
    pub tree: &'a Untaught<'a>,
    /// These take no part.
    pub is_stray: &'a [u8],
}

pub(super) struct Buffers<'a> {
    /// By sub-cluster: 1 if it is divided.
    is_mixed: &'a mut [u32],
    /// By point: its sub-cluster if that is divided, and else `NONE`.
    mixed_leaf_of: &'a mut [u32],
    /// By joined group.
    first: &'a mut [u32],
    division: Division<'a>,
}

impl<'a> Buffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, points: usize, subclusters: usize) -> Self {
        Self {
            is_mixed: arena.take(subclusters),
            mixed_leaf_of: arena.take(points),
            first: arena.take(points),
            division: Division::carve(arena, points),
        }
    }

    /// Finds the sub-clusters that hold a conflict, or takes them all if the count needs single points.
    pub fn find_mixed(&mut self, replay: &Replay<'_>, mut groups: Groups<'_>, takes_all: bool) {
        let (tree, points) = (replay.tree, self.mixed_leaf_of.len());
        self.is_mixed.fill(takes_all.into());
        for point in
            (0..points).filter(|&it| replay.told.group_of[it] != NONE && replay.is_stray[it] == 0)
        {
            let is_refused = !groups.hold(tree.densest_beside(point), point as u32);
            self.is_mixed[tree.leaf_of[point] as usize] |= u32::from(is_refused);
        }
        for (point, &leaf) in tree.leaf_of.iter().enumerate() {
            let is_divided = self.is_mixed[leaf as usize] == 1 && replay.is_stray[point] == 0;
            self.mixed_leaf_of[point] = if is_divided { leaf } else { NONE };
        }
    }

    pub fn is_mixed(&self, point: usize) -> bool {
        self.mixed_leaf_of[point] != NONE
    }
}

impl Replay<'_> {
    /// About the fewest sub-clusters that the promises leave. `is_promised` has room for the untaught ones.
    pub fn fewest_leaves(&self, is_promised: &mut [u32]) -> usize {
        let is_promised = &mut is_promised[..self.tree.leaves.len()];
        is_promised.fill(0);
        for (point, &leaf) in self.tree.leaf_of.iter().enumerate() {
            is_promised[leaf as usize] |= u32::from(self.told.promise(point).is_some());
        }
        let groups = self.told.groups.iter().filter(|it| it.is_promised == 1);
        groups.count() + is_promised.iter().filter(|&&it| it == 0).count()
    }

    /// Unites each sub-cluster. A mixed one grows from its shortest edges instead, if it `may_grow`, so
    /// that each told point gets the points around it.
    pub fn unite_pieces(
        &self,
        groups: &mut Groups<'_>,
        buffers: &mut Buffers<'_>,
        may_grow: bool,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let graph = self.input.graph;
        buffers.first.fill(NONE);
        for (point, &group) in (0..).zip(self.input.joined) {
            let first = &mut buffers.first[group as usize];
            *first = (*first).min(point);
            groups.unite(*first, point);
        }
        for point in (0..graph.len()).filter(|&it| self.is_stray[it] == 0 && !buffers.is_mixed(it))
        {
            runner.tick(point, usize::MAX, 16)?;
            groups.unite(self.tree.densest_beside(point), point as u32);
        }
        if !may_grow {
            return Ok(());
        }
        (buffers.division).run((&graph, self.told), buffers.mixed_leaf_of, groups, runner)
    }

    /// The steps between pieces, in the order of their turns. `steps` has room for three a point.
    pub fn list_steps<'s>(
        &self,
        piece_of: &[u32],
        buffers: &Buffers<'_>,
        steps: &'s mut [Step],
        runner: &mut Runner<'_>,
    ) -> Result<&'s mut [Step]> {
        let (graph, tree, splits) = (self.input.graph, self.tree, self.input.limits.splits());
        let mut count = 0;
        let mut add = |meeting: u32, length: f32, ends: [u32; 2]| {
            let link = meeting
                .checked_sub(1)
                .map(|index| tree.joins[index as usize].tie.link());
            // With a `split_distance`, a join needs a step that is known to be one.
            if link != Some(Link::Barred) && !(splits && length == f32::INFINITY) {
                (steps[count], count) = (
                    Step {
                        meeting,
                        length,
                        ends,
                    },
                    count + 1,
                );
            }
        };
        for (meeting, join) in (1..).zip(&*tree.joins) {
            let ends = join.anchors.map(|leaf| tree.leaves[leaf as usize].densest);
            let is_unsure = ends.iter().any(|&end| buffers.is_mixed(end as usize));
            add(meeting, if is_unsure { f32::INFINITY } else { 0.0 }, ends);
        }
        let mut last = [NONE; 2];
        for point in (0..graph.len()).filter(|&point| self.is_stray[point] == 0) {
            runner.tick(point, usize::MAX, 16)?;
            let leaves = |&(_, other): &(usize, usize)| {
                piece_of[other] != piece_of[point] && self.is_stray[other] == 0
            };
            if let Some((rank, other)) = graph.neighbors_of(point).enumerate().find(leaves) {
                // Points in tree order lie side by side, so most repeat the pieces of the one before.
                let pieces = [piece_of[point], piece_of[other]];
                if graph.is_step(point, rank) && core::mem::replace(&mut last, pieces) != pieces {
                    add(
                        tree.meeting([point, other]),
                        graph.length(point, rank),
                        [point as u32, other as u32],
                    );
                }
            }
            if buffers.is_mixed(point) && piece_of[point] as usize == point {
                add(0, f32::INFINITY, [point as u32, tree.densest_beside(point)]);
            }
        }
        let steps = &mut steps[..count];
        sort_by(steps, |a, b| {
            (a.meeting, a.length, a.ends) < (b.meeting, b.length, b.ends)
        });
        Ok(steps)
    }

    /// With a `split_distance`, a step that was not listed may be all that connects two groups.
    pub fn take_other_steps(
        &self,
        groups: &mut Groups<'_>,
        mut made: impl FnMut(Step),
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let (graph, meeting) = (self.input.graph, self.tree.joins.len() as u32);
        for point in 0..graph.len() {
            runner.tick(point, usize::MAX, 14)?;
            for (rank, other) in graph.neighbors_of(point).enumerate() {
                let ends = [point as u32, other as u32];
                if graph.is_step(point, rank) && groups.unite(ends[0], ends[1]) {
                    made(Step {
                        meeting,
                        length: 0.0,
                        ends,
                    });
                }
            }
        }
        Ok(())
    }

    /// Unites what stands apart for no promise, so that a count can be as low as the promises allow. Each
    /// group goes to the first that takes it. The tables have an entry a point.
    pub fn unite_the_rest(
        &self,
        groups: &mut Groups<'_>,
        [sides, is_side]: [&mut [u32]; 2],
        mut made: impl FnMut(Step),
    ) {
        for point in 0..sides.len() {
            if let Some(group) = self.told.promise(point) {
                groups.unite(group.first, point as u32);
            }
        }
        // Those with a label refuse each other, so they need not be tried.
        let mut count = 0;
        is_side.fill(0);
        for group in self.told.groups.iter().filter(|group| group.label != NONE) {
            (sides[count], count) = (group.first, count + 1);
            is_side[groups.root(group.first) as usize] = 1;
        }
        for point in 0..sides.len() as u32 {
            if groups.root(point) == point && is_side[point as usize] == 0 {
                match sides[..count]
                    .iter()
                    .find(|&&side| groups.unite(side, point))
                {
                    Some(&side) => made(Step {
                        meeting: NONE,
                        length: 0.0,
                        ends: [side, point],
                    }),
                    None => (sides[count], count) = (point, count + 1),
                }
            }
        }
    }
}
