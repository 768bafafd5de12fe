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

use crate::api::config::{Config, GreedyDistance, Metric};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::api::known::Known;
use crate::api::points::MAX_POINTS;
use crate::ecs::{Gap, Join};
use crate::hierarchy::{self, bridges::by_tree, bridges::Bridges};
use crate::input::space::Axes;
use crate::limits::{radius, regroup, Limits};
use crate::linkage::{self, dendrogram::Dendrogram};
use crate::model::format::{Header, NEWEST_VERSION, VERSION};
use crate::model::sections::Room;
use crate::neighbors::{copies::BINS, table};
use crate::runtime::scratch::{Arena, ALIGNMENT};
use crate::tree::Shape;
use crate::{adaptive, caller_graph, input, known, levels, neighbors, noise, paper};

/// The methods need two neighbours, even if the second is padding.
pub(super) const LEAST_K: usize = 2;
/// Placing a row takes the square of the columns, and inverting their covariance the cube.
const MAX_MAHALANOBIS_COLUMNS: usize = 512;

/// A method's settings for a number of distinct points. No size that follows from them falls as
/// the points grow, so scratch for `n` rows serves however few are distinct.
pub(crate) enum Settings {
    Adaptive(adaptive::Settings),
    Paper(paper::Settings),
    /// The distances are equal, so no method runs on these points.
    OneRadius(usize),
}

impl Settings {
    /// A `dim` of 0 stands for a caller's graph, whose rows allow a K of at most `most_k`.
    pub fn new(shape: Shape, rows: usize, config: &Config, most_k: usize) -> Self {
        if config.is_one_radius() {
            return Self::OneRadius(shape.points);
        }
        let settings = Self::of_method(shape, rows, config);
        if is_graph(shape) && settings.k() > most_k {
            let mut config = *config;
            config.neighbors = most_k;
            return Self::of_method(shape, rows, &config);
        }
        settings
    }

    fn of_method(shape: Shape, rows: usize, config: &Config) -> Self {
        let room = if config.has_limits() || config.links() || is_graph(shape) {
            shape.points
        } else {
            0
        };
        if config.is_paper() {
            Self::Paper(paper::Settings::new(shape.points, config).with_room_for(room))
        } else {
            Self::Adaptive(adaptive::Settings::new(shape, rows, config).with_room_for(room))
        }
    }

    pub fn k(&self) -> usize {
        match self {
            Self::Adaptive(settings) => settings.k,
            Self::Paper(settings) if cfg!(feature = "paper") => settings.k,
            _ => 0,
        }
    }

    pub fn max_subclusters(&self) -> usize {
        match self {
            Self::Adaptive(settings) => settings.max_subclusters(),
            Self::Paper(settings) if cfg!(feature = "paper") => settings.max_subclusters(),
            Self::OneRadius(points) if cfg!(feature = "limits") => *points,
            _ => 0,
        }
    }
}

