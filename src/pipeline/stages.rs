//! Hands each stage its part of the scratch, and what the earlier stages made.

use super::limited::Regrouping;
use super::plan::{packs_neighbors, Plan, Settings, Tables};
use crate::api::config::Config;
use crate::api::error::{ensure, ErrorKind, Result};
use crate::api::points::Points;
use crate::hierarchy::{self, bridges, outliers};
use crate::input::space::Space;
use crate::input::{self, Output, Prepared};
use crate::limits::regroup::Rules;
use crate::limits::Limits;
use crate::model::format::Header;
use crate::model::sections::{with_cutter, with_tree, Addresses, Sections};

use crate::neighbors::{self, smooth, table, Found, Search};
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::{as_bytes_mut, Arena};
use crate::{adaptive, paper};

/// A fit that is under way.
pub(super) struct Fit<'a> {
    pub config: &'a Config,
    pub settings: Settings,
    pub prepared: Prepared,
    pub header: Header,
    pub sections: Sections<'a>,
    pub weights: &'a [f32],
    pub neighbors: &'a mut [u32],
    pub is_packed: bool,
    /// Empty, unless the graph is the caller's, the points are wide or `split_distance` is set.
    pub lengths: &'a mut [f32],
    /// Each point's group by `join_distance`. Empty without one.
    pub joined: &'a mut [u32],
    pub joined_groups: usize,
    /// Whether `lengths` and the spacing are, for now, those of smoothed points.
    pub is_smoothed: bool,
    /// What is free for a stage's own buffers.
    pub arena: Arena<'a>,
}

/// A macro, so that it borrows only the fields that it reads.
macro_rules! graph {
    ($fit:ident) => {
        $crate::neighbors::graph::Graph {
            dim: $fit.header.shape.dim,
            k: $fit.header.neighbors,
            coordinates: $fit.sections.coordinates,
            weights: $fit.weights,
            neighbors: $crate::neighbors::table::Table {
                words: $fit.neighbors,
                is_packed: $fit.is_packed,
            },
            lengths: $fit.lengths,
            spacing: $fit.sections.spacing,
            longest_step: $fit.header.limits.longest_step(),
            is_smoothed: $fit.is_smoothed,
            sure_step: $fit.header.limits.join_length,
        }
    };
}
pub(super) use graph;

impl<'a> Fit<'a> {
    /// Turns the rows into distinct weighted points in tree order.
    #[inline(always)]
    pub fn from_rows(
        points: &Points<'_>,
        config: &'a Config,
        plan: &Plan,
        mut arena: Arena<'a>,
        runner: &mut Runner<'_>,
    ) -> Result<Self> {
        let (sections, weights) = plan.carve(&mut arena);
        let mut output = Output {
            space: sections.space,
            coordinates: sections.coordinates,
            boxes: sections.boxes,
            weights,
            point_of_row: sections.point_of_row,
        };
        let prepared = input::run(points, config, &mut output, &mut arena, runner)?;
        let space = Space {
            axes: plan.capacity.axes(),
            parameters: sections.space,
        };
        let limits = Limits::new(config, |distance| space.length_of(distance));
        Self::new(config, plan, (sections, weights), prepared, limits, arena)
    }

    /// Goes on from the points, with what `Plan::carve` gave.
    #[inline(always)]
    pub fn new(
        config: &'a Config,
        plan: &Plan,
        (mut sections, weights): (Sections<'a>, &'a [f32]),
        prepared: Prepared,
        limits: Limits,
        mut arena: Arena<'a>,
    ) -> Result<Self> {
        let shape = prepared.shape;
        ensure(config.clusters <= shape.points, ErrorKind::TooFewPoints)?;
        sections.shorten_to_points(shape);
        let settings = Settings::new(shape, config, plan.capacity.neighbors);
        let header = Header {
            shape,
            neighbors: settings.k(),
            limits,
            ..plan.capacity
        };
        let tables = Tables::carve(&mut arena, &header, config);
        Ok(Self {
            config,
            header,
            neighbors: &mut [],
            is_packed: false,
            lengths: tables.lengths,
            joined: tables.joined,
            joined_groups: 0,
            is_smoothed: false,
            weights: &weights[..shape.points],
            settings,
            prepared,
            sections,
            arena,
        })
    }

