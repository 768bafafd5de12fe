//! Near copies show only in the graph, and whether they are copies at all only once their places
//! are clustered. So a fit may start again, up to twice.

use super::fit::{graph, Fit};
use super::plan::Settings;
use crate::ecs::Join;
use crate::input;
use crate::lanes::{greater, lesser};
use crate::levels::piles::{self, Places};
use crate::neighbors::{self, copies, graph::Graph};
use crate::support::disjoint_sets::DisjointSets;
use crate::support::maths::ln;

/// What a start of the fit knows of near copies.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Copies {
    Unknown,
    /// Rows within this radius stand where `point_of_row` says.
    Gathered(f32),
    /// What looked like copies are small clusters, whose rows the model should keep.
    Apart,
}

impl Copies {
    pub fn radius(self) -> Option<f32> {
        match self {
            Self::Gathered(radius) => Some(radius),
            _ => None,
        }
    }
}

/// What the method leaves for the rest of the tree.
#[derive(Clone, Copy, Default)]
pub(super) struct Merged {
    pub subclusters: usize,
    pub joins: usize,
    /// The sub-clusters of stage 1, if it left room for that many gaps at the end of the arena.
    pub with_gaps: usize,
    pub dimension: f32,
    pub appeal: f32,
}

impl Fit<'_> {
    /// If there are near copies, it readies `point_of_row` for a new start and returns their radius.
    #[inline(never)]
    pub fn gather_copies(
        &mut self,
        find_radius: impl FnOnce(&Graph<'_>, &mut [u32]) -> f32,
    ) -> Option<f32> {
        let (graph, config, limits) = (graph!(self), self.config, self.header.limits);
        if !config.may_gather_copies() {
            return None;
        }
        let arena = &mut self.arena.phase();
        let mut sets = DisjointSets::singletons(arena.take(graph.len()));
        let words = arena.take(graph.len().max(copies::BINS));
        let radius = find_radius(&graph, &mut words[..copies::BINS]);
        if radius > 0.0 {
            copies::unite(&graph, lesser(radius, limits.longest_step()), &mut sets);
        } else if cfg!(feature = "wide")
            && (graph.dim == 0 || neighbors::stores_lengths(self.header.shape, config))
            && !(1..3).contains(&config.min_cluster_size)
            && copies::are_on_tracks(&graph)
        {
            copies::unite_on_tracks(&graph, limits.longest_step(), &mut sets);
        } else {
            return None;
        }
        let (places, of_copies) = copies::count_places(&mut sets, &mut words[..graph.len()]);
        if !(config.least_points()..graph.len()).contains(&places)
            || graph.len() - places > copies::MOST_COPIES * of_copies
        {
            return None;
        }
        input::stand_in_for_copies(&mut sets, self.sections.point_of_row, words);
        Some(radius)
    }

    /// Makes each place a sub-cluster if most rows are in piles. It returns false instead if the
    /// places are near copies that turn out to be the clusters.
    #[inline(never)]
    pub fn open_piles(&mut self, merged: &mut Merged) -> bool {
        let graph = graph!(self);
        let (Settings::Adaptive(settings), 1..) = (&self.settings, graph.k) else {
            return true;
        };
        let places = Places {
            graph,
            weight_unit: self.prepared.weight_unit,
            least_rows: settings.least_group.max(2) as f32,
        };
        let Some(appeal) = places.appeal(merged.dimension, self.prepared.copy_radius) else {
            return true;
        };
        if self.prepared.copy_radius > 0.0 {
            let joins: &[Join] = self.arena.phase().take(merged.joins);
            let top = joins.iter().map(|it| -ln(it.score)).fold(0.0, greater);
            if merged.joins + 1 >= merged.subclusters && piles::height(appeal, top) > 0.0 {
                return false;
            }
        }
        let leaves = if self.joined.is_empty() {
            graph.len()
        } else {
            self.joined_groups
        };
        if graph.len() > settings.most_subclusters || leaves <= merged.subclusters {
            return true;
        }
        let (arena, within) = (&mut self.arena.phase(), leaves - merged.subclusters);
        let gaps = &arena.take_last(merged.with_gaps)[..merged.joins];
        let joins = (arena.take(leaves - 1), gaps, within);
        let tables = [arena.take(graph.len()), arena.take(graph.len())];
        places.make_leaves((self.joined, self.sections.subcluster_of), joins, tables);
        (merged.subclusters, merged.joins, merged.appeal) = (leaves, merged.joins + within, appeal);
        true
    }
}
