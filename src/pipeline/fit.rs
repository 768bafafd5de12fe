//! A fit that is under way.

use super::plan::{Plan, Settings, Tables};
use crate::api::config::Config;
use crate::api::error::{ensure, ErrorKind, Result};
use crate::input::Prepared;
use crate::limits::Limits;
use crate::model::format::Header;
use crate::model::sections::Sections;
use crate::runtime::scratch::Arena;

pub(super) struct Fit<'a> {
    pub config: &'a Config,
    pub settings: Settings,
    pub prepared: Prepared,
    pub header: Header,
    pub sections: Sections<'a>,
    pub weights: &'a [f32],
    pub neighbors: &'a mut [u32],
    pub is_packed: bool,
    /// Empty, unless the graph is the caller's, the points are wide or a distance is set.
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

/// Likewise, for the searches by radius.
macro_rules! reach {
    ($fit:ident, $radius:expr) => {
        $crate::limits::radius::Reach {
            shape: $fit.header.shape,
            coordinates: $fit.sections.coordinates,
            boxes: $fit.sections.boxes,
            radius: $radius,
        }
    };
}
pub(super) use reach;

impl<'a> Fit<'a> {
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
        ensure(
            config.least_count() <= shape.points,
            ErrorKind::TooFewPoints,
        )?;
        sections.shorten_to_points(shape);
        let settings = Settings::new(shape, plan.capacity.rows, config, plan.capacity.neighbors);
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
}