    pub fn find_neighbors(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        runner.begin(Step::FIND_NEIGHBORS)?;
        let (shape, k) = (self.header.shape, self.header.neighbors);
        let search = Search {
            shape,
            coordinates: self.sections.coordinates,
            boxes: self.sections.boxes,
            k,
        };
        let arena = &mut self.arena.phase();
        let words = arena.take_table(shape.points, k);
        let found = Found {
            neighbors: words,
            lengths: self.lengths,
            spacing: self.sections.spacing,
        };
        neighbors::run(search, self.config, found, arena, runner)?;
        self.is_packed = packs_neighbors(shape, self.config);
        if self.is_packed {
            table::pack(words);
        }
        let len = table::words_for(words.len(), self.is_packed);
        self.neighbors = self.arena.take(len);
        Ok(())
    }

    /// In many dimensions, takes the noise out of the edges' lengths. Distances that the caller set
    /// are true ones, so they rule it out.
    pub fn smooth_edges(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        let (shape, k) = (self.header.shape, self.header.neighbors);
        let found = Found {
            neighbors: self.neighbors,
            lengths: self.lengths,
            spacing: self.sections.spacing,
        };
        self.is_smoothed = neighbors::stores_lengths(shape, self.config)
            && !self.config.has_distances()
            && smooth::is_worthwhile(&found, k);
        if !self.is_smoothed {
            return Ok(());
        }
        runner.begin(Step::SMOOTH_EDGES)?;
        let buffers = smooth::Buffers::carve(&mut self.arena.phase(), shape.points, k);
        smooth::run(shape, self.sections.coordinates, found, buffers, runner)
    }

    /// Outlier scores and prediction go by the true lengths.
    pub fn unsmooth_edges(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        if !(cfg!(feature = "wide") && core::mem::take(&mut self.is_smoothed)) {
            return Ok(());
        }
        let found = Found {
            neighbors: self.neighbors,
            lengths: self.lengths,
            spacing: self.sections.spacing,
        };
        smooth::undo(self.header.shape, self.sections.coordinates, found, runner)
    }

    /// Runs the method's two stages, and returns the number of joins that they made.
    pub fn merge(&mut self, runner: &mut Runner<'_>) -> Result<usize> {
        let (graph, arena) = (graph!(self), &mut self.arena.phase());
        let subcluster_of = &mut *self.sections.subcluster_of;
        let size_of = |point| hierarchy::rows_of(graph.weights[point], self.prepared.weight_unit);
        let regrouping = self.config.has_limits().then_some(Regrouping {
            graph,
            rules: Rules {
                limits: self.header.limits,
                joined: self.joined,
                size_of: &size_of,
                min_cluster_size: self.config.min_cluster_size,
            },
            joined_groups: self.joined_groups,
            clusters: self.config.clusters,
        });
        let mut count;
        let merged = match &self.settings {
            Settings::Adaptive(settings) => {
                let room = as_bytes_mut(self.sections.subclusters);
                let density = adaptive::estimate_density(graph, room, runner)?;
                count =
                    adaptive::find_subclusters(&density, settings, subcluster_of, arena, runner)?;
                if let Some(regrouping) = regrouping {
                    count = regrouping.run(subcluster_of, arena, runner)?;
                }
                adaptive::merge_subclusters(
                    &density,
                    settings,
                    count,
                    subcluster_of,
                    arena,
                    runner,
                )?
            }
            Settings::Paper(settings) if cfg!(feature = "paper") => {
                count = paper::find_subclusters(graph, settings, subcluster_of, arena, runner)?;
                if let Some(regrouping) = regrouping {
                    count = regrouping.run(subcluster_of, arena, runner)?;
                }
                let (unit, members) = (self.prepared.length_unit, (count, &*subcluster_of));
                paper::merge_subclusters(graph, unit, settings, members, arena, runner)?
            }
            _ => return Err(ErrorKind::NotBuilt.into()),
        };
        self.set_subclusters(count);
        Ok(merged)
    }

