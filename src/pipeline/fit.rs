//! What the stages hand to each other.

use super::settings::Settings;
use crate::api::{config::Config, known::Known, neighbor_graph::NeighborGraph};
use crate::caller_graph::Entries;
use crate::ecs::{Gap, Join};
use crate::hierarchy::{self, Subcluster};
use crate::input::{Output, Prepared};
use crate::limits::radius::Reach;
use crate::model::{format::Header, sections::Leaves};
use crate::neighbors::{graph::Graph, table::Table, Found};
use crate::runtime::scratch::Arena;

/// The distinct weighted points with their edges, and what is known of the model so far.
pub(super) struct Fit<'a> {
    pub config: &'a Config,
    /// None if nothing is told.
    pub known: Option<&'a Known<'a>>,
    pub settings: Settings,
    pub header: Header,
    pub prepared: Prepared,
    pub points: Output<'a>,
    pub point_of_row: &'a mut [u32],
    pub edges: Edges<'a>,
    pub joined: Joined<'a>,
}

/// Each point's neighbours. `Graph` describes the fields.
#[derive(Default)]
pub(super) struct Edges<'a> {
    pub neighbors: &'a mut [u32],
    pub is_packed: bool,
    pub lengths: &'a mut [f32],
    pub spacing: &'a mut [f32],
    pub is_smoothed: bool,
}

/// Each point's group by `join_distance`. There are none without one.
#[derive(Clone, Copy, Default)]
pub(super) struct Joined<'a> {
    pub group_of: &'a [u32],
    pub count: usize,
}

/// The sub-clusters, and the joins that the method made between them.
#[derive(Default)]
pub(super) struct Merged<'a> {
    pub subclusters: usize,
    /// With room for those of the largest tree. The first `made` are there.
    pub joins: &'a mut [Join],
    pub made: usize,
    /// With room for a join between each two sub-clusters of stage 1, if the method measures gaps.
    pub gaps: &'a mut [Gap],
    pub dimension: f32,
}

/// The whole tree. The slices have room for the sub-clusters that noise and promises may add.
#[derive(Default)]
pub(super) struct Tree<'a> {
    pub subcluster_of: &'a mut [u32],
    pub leaves: Leaves<'a>,
    pub joins: &'a mut [Join],
}

impl Fit<'_> {
    pub fn graph(&self) -> Graph<'_> {
        let edges = &self.edges;
        Graph {
            dim: self.header.shape.dim,
            k: self.header.neighbors,
            coordinates: self.points.tree(self.header.shape)[0],
            weights: self.points.weights,
            neighbors: Table {
                words: edges.neighbors,
                is_packed: edges.is_packed,
            },
            lengths: edges.lengths,
            spacing: edges.spacing,
            longest_step: self.header.limits.longest_step(),
            is_smoothed: edges.is_smoothed,
            is_frame: false,
        }
    }

    /// Makes a tree of these sub-clusters, from the anchors of the first `joins`.
    pub fn link(
        &mut self,
        leaves: &mut [Subcluster],
        leaf_of: &[u32],
        joins: &mut [Join],
        arena: Arena<'_>,
    ) {
        let (count, unit) = (leaves.len(), self.prepared.weight_unit);
        hierarchy::weigh(leaves, leaf_of, self.points.weights, unit);
        hierarchy::link(&mut joins[..count.saturating_sub(1)], leaves, arena);
        self.header.subclusters = count;
    }

    pub fn reach(&self, radius: f32) -> Reach<'_> {
        let shape = self.header.shape;
        let [coordinates, boxes] = self.points.tree(shape);
        Reach {
            shape,
            coordinates,
            boxes,
            radius,
        }
    }
}

impl Edges<'_> {
    pub fn found(&mut self) -> Found<'_> {
        Found {
            neighbors: self.neighbors,
            lengths: self.lengths,
            spacing: self.spacing,
        }
    }
}

pub(super) fn entries<'a>(graph: &NeighborGraph<'a>, fit: &'a Fit<'_>) -> Entries<'a> {
    Entries {
        graph: *graph,
        point_of_row: fit.point_of_row,
        scale: 1.0 / fit.prepared.length_unit,
    }
}