/// False at compile time in a build without the feature.
fn is_graph(shape: Shape) -> bool {
    cfg!(feature = "graph") && shape.dim == 0
}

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
        ensure(
            !cfg!(feature = "haversine") || config.metric != Metric::Haversine || columns == 2,
            ErrorKind::HaversineDim,
        )?;
        ensure(
            !cfg!(feature = "whitening")
                || config.metric != Metric::Mahalanobis
                || columns <= MAX_MAHALANOBIS_COLUMNS,
            ErrorKind::TooManyColumns,
        )?;
        let input_fits = rows.saturating_mul(columns) <= isize::MAX as usize / size_of::<f32>();
        ensure(
            input_fits && u32::try_from(columns).is_ok(),
            ErrorKind::SizeOverflow,
        )?;
        Self::lay_out(rows, columns, config, known, usize::MAX)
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
        ensure(
            config.metric == Metric::Euclidean && !is_direct,
            ErrorKind::NeedsCoordinates,
        )?;
        let input_fits = rows.saturating_mul(k) <= isize::MAX as usize / size_of::<f32>();
        ensure(input_fits, ErrorKind::SizeOverflow)?;
        Self::lay_out(rows, 0, config, known, k.max(LEAST_K))
    }

    fn lay_out(
        rows: usize,
        columns: usize,
        config: &Config,
        known: Option<&Known<'_>>,
        most_k: usize,
    ) -> Result<Self> {
        ensure(
            cfg!(feature = "known") || known.is_none(),
            ErrorKind::NotBuilt,
        )?;
        let known = known.filter(|_| cfg!(feature = "known"));
        let limit = if config.is_paper() {
            paper::MAX_POINTS
        } else {
            MAX_POINTS
        };
        ensure(rows <= limit, ErrorKind::TooManyPoints)?;

        let shape = Shape::new(rows, Axes::new(config.metric, columns).dim);
        let settings = Settings::new(shape, rows, config, most_k);
        // Edges and the ends of pairs are numbered in `u32`.
        ensure(
            rows as u64 * settings.k() as u64 <= u64::from(u32::MAX) + 1,
            ErrorKind::SizeOverflow,
        )?;
        let capacity = Header {
            version: if known.is_some() || config.links() {
                NEWEST_VERSION
            } else {
                VERSION
            },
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
        ensure(
            plan.scratch_size <= isize::MAX as usize,
            ErrorKind::SizeOverflow,
        )?;
        Ok(plan)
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
        let Header {
            shape, subclusters, ..
        } = self.capacity;
        let tables = Arena::measure(|arena| Tables::carve(arena, &self.capacity, config));
        let linking = Arena::measure(|arena| hierarchy::carve(arena, subclusters));
        let scoring = match settings {
            Settings::OneRadius(_) if cfg!(feature = "limits") => 0,
            _ => noise::scratch_size(shape.points, subclusters),
        };
        let merging = match settings {
            _ if config.links() => size_of_linking(shape, config, most_k),
            Settings::Adaptive(settings) => adaptive::scratch_size(settings),
            Settings::Paper(settings) if cfg!(feature = "paper") => paper::scratch_size(settings),
            _ => 0,
        };
        let [preparing, searching, bridging] = if is_graph(shape) {
            [
                Arena::measure(|arena| caller_graph::points::Buffers::carve(arena, shape.points)),
                0,
                0,
            ]
        } else {
            [
                input::scratch_size(shape.points, self.capacity.axes()),
                neighbors::scratch_size(shape, settings.k(), config),
                Arena::measure(|arena| by_tree::Buffers::carve(arena, shape, subclusters)),
            ]
        };
        let limiting = if config.has_limits() {
            self.largest_phase_of_limits(settings)
        } else {
            0
        };
        let size_of_words = |words| Arena::measure(|arena| arena.take::<u32>(words));
        let edges = shape.points.saturating_mul(settings.k());
        let searching = searching.saturating_add(size_of_words(edges));
        let (leveling, gaps) = match self.capacity.has_levels() {
            true => (
                levels::scratch_size(subclusters, shape.dim),
                Arena::measure(|arena| arena.take::<Gap>(subclusters)),
            ),
            false => (0, 0),
        };
        let bridging = bridging.saturating_add(self.size_of_bridges());
        let completing = gaps.saturating_add(bridging.max(linking).max(leveling).max(limiting));
        let joins = Arena::measure(|arena| arena.take::<Join>(subclusters));
        let promises = known.map_or(0, |it| {
            known::promises_size(shape.points, it.cannot_link.len())
        });
        let teaching = known.map_or(0, |_| {
            known::scratch_size(shape.points, settings.max_subclusters())
        });
        let after_merging = joins.saturating_add(
            completing
                .max(scoring)
                .max(teaching.saturating_add(promises)),
        );
        let words = shape.points.saturating_add(shape.points.max(BINS) + 2);
        let copying = (size_of_words(words) * usize::from(config.may_gather_copies()))
            .saturating_add(known.map_or(0, |_| known::copies::scratch_size(shape.points)))
            .saturating_add(promises);
        let smoothing = match is_graph(shape) && config.may_smooth_graph() {
            true => Arena::measure(|arena| {
                caller_graph::smooth::Buffers::carve(arena, shape.points, settings.k())
            }),
            false => 0,
        };
        let after_search = size_of_words(table::words_for(edges, packs_neighbors(shape, config)))
            .saturating_add(merging.max(after_merging).max(copying).max(smoothing));
        tables
            .saturating_add(searching.max(after_search))
            .max(preparing)
    }

    fn size_of_bridges(&self) -> usize {
        let (count, limits) = (self.capacity.subclusters, self.capacity.limits);
        Arena::measure(|arena| Bridges::carve(arena, count, &[], &[], limits))
    }

    fn largest_phase_of_limits(&self, settings: &Settings) -> usize {
        let (shape, points) = (self.capacity.shape, self.capacity.shape.points);
        let joining = Arena::measure(|arena| radius::Buffers::carve(arena, shape));
        if let Settings::OneRadius(_) = settings {
            return joining;
        }
        let bridging = Arena::measure(|arena| arena.take::<u32>(points))
            .saturating_add(joining)
            .saturating_add(self.size_of_bridges());
        let regrouping = Arena::measure(|arena| regroup::Buffers::carve(arena, points));
        let noise = Arena::measure(|arena| noise::within_limits::Buffers::carve(arena, points));
        regrouping.max(bridging).max(noise)
    }
}

fn size_of_linking(shape: Shape, config: &Config, most_k: usize) -> usize {
    let merging = match is_graph(shape) {
        true => linkage::by_entries::scratch_size(shape.points, most_k),
        false => linkage::by_centres::scratch_size(shape, config),
    };
    let joining = Arena::measure(|arena| {
        (
            Dendrogram::carve(arena, shape.points),
            arena.take::<Join>(shape.points),
        )
    });
    Arena::measure(|arena| arena.take::<linkage::Merge>(shape.points))
        .saturating_add(merging.max(joining))
}

/// Whether the table of neighbours is packed after the search. Smoothing reorders whole words.
pub(super) fn packs_neighbors(shape: Shape, config: &Config) -> bool {
    shape.points <= table::MOST_PACKED_POINTS
        && !(config.is_paper() || is_graph(shape) || neighbors::stores_lengths(shape, config))
}

/// What lasts to the end of the run, beside the table of neighbours.
pub(crate) struct Tables<'a> {
    pub lengths: &'a mut [f32],
    pub joined: &'a mut [u32],
}

impl<'a> Tables<'a> {
    pub fn carve(arena: &mut Arena<'a>, header: &Header, config: &Config) -> Self {
        let (shape, limits) = (header.shape, header.limits);
        let points_if = |is_used: bool| if is_used { shape.points } else { 0 };
        let has_lengths = config.has_distances() && !limits.is_one_radius()
            || is_graph(shape)
            || neighbors::stores_lengths(shape, config);
        Self {
            lengths: arena.take_table(points_if(has_lengths), header.neighbors),
            joined: arena.take(points_if(limits.joins())),
        }
    }
}