    pub fn set_subclusters(&mut self, count: usize) {
        self.header.subclusters = count;
        self.sections.take_joins(count, &mut self.arena);
    }

    /// Adds the joins, after the first `connected`, between groups that no edge connects. Returns
    /// the number of joins, which is short of a tree only if `split_distance` is set.
    pub fn bridge_components(
        &mut self,
        connected: usize,
        runner: &mut Runner<'_>,
    ) -> Result<usize> {
        runner.begin(Step::BRIDGE_COMPONENTS)?;
        let Header {
            shape, subclusters, ..
        } = self.header;
        let Sections {
            ref mut coordinates,
            ref mut boxes,
            ref mut subcluster_of,
            ref mut joins,
            ..
        } = self.sections;
        let buffers = bridges::Buffers::carve(&mut self.arena.phase(), shape, subclusters);
        // That search rounds in its own way, so gaps near the limit are left to the exact one.
        let step = self.header.limits.longest_step();
        let demands = bridges::Demands {
            limit: 0.99 * step * step,
            is_exact: self.config.is_paper() || self.config.exact_neighbors,
        };
        let mut linked = with_tree(shape, coordinates, boxes, |tree| {
            bridges::build(
                tree,
                subcluster_of,
                joins,
                connected,
                demands,
                buffers,
                runner,
            )
        })?;
        if self.header.limits.splits() {
            linked = self.bridge_steps(linked, runner)?;
        }
        bridges::put_in_order(&mut self.sections.joins[connected..linked]);
        Ok(linked)
    }

    pub fn link_hierarchy(&mut self, linked: usize) {
        hierarchy::weigh(
            self.sections.subclusters,
            self.sections.subcluster_of,
            self.weights,
            self.prepared.weight_unit,
        );
        if cfg!(any(feature = "limits", feature = "graph")) && linked < self.sections.joins.len() {
            self.tie_loose_ends(linked);
        }
        let buffers = hierarchy::Buffers::carve(&mut self.arena.phase(), self.header.subclusters);
        hierarchy::link(self.sections.joins, self.sections.subclusters, buffers);
    }

    #[inline(never)]
    pub fn score_outliers(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        let (graph, arena) = (graph!(self), &mut self.arena.phase());
        let Sections {
            ref mut subcluster_of,
            ref mut subclusters,
            ref mut joins,
            ..
        } = self.sections;
        let has_background = with_cutter(&self.header, joins, |cutter| {
            let arena = &mut arena.phase();
            outliers::score(graph, subclusters, subcluster_of, cutter, arena, runner)
        })?;
        // With a `split_distance` the mark forces a split, even against a count.
        if has_background && !self.header.limits.splits() {
            outliers::islands::mark_joins(subclusters, joins, arena);
        }
        if self.config.has_distances() {
            self.keep_noise_within_limits(runner)?;
        }
        Ok(())
    }

    /// Undoes the spreading of rounded and clipped values, once nothing reads the graph.
    pub fn put_points_back(&mut self, points: &Points<'_>) {
        let space = Space {
            axes: self.header.axes(),
            parameters: self.sections.space,
        };
        input::put_back(
            points,
            &self.prepared,
            space,
            self.sections.point_of_row,
            self.sections.coordinates,
            self.sections.boxes,
        );
    }

    pub fn finish(self) -> (Header, Addresses) {
        (self.header, self.sections.finish())
    }
}
