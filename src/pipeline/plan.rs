//! How a run lays out the caller's scratch.
//!
//! ```text
//! | model sections, sized for n | weights | rows to points                        |
//! |                             |         | neighbours | search                   |
//! |                             |         |            | stage 1, then stage 2    |
//! |                             |         |            | bridges, links, outliers |
//! ```
//!
//! The rows on the right are phases that reuse one space. When the run ends, the sections move down
//! to close the gaps that repeated rows and spare sub-clusters left, and become the model.

use crate::adaptive;
use crate::api::config::{Config, Metric};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::api::points::MAX_POINTS;
use crate::hierarchy::{self, bridges, outliers};
use crate::input::space::Axes;
use crate::model::format::{Header, VERSION};
use crate::model::sections::Sections;
use crate::runtime::scratch::{Arena, ALIGNMENT};
use crate::tree::Shape;
use crate::{input, neighbors, paper};

/// Placing a row takes the square of the columns, and inverting their covariance the cube.
const MAX_MAHALANOBIS_COLUMNS: usize = 512;

/// A method's settings for a number of distinct points. No size that follows from them falls as
/// the points grow, so scratch for `n` rows serves however few are distinct.
pub(crate) enum Settings {
    Adaptive(adaptive::Settings),
    Paper(paper::Settings),
}

impl Settings {
    pub fn new(shape: Shape, config: &Config) -> Self {
        if config.is_paper() {
            Self::Paper(paper::Settings::new(shape.points, config))
        } else {
            Self::Adaptive(adaptive::Settings::new(shape, config))
        }
    }

    pub fn k(&self) -> usize {
        match self {
            Self::Adaptive(settings) => settings.k,
            Self::Paper(settings) => settings.k,
        }
    }

    fn max_subclusters(&self) -> usize {
        match self {
            Self::Adaptive(settings) => settings.max_subclusters(),
            Self::Paper(settings) => settings.max_subclusters(),
        }
    }
}

pub(crate) struct Plan {
    /// The largest model that the run can give.
    pub capacity: Header,
    pub scratch_size: usize,
}

impl Plan {
    pub fn new(rows: usize, columns: usize, config: &Config) -> Result<Self> {
        config.validate()?;
        ensure(columns > 0, ErrorKind::ZeroDim)?;
        ensure(
            config.metric != Metric::Haversine || columns == 2,
            ErrorKind::HaversineDim,
        )?;
        ensure(
            config.metric != Metric::Mahalanobis || columns <= MAX_MAHALANOBIS_COLUMNS,
            ErrorKind::TooManyColumns,
        )?;
        let input_fits = rows.saturating_mul(columns) <= isize::MAX as usize / size_of::<f32>();
        ensure(
            input_fits && u32::try_from(columns).is_ok(),
            ErrorKind::SizeOverflow,
        )?;
        let limit = if config.is_paper() {
            paper::MAX_POINTS
        } else {
            MAX_POINTS
        };
        ensure(rows <= limit, ErrorKind::TooManyPoints)?;

        let shape = Shape::new(rows, Axes::new(config.metric, columns).dim);
        let settings = Settings::new(shape, config);
        // Edges and the ends of pairs are numbered in `u32`.
        ensure(
            rows as u64 * settings.k() as u64 <= u64::from(u32::MAX) + 1,
            ErrorKind::SizeOverflow,
        )?;
        let capacity = Header {
            version: VERSION,
            method: config.method,
            metric: config.metric,
            columns,
            rows,
            shape,
            neighbors: settings.k(),
            subclusters: settings.max_subclusters(),
            clusters: 0,
            noise_rows: 0,
            noise_limit: outliers::NOISE_LIMIT,
            marks_noise: false,
            skips_invalid_rows: config.skip_invalid_rows,
            has_hierarchy: true,
        };
        let mut plan = Self {
            capacity,
            scratch_size: 0,
        };
        plan.scratch_size = Arena::measure(|arena| plan.carve(arena))
            .saturating_add(plan.largest_phase(&settings, config))
            .saturating_add(ALIGNMENT - 1);
        ensure(
            plan.scratch_size <= isize::MAX as usize,
            ErrorKind::SizeOverflow,
        )?;
        Ok(plan)
    }

    /// What lasts through the whole run: the model's sections, and each point's weight.
    pub fn carve<'a>(&self, arena: &mut Arena<'a>) -> (Sections<'a>, &'a mut [f32]) {
        (
            Sections::carve(arena, &self.capacity),
            arena.take(self.capacity.rows),
        )
    }

    fn largest_phase(&self, settings: &Settings, config: &Config) -> usize {
        let Header {
            shape, subclusters, ..
        } = self.capacity;
        let graph = Arena::measure(|arena| carve_neighbors(arena, shape, settings));
        let search =
            Arena::measure(|arena| neighbors::carve(arena, shape, settings.k(), config.threads));
        let merging = match settings {
            Settings::Paper(settings) if cfg!(feature = "paper") => paper::scratch_size(settings),
            Settings::Paper(_) => 0,
            Settings::Adaptive(settings) => adaptive::scratch_size(settings),
        };
        let bridging = Arena::measure(|arena| bridges::Buffers::carve(arena, shape, subclusters));
        let linking = Arena::measure(|arena| hierarchy::Buffers::carve(arena, subclusters));
        let scoring = outliers::scratch_size(shape.points, subclusters);
        let beside_graph = search.max(merging).max(bridging).max(linking).max(scoring);
        graph
            .saturating_add(beside_graph)
            .max(input::scratch_size(shape.points, self.capacity.axes()))
    }
}

pub(crate) fn carve_neighbors<'a>(
    arena: &mut Arena<'a>,
    shape: Shape,
    settings: &Settings,
) -> &'a mut [u32] {
    arena.take_table(shape.points, settings.k())
}
