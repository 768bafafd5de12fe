//! How a run lays out the caller's scratch.
//!
//! ```text
//! | model sections, sized for n | weights | prepare                                 |
//! |                             |         | neighbours | search, greedy or merge    |
//! |                             |         | bridges                                 |
//! |                             |         | links                                   |
//! ```
//!
//! The rows on the right are phases that reuse one space. When the run ends, the sections move down
//! to close the gaps that repeated rows and spare sub-clusters left, and become the model.

use crate::adaptive;
use crate::config::{Config, Metric};
use crate::ecs::Join;
use crate::error::{ensure, ErrorKind, Result};
use crate::hierarchy::{self, bridges, Subcluster};
use crate::model::format::{Header, SECTIONS};
use crate::scratch::{Arena, Plain, ALIGNMENT};
use crate::space::Axes;
use crate::tree::Shape;
use crate::{neighbors, outliers, paper, prepare};

/// Leaves spare bits in a `u32` index, and keeps an index's bits from reading as NaN.
pub(crate) const MAX_POINTS: usize = 1 << 28;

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

/// What lasts through the whole run.
pub(crate) struct Lasting<'a> {
    pub space: &'a mut [u8],
    pub coordinates: &'a mut [f32],
    pub boxes: &'a mut [f32],
    pub spacing: &'a mut [f32],
    pub subcluster_of: &'a mut [u32],
    pub subclusters: &'a mut [Subcluster],
    pub joins: &'a mut [Join],
    pub point_of_row: &'a mut [u32],
    pub weights: &'a mut [f32],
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

    pub fn carve<'a>(&self, arena: &mut Arena<'a>) -> Lasting<'a> {
        fn section<'a, T: Plain>(arena: &mut Arena<'a>, bytes: usize) -> &'a mut [T] {
            arena.take(bytes.div_ceil(size_of::<T>()))
        }
        let [header, space, coordinates, boxes, spacing, subcluster_of, subclusters, joins, point_of_row] =
            self.capacity.section_sizes();
        // Whatever model was here stops being one.
        section::<u8>(arena, header).fill(0);
        Lasting {
            space: section(arena, space),
            coordinates: section(arena, coordinates),
            boxes: section(arena, boxes),
            spacing: section(arena, spacing),
            subcluster_of: section(arena, subcluster_of),
            subclusters: section(arena, subclusters),
            joins: section(arena, joins),
            point_of_row: section(arena, point_of_row),
            weights: arena.take(self.capacity.rows),
        }
    }

    /// Where `carve` puts each section, from the aligned start of scratch.
    pub fn section_starts(&self) -> [usize; SECTIONS] {
        let mut end = 0;
        self.capacity.section_sizes().map(|size| {
            let start = end;
            end += Arena::measure(|arena| arena.take::<u8>(size));
            start
        })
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
        graph
            .saturating_add(search.max(merging))
            .max(prepare::scratch_size(shape.points, self.capacity.axes()))
            .max(Arena::measure(|arena| {
                bridges::Buffers::carve(arena, shape, subclusters)
            }))
            .max(Arena::measure(|arena| {
                hierarchy::Buffers::carve(arena, subclusters)
            }))
    }
}

pub(crate) fn carve_neighbors<'a>(
    arena: &mut Arena<'a>,
    shape: Shape,
    settings: &Settings,
) -> &'a mut [u32] {
    arena.take_table(shape.points, settings.k())
}
