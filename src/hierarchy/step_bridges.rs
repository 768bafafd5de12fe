//! The bridges that must be exact: those within `split_distance`, and those of a caller's graph.

use super::bridges::{bridge, components, Gap};
use crate::api::error::Result;
use crate::ecs::Join;
use crate::limits::radius::{self, Reach};
use crate::limits::regroup::unite_groups;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::{DisjointSets, NONE};
use crate::tree::Shape;

/// Calls its argument with the two points and the length of every edge.
pub(crate) type Edges<'a> = &'a mut dyn FnMut(&mut dyn FnMut([u32; 2], f32)) -> Result<()>;

pub(crate) struct ReachBuffers<'a> {
    of_subclusters: [&'a mut [u32]; 2],
    parent: &'a mut [u32],
    search: radius::Buffers<'a>,
}

impl<'a> ReachBuffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, shape: Shape, subclusters: usize) -> Self {
        Self {
            of_subclusters: [arena.take(subclusters), arena.take(subclusters)],
            parent: arena.take(shape.points),
            search: radius::Buffers::carve(arena, shape),
        }
    }
}

/// Adds bridges after the first `linked` joins until no two components are within reach of each
/// other. Returns the number of joins.
#[inline(never)]
pub(crate) fn within_reach(
    reach: Reach<'_>,
    subcluster_of: &[u32],
    joins: &mut [Join],
    mut linked: usize,
    buffers: ReachBuffers<'_>,
    runner: &mut Runner<'_>,
) -> Result<usize> {
    if linked == joins.len() {
        return Ok(linked);
    }
    let [parent, first] = buffers.of_subclusters;
    let mut components = components(parent, &joins[..linked]);
    let mut sets = DisjointSets::singletons(buffers.parent);
    let members = subcluster_of.iter().map(|&own| components.root(own));
    unite_groups(members.enumerate(), first, &mut sets);
    let on_link = &mut |ends: [usize; 2]| {
        let anchors = ends.map(|point| subcluster_of[point]);
        joins[linked] = bridge(anchors, reach.squared_distance(ends));
        linked += 1;
    };
    radius::unite(reach, &mut sets, buffers.search, on_link, runner)?;
    Ok(linked)
}

pub(crate) struct EdgeBuffers<'a> {
    parent: &'a mut [u32],
    /// By component.
    gaps: &'a mut [Gap],
}

impl<'a> EdgeBuffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, subclusters: usize) -> Self {
        Self {
            parent: arena.take(subclusters),
            gaps: arena.take(subclusters),
        }
    }
}

/// Adds bridges after the first `linked` joins until none of `edges` leaves a component, each
/// component taking its shortest (Borůvka's rule). Returns the number of joins.
#[inline(never)]
pub(crate) fn along_edges(
    edges: Edges<'_>,
    subcluster_of: &[u32],
    joins: &mut [Join],
    mut linked: usize,
    EdgeBuffers { parent, gaps }: EdgeBuffers<'_>,
) -> Result<usize> {
    let mut sets = components(parent, &joins[..linked]);
    while linked < joins.len() {
        gaps.fill(Gap::NONE);
        edges(&mut |[a, b], length| {
            let (squared_length, ends) = (length * length, [a.min(b), a.max(b)]);
            let roots = ends.map(|point| sets.root(subcluster_of[point as usize]));
            for root in roots.into_iter().filter(|_| roots[0] != roots[1]) {
                let gap = &mut gaps[root as usize];
                if (squared_length, ends) < (gap.squared_length, gap.ends) {
                    (gap.squared_length, gap.ends) = (squared_length, ends);
                }
            }
        })?;
        let before = linked;
        for gap in gaps.iter().filter(|gap| gap.ends[0] != NONE) {
            let anchors = gap.ends.map(|point| subcluster_of[point as usize]);
            if sets.join(anchors[0], anchors[1]) {
                joins[linked] = bridge(anchors, gap.squared_length);
                linked += 1;
            }
        }
        if linked == before {
            break;
        }
    }
    Ok(linked)
}
