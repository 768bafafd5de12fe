//! The bytes of a model: a header and then each section, with no gaps. `docs/model-format.md`
//! describes them, and what it describes must stay readable.

use core::ops::Range;

use super::members::Listing;
use super::taught::{Lesson, Witnesses};
use crate::api::config::{Method, Metric};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::api::points::MAX_POINTS;
use crate::ecs::Join;
use crate::hierarchy::Subcluster;
use crate::input::space::Axes;
use crate::levels::{StoredLevel, MAX_LEVELS};
use crate::limits::Limits;
use crate::runtime::scratch::plain_struct;
use crate::support::little_endian::{f32_at, record_at, set_record, set_u32, u32_at, u32s, WORD};
use crate::tree::{Shape, MAX_LEAF_SIZE};

const MAGIC: u32 = u32::from_le_bytes(*b"DHCM");
/// What a fit writes. A model keeps the version that it was fitted with, and the rules of that version.
pub(crate) const VERSION: u32 = 4;
const CHECKSUM_WORD: usize = 2;
const HAS_HIERARCHY: u32 = 1;
const MARKS_NOISE: u32 = 2;
const SKIPS_INVALID_ROWS: u32 = 4;
/// From version 2: a record of `Limits` follows the header.
const HAS_LIMITS: u32 = 8;
/// From version 3.
const IS_CROWDED: u32 = 16;
/// From version 4.
const IS_TAUGHT: u32 = 32;
/// From version 4: it follows the header and any limits.
const HAS_MEAN_DISTANCE: u32 = 64;

plain_struct! {
    struct StoredHeader {
        magic: u32,
        version: u32,
        checksum: u32,
        flags: u32,
        method: u32,
        metric: u32,
        columns: u32,
        rows: u32,
        points: u32,
        leaf_size: u32,
        neighbors: u32,
        subclusters: u32,
        clusters: u32,
        noise_rows: u32,
        noise_limit: f32,
    }
}

/// In the order of the bytes. A model for prediction only ends before `Levels`.
#[derive(Clone, Copy)]
pub(crate) enum Section {
    /// The header is section 0.
    Space = 1,
    Coordinates,
    Boxes,
    Spacing,
    SubclusterOfPoint,
    Subclusters,
    Witnesses,
    Lessons,
    Listings,
    Levels,
    Joins,
    PointOfRow,
}

pub(crate) const SECTIONS: usize = Section::PointOfRow as usize + 1;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Header {
    pub version: u32,
    pub method: Method,
    pub metric: Metric,
    /// The length of a caller's row, or 0 for a caller's graph.
    pub columns: usize,
    pub rows: usize,
    /// The distinct points.
    pub shape: Shape,
    /// K.
    pub neighbors: usize,
    pub subclusters: usize,
    pub clusters: usize,
    pub noise_rows: usize,
    /// The ratio of a spacing to its reference beyond which a point is a stray.
    pub noise_limit: f32,
    pub marks_noise: bool,
    pub skips_invalid_rows: bool,
    pub has_hierarchy: bool,
    pub is_crowded: bool,
    pub is_taught: bool,
    pub limits: Limits,
    /// That of the current cut if the tree is of average linkage, and else 0.
    pub mean_distance: f32,
}

impl Header {
    pub fn has_coordinates(&self) -> bool {
        self.columns > 0
    }

    pub fn is_linked(&self) -> bool {
        self.mean_distance > 0.0
    }

    pub fn has_levels(&self) -> bool {
        self.version >= 3
            && self.method == Method::Adaptive
            && !self.limits.is_one_radius()
            && !self.is_linked()
    }

    pub fn listings(&self) -> usize {
        usize::from(self.is_linked() && self.has_coordinates()) * self.shape.points
    }

    fn size_with_limits(limits: &Limits) -> usize {
        size_of::<StoredHeader>() + usize::from(limits.is_set()) * size_of::<Limits>()
    }

    pub fn axes(&self) -> Axes {
        Axes::new(self.metric, self.columns)
    }

    /// In bytes. Saturates on overflow.
    pub fn section_sizes(&self) -> [usize; SECTIONS] {
        let Shape { points, dim, .. } = self.shape;
        let if_hierarchy = |count: usize| if self.has_hierarchy { count } else { 0 };
        [
            Self::size_with_limits(&self.limits) + usize::from(self.is_linked()) * WORD,
            self.axes().parameter_bytes(),
            points.saturating_mul(dim).saturating_mul(WORD),
            self.shape.box_values().saturating_mul(WORD),
            points * WORD,
            points * WORD,
            self.subclusters.saturating_mul(size_of::<Subcluster>()),
            usize::from(self.is_taught) * size_of::<Witnesses>(),
            (usize::from(self.is_taught) * self.subclusters).saturating_mul(size_of::<Lesson>()),
            self.listings().saturating_mul(size_of::<Listing>()),
            if_hierarchy(usize::from(self.has_levels())) * size_of::<[StoredLevel; MAX_LEVELS]>(),
            if_hierarchy(self.subclusters.saturating_sub(1)).saturating_mul(size_of::<Join>()),
            if_hierarchy(self.rows) * WORD,
        ]
    }

    pub fn layout(&self) -> Layout {
        let mut starts = [0usize; SECTIONS + 1];
        for (index, size) in self.section_sizes().into_iter().enumerate() {
            starts[index + 1] = starts[index].saturating_add(size);
        }
        Layout(starts)
    }

