//! How a run lays out the caller's scratch.
//!
//! ```text
//! | most of the model | weights | rows to points                                 | point of row |
//! |                   |         | neighbours, in whole words | search            |              |
//! |                   |         | neighbours | stage 1, then stage 2             |              |
//! |                   |         |            | joins | bridges, levels, outliers |              |
//! ```
//!
//! The rows in the middle are phases that reuse one space. When the run ends, the model's sections
//! move down to close the gaps between them.
//!
//! Limits, a mean distance and a caller's graph can leave every point a sub-cluster of its own, so they get room for
//! that. Their other buffers are taken only when they are used.

use super::settings::{is_graph, packs_neighbors, Settings, LEAST_K};
use super::{copies, link, teach};
use crate::api::config::{Config, GreedyDistance, Metric};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::api::{known::Known, points::MAX_POINTS};
use crate::ecs::{Gap, Join};
use crate::hierarchy::{self, bridges::by_tree, bridges::Bridges};
use crate::input::space::Axes;
use crate::levels::piles;
use crate::limits::{radius, regroup, Limits};
use crate::model::format::{Header, VERSION};
use crate::model::sections::Room;
use crate::neighbors::table;
use crate::runtime::scratch::{measure, Arena, ALIGNMENT};
use crate::tree::Shape;
use crate::{adaptive, caller_graph, input, levels, neighbors, noise, paper};

/// Placing a row takes the square of the columns, and inverting their covariance the cube.
const MAX_MAHALANOBIS_COLUMNS: usize = 512;

pub(crate) struct Plan {
    /// The largest model that the run can give.
    pub capacity: Header,
    pub scratch_size: usize,
}

impl Plan {
    pub fn new(
        rows: usize,
        columns: usize,
        config: &Config,
        known: Option<&Known<'_>>,
    ) -> Result<Self> {
        config.validate()?;
        ensure(columns > 0, ErrorKind::ZeroDim)?;
        let is_on_globe = cfg!(feature = "haversine") && config.metric == Metric::Haversine;
        ensure(!is_on_globe || columns == 2, ErrorKind::HaversineDim)?;
        let is_mixed = cfg!(feature = "whitening") && config.metric == Metric::Mahalanobis;
        let is_narrow = columns <= MAX_MAHALANOBIS_COLUMNS;
        ensure(!is_mixed || is_narrow, ErrorKind::TooManyColumns)?;
        ensure(u32::try_from(columns).is_ok(), ErrorKind::SizeOverflow)?;
        Self::lay_out([rows, columns], config, known, false)
    }

    /// For a caller's graph with `k` entries to a row.
    pub fn for_graph(
        rows: usize,
        k: usize,
        config: &Config,
        known: Option<&Known<'_>>,
    ) -> Result<Self> {
        ensure(cfg!(feature = "graph"), ErrorKind::NotBuilt)?;
        config.validate()?;
        ensure(k > 0, ErrorKind::ZeroGraphWidth)?;
        let is_direct = config.is_paper() && config.greedy_distance == GreedyDistance::Direct;
        let needs_none = config.metric == Metric::Euclidean && !is_direct;
        ensure(needs_none, ErrorKind::NeedsCoordinates)?;
        Self::lay_out([rows, k], config, known, true)
    }

    fn lay_out(
        [rows, width]: [usize; 2],
        config: &Config,
        known: Option<&Known<'_>>,
        is_graph: bool,
    ) -> Result<Self> {
        let input_fits = rows.saturating_mul(width) <= isize::MAX as usize / size_of::<f32>();
        ensure(input_fits, ErrorKind::SizeOverflow)?;
        let known = teach::if_built(known)?;
        let limit = [MAX_POINTS, paper::MAX_POINTS][usize::from(config.is_paper())];
        ensure(rows <= limit, ErrorKind::TooManyPoints)?;

        let (columns, most_k) = match is_graph {
            true => (0, width.max(LEAST_K)),
            false => (width, usize::MAX),
        };
        let shape = Shape::new(rows, Axes::new(config.metric, columns).dim);
        let settings = Settings::new(shape, rows, config, most_k);
        // Edges and the ends of pairs are numbered in `u32`.
        let edges = rows as u64 * settings.k() as u64;
        ensure(edges <= 1 << u32::BITS, ErrorKind::SizeOverflow)?;
        let capacity = Header {
            version: VERSION,
            method: config.method,
            metric: config.metric,
            columns,
            rows,
            shape,
            neighbors: settings.k(),
            subclusters: known.map_or(settings.max_subclusters(), |_| rows),
            clusters: 0,
            noise_rows: 0,
            // The stage that finds the noise sets it, if there are spacings to compare.
            noise_limit: 2.0,
            marks_noise: false,
            skips_invalid_rows: config.skip_invalid_rows,
            has_hierarchy: true,
            is_crowded: false,
            is_taught: known.is_some(),
            limits: Limits::new(config, f64::from),
            mean_distance: config.mean_distance,
        };
        let mut plan = Self {
            capacity,
            scratch_size: 0,
        };
        plan.scratch_size = Arena::measure(|arena| (plan.carve(arena), arena.take::<u32>(rows)))
            .saturating_add(plan.largest_phase(&settings, config, known, most_k))
            .saturating_add(ALIGNMENT - 1);
        let is_possible = plan.scratch_size <= isize::MAX as usize;
        ensure(is_possible, ErrorKind::SizeOverflow).map(|()| plan)
    }

