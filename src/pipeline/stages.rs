//! Hands each stage its part of the scratch, and what the earlier stages made.

use super::plan::{carve_neighbors, Plan, Settings};
use crate::api::config::Config;
use crate::api::error::{ensure, ErrorKind, Result};
use crate::api::points::Points;
use crate::hierarchy::{self, bridges, outliers};
use crate::input::{self, Output, Prepared};
use crate::model::format::Header;
use crate::model::sections::{with_cutter, with_tree, Sections};
use crate::neighbors::graph::Graph;
use crate::neighbors::{self, Search};
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::Arena;
use crate::{adaptive, paper};

/// A fit that is under way.
pub(super) struct Fit<'a> {
    config: &'a Config,
    settings: Settings,
    prepared: Prepared,
    header: Header,
    sections: Sections<'a>,
    weights: &'a [f32],
    neighbors: &'a mut [u32],
    /// What is free for a stage's own buffers.
    arena: Arena<'a>,
}

/// A macro, so that it borrows only the fields that it reads.
macro_rules! graph {
    ($fit:ident) => {
        Graph {
            dim: $fit.header.shape.dim,
            k: $fit.header.neighbors,
            coordinates: $fit.sections.coordinates,
            weights: $fit.weights,
            neighbors: $fit.neighbors,
            lengths: &[],
            spacing: $fit.sections.spacing,
            longest_step: f32::INFINITY,
        }
    };
}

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
        let (mut sections, weights) = plan.carve(&mut arena);
        let mut output = Output {
            space: sections.space,
            coordinates: sections.coordinates,
            boxes: sections.boxes,
            weights,
            point_of_row: sections.point_of_row,
        };
        let prepared = input::run(points, config, &mut output, &mut arena, runner)?;
        let shape = prepared.shape;
        ensure(config.clusters <= shape.points, ErrorKind::TooFewPoints)?;
        sections.shorten_to_points(shape);
        let settings = Settings::new(shape, config);
        Ok(Self {
            config,
            header: Header {
                shape,
                neighbors: settings.k(),
                ..plan.capacity
            },
            neighbors: carve_neighbors(&mut arena, shape, &settings),
            weights: &weights[..shape.points],
            settings,
            prepared,
            sections,
            arena,
        })
    }

    #[inline(never)]
    pub fn find_neighbors(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        runner.begin(Step::FIND_NEIGHBORS)?;
        let (shape, k) = (self.header.shape, self.header.neighbors);
        let workspaces = neighbors::carve(&mut self.arena.phase(), shape, k, self.config.threads);
        let search = Search {
            shape,
            coordinates: self.sections.coordinates,
            boxes: self.sections.boxes,
            k,
        };
        neighbors::find(
            search,
            workspaces,
            self.neighbors,
            self.sections.spacing,
            runner,
        )
    }

    /// Runs the method's two stages, and returns the number of joins that they made.
    #[inline(never)]
    pub fn merge(&mut self, runner: &mut Runner<'_>) -> Result<usize> {
        let (graph, arena) = (graph!(self), &mut self.arena.phase());
        let Sections {
            ref mut subcluster_of,
            ref mut joins,
            ..
        } = self.sections;
        let merged = match &self.settings {
            Settings::Paper(settings) if cfg!(feature = "paper") => paper::run(
                graph,
                self.prepared.length_unit,
                settings,
                subcluster_of,
                joins,
                arena,
                runner,
            ),
            Settings::Paper(_) => Err(ErrorKind::NotBuilt.into()),
            Settings::Adaptive(settings) => {
                adaptive::run(graph, settings, subcluster_of, joins, arena, runner)
            }
        }?;
        self.header.subclusters = merged.subclusters;
        self.sections.shorten_to_subclusters(merged.subclusters);
        Ok(merged.joins)
    }

    /// Adds the joins, after the first `connected`, between groups that no edge connects.
    #[inline(never)]
    pub fn bridge_components(&mut self, connected: usize, runner: &mut Runner<'_>) -> Result<()> {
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
        with_tree(shape, coordinates, boxes, |tree| {
            bridges::build(tree, subcluster_of, joins, connected, buffers, runner)
        })
    }

    #[inline(never)]
    pub fn link_hierarchy(&mut self) {
        let Sections {
            ref mut subcluster_of,
            ref mut subclusters,
            ref mut joins,
            ..
        } = self.sections;
        hierarchy::weigh(
            subclusters,
            subcluster_of,
            self.weights,
            self.prepared.weight_unit,
        );
        let buffers = hierarchy::Buffers::carve(&mut self.arena.phase(), subclusters.len());
        hierarchy::link(joins, subclusters, buffers);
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
        with_cutter(&self.header, joins, |cutter| {
            outliers::score(graph, subclusters, subcluster_of, cutter, arena, runner)
        })
    }

    pub fn finish(self) -> Header {
        self.sections.finish();
        self.header
    }
}