    /// Checks the header against the length of `bytes`, but not the rest of them.
    pub fn read(bytes: &[u8]) -> Result<Self> {
        ensure(
            bytes.len() >= size_of::<StoredHeader>(),
            ErrorKind::BadModel,
        )?;
        let stored: StoredHeader = record_at(bytes, 0);
        ensure(stored.magic == MAGIC, ErrorKind::BadModel)?;
        ensure(stored.version <= VERSION, ErrorKind::ModelVersion)?;
        let metric = Metric::from_number(stored.metric).ok_or(ErrorKind::BadModel)?;
        let columns = stored.columns as usize;
        let (points, leaf_size) = (stored.points as usize, stored.leaf_size as usize);
        let has_limits = stored.flags & HAS_LIMITS != 0;
        let limits = match bytes[size_of::<StoredHeader>()..].get(..size_of::<Limits>()) {
            Some(record) if has_limits => record_at(record, 0),
            _ => Limits::default(),
        };
        let has_mean_distance = stored.flags & HAS_MEAN_DISTANCE != 0;
        let mean_distance = match bytes[Self::size_with_limits(&limits)..].get(..WORD) {
            Some(word) if has_mean_distance => f32_at(word, 0),
            _ => 0.0,
        };
        let header = Self {
            version: stored.version,
            method: Method::from_number(stored.method).ok_or(ErrorKind::BadModel)?,
            metric,
            columns,
            rows: stored.rows as usize,
            shape: Shape {
                points,
                dim: Axes::new(metric, columns).dim,
                leaf_size,
            },
            neighbors: stored.neighbors as usize,
            subclusters: stored.subclusters as usize,
            clusters: stored.clusters as usize,
            noise_rows: stored.noise_rows as usize,
            noise_limit: stored.noise_limit,
            marks_noise: stored.flags & MARKS_NOISE != 0,
            skips_invalid_rows: stored.flags & SKIPS_INVALID_ROWS != 0,
            has_hierarchy: stored.flags & HAS_HIERARCHY != 0,
            is_crowded: stored.flags & IS_CROWDED != 0,
            is_taught: stored.flags & IS_TAUGHT != 0,
            limits,
            mean_distance,
        };
        let newest_flag = match stored.version {
            0..3 => HAS_LIMITS,
            3 => IS_CROWDED,
            _ => HAS_MEAN_DISTANCE,
        };
        let counts = [header.clusters, header.subclusters, points, header.rows];
        let is_sound = stored.version > 0
            && stored.flags < 2 * newest_flag
            && has_limits == limits.is_set()
            && has_mean_distance == header.is_linked()
            && (stored.version > 1 || (columns > 0 && !has_limits))
            && (columns > 0 || metric == Metric::Euclidean)
            && (metric != Metric::Haversine || columns == 2)
            && (1..=MAX_LEAF_SIZE).contains(&leaf_size)
            && counts.is_sorted()
            && header.rows <= MAX_POINTS
            && header.noise_rows <= header.rows;
        ensure(is_sound, ErrorKind::BadModel)?;
        ensure(metric.is_built(), ErrorKind::NotBuilt)?;
        ensure(header.layout().size() == bytes.len(), ErrorKind::BadModel)?;
        Ok(header)
    }

    /// Writes the header with the checksum of all that follows it in `bytes`.
    pub fn seal(&self, bytes: &mut [u8]) {
        let flag = |is_set: bool, flag: u32| if is_set { flag } else { 0 };
        let stored = StoredHeader {
            magic: MAGIC,
            version: self.version,
            checksum: 0,
            flags: flag(self.has_hierarchy, HAS_HIERARCHY)
                | flag(self.marks_noise, MARKS_NOISE)
                | flag(self.skips_invalid_rows, SKIPS_INVALID_ROWS)
                | flag(self.is_crowded, IS_CROWDED)
                | flag(self.is_taught, IS_TAUGHT)
                | flag(self.is_linked(), HAS_MEAN_DISTANCE)
                | flag(self.limits.is_set(), HAS_LIMITS),
            method: self.method as u32,
            metric: self.metric as u32,
            columns: self.columns as u32,
            rows: self.rows as u32,
            points: self.shape.points as u32,
            leaf_size: self.shape.leaf_size as u32,
            neighbors: self.neighbors as u32,
            subclusters: self.subclusters as u32,
            clusters: self.clusters as u32,
            noise_rows: self.noise_rows as u32,
            noise_limit: self.noise_limit,
        };
        set_record(bytes, 0, stored);
        if self.limits.is_set() {
            set_record(&mut bytes[size_of::<StoredHeader>()..], 0, self.limits);
        }
        if self.is_linked() {
            let word = Self::size_with_limits(&self.limits) / WORD;
            set_u32(bytes, word, self.mean_distance.to_bits());
        }
        set_u32(bytes, CHECKSUM_WORD, checksum(bytes));
    }
}

/// Each step is a bijection of the state, so a change within any one word is always caught.
pub(crate) fn checksum(bytes: &[u8]) -> u32 {
    let words = u32s(&bytes[(CHECKSUM_WORD + 1) * WORD..]);
    // Versions 1 and 2 left their own number out.
    let start = MAGIC ^ u32_at(bytes, 1).saturating_sub(2);
    words.fold(start, |state, word| {
        (state ^ word).wrapping_mul(0x9E37_79B1).rotate_left(13)
    })
}

/// `bytes` have a valid header.
pub(crate) fn has_valid_checksum(bytes: &[u8]) -> bool {
    u32_at(bytes, CHECKSUM_WORD) == checksum(bytes)
}

/// Where each section starts, and then where the last one ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout([usize; SECTIONS + 1]);

impl Layout {
    pub fn size(&self) -> usize {
        self.0[SECTIONS]
    }

    pub fn range(&self, section: Section) -> Range<usize> {
        self.0[section as usize]..self.0[section as usize + 1]
    }
}