    pub fn carve<'a>(&self, arena: &mut Arena<'a>) -> Room<'a> {
        let lent = Arena::measure(|arena| {
            arena.take::<adaptive::Local>(self.capacity.rows);
            arena.take::<u32>(self.capacity.subclusters)
        });
        Room::carve(arena, &self.capacity, lent)
    }

    fn largest_phase(
        &self,
        settings: &Settings,
        config: &Config,
        known: Option<&Known<'_>>,
        most_k: usize,
    ) -> usize {
        let (header, k) = (&self.capacity, settings.k());
        let (shape, points, count) = (header.shape, header.shape.points, header.subclusters);
        let [telling, teaching] = known.map_or([0; 2], |known| {
            teach::scratch_sizes(known, points, settings.max_subclusters())
        });
        let merging = match settings {
            _ if config.links() => link::scratch_size(shape, config, most_k),
            Settings::Adaptive(settings) => adaptive::scratch_size(settings),
            Settings::Paper(settings) if cfg!(feature = "paper") => paper::scratch_size(settings),
            _ => 0,
        };
        let (preparing, searching, smoothing) = if is_graph(shape) {
            let smoothed = points * usize::from(config.may_smooth_graph());
            let smoothing = measure!(caller_graph::smooth::Buffers::carve, smoothed, k);
            let preparing = measure!(caller_graph::points::Buffers::carve, points);
            (preparing, 0, smoothing)
        } else {
            // Constant axes may leave a tree that is searched in another way.
            let [all, few] =
                [shape, shape.narrowed()].map(|it| neighbors::scratch_size(it, k, config));
            (input::scratch_size(points, header.axes()), all.max(few), 0)
        };

        let mut bridging = measure!(by_tree::carve, shape.narrowed(), count);
        let (mut completing, mut scoring) = (measure!(hierarchy::carve, count), teaching);
        if config.has_limits() {
            let joining = measure!(radius::Buffers::carve, shape.narrowed());
            let joining = joining.max(measure!(radius::Buffers::carve, shape));
            bridging = bridging.max(joining.saturating_add(measure!(Arena::take::<u32>, points)));
        }
        if config.has_limits() && k > 0 {
            completing = completing.max(measure!(regroup::Buffers::carve, points));
            scoring = scoring.max(measure!(noise::within_limits::Buffers::carve, points));
        }
        if !config.is_one_radius() {
            completing = completing
                .max(measure!(piles::carve, points))
                .max(levels::scratch_size(count));
            scoring = scoring.max(noise::scratch_size(points, count));
        }
        let bridges = measure!(Bridges::carve, count, &[], &[], header.limits);
        let gaps = measure!(Arena::take::<Gap>, count * usize::from(header.has_levels()));
        let completing = gaps.saturating_add(completing.max(bridges.saturating_add(bridging)));
        let joins = measure!(Arena::take::<Join>, count);
        let after_merging = joins.saturating_add(completing.max(scoring));
        let copying = measure!(copies::carve, points) * usize::from(config.may_gather_copies());
        let on_graph = merging
            .max(after_merging)
            .max(copying.saturating_add(telling))
            .max(smoothing);
        let (edges, is_packed) = (points.saturating_mul(k), packs_neighbors(shape, config));
        let with_table =
            |words, size: usize| size.saturating_add(measure!(Arena::take::<u32>, words));
        let largest = with_table(edges, searching)
            .max(with_table(table::words_for(edges, is_packed), on_graph));
        preparing.max(measure!(carve_tables, header, config).saturating_add(largest))
    }
}

/// The edges' lengths and the joined groups, where they are used. They last to the end of the run.
pub(super) fn carve_tables<'a>(
    arena: &mut Arena<'a>,
    header: &Header,
    config: &Config,
) -> (&'a mut [f32], &'a mut [u32]) {
    let (shape, limits) = (header.shape, header.limits);
    let has_lengths = config.has_distances() && !limits.is_one_radius()
        || is_graph(shape)
        || neighbors::stores_lengths(shape, config);
    let lengths = arena.take_table(shape.points * usize::from(has_lengths), header.neighbors);
    let joined = arena.take(shape.points * usize::from(limits.joins()));
    (lengths, joined)
}
