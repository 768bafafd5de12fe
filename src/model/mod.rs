//! A fitted model. It is one byte string, the same in scratch, in a file and in flash.

mod belonging;
mod export;
pub(crate) mod format;
mod inspect;
pub(crate) mod members;
pub(crate) mod points;
pub(crate) mod sections;
pub(crate) mod taught;

pub use export::Contents;
pub use inspect::{Level, Merge};

use crate::api::config::{Method, Metric};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::ecs::{Join, Mark};
use crate::hierarchy::{Standing, Subcluster, OUTLIER_BIT};
use crate::lanes::{prefetch, SPECIALIZE};
use crate::support::disjoint_sets::NONE;
use crate::support::little_endian::{record_at, records, u32_at, u32s, WORD};
use format::{Header, Layout, Section};

/// The label of a row that belongs to no cluster.
pub const NOISE: i32 = -1;

/// What a fit or a cut found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Labels run from 0 to one below this, in order of first appearance.
    pub clusters: usize,
    /// The leaves of the hierarchy, and so the most clusters that a cut can give.
    pub subclusters: usize,
    /// The rows labelled [`NOISE`].
    pub noise_rows: usize,
    /// Whether more groups stood apart than the fit had room for, so that the smallest were merged.
    /// A `min_cluster_size` of 1 gives room for all.
    pub is_crowded: bool,
}

/// A fitted model, in bytes that the caller owns: `&[u8]`, `&mut [u8]`, `Vec<u8>` and so on.
///
/// It has a current cut, which labels, prediction and export follow.
///
/// ```
/// use dhc::{Config, Contents, FarPoints, Model, Points};
///
/// let values: Vec<f32> = (0..100).map(|i| (i % 2 * 1000 + i) as f32).collect();
/// let mut config = Config::new();
/// let mut scratch = vec![0; dhc::scratch_size(100, 1, &config)?];
/// let mut model = dhc::fit(Points::new(&values, 1), &config, &mut scratch)?;
/// assert_eq!(model.summary().clusters, 2);
///
/// let mut bytes = vec![0; model.export_size(Contents::Prediction)?];
/// model.export(Contents::Prediction, &mut bytes)?;
/// let mut labels = [0; 3];
/// let queries = Points::new(&[1050.5, 7.0, 500.0], 1);
/// Model::open(&bytes[..])?.predict(queries, FarPoints::Noise, &mut labels)?;
/// assert_eq!(labels, [1, 0, dhc::NOISE]);
///
/// config.clusters = 4;
/// assert_eq!(model.cut(&config)?.clusters, 4);
/// # Ok::<(), dhc::Error>(())
/// ```
#[derive(Clone)]
pub struct Model<B> {
    /// Of the layout's size, with every index in range.
    pub(crate) bytes: B,
    pub(crate) header: Header,
    pub(crate) layout: Layout,
}

impl<B> core::fmt::Debug for Model<B> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        self.header.fmt(f)
    }
}

impl<B: AsRef<[u8]> + AsMut<[u8]>> Model<B> {
    pub(crate) fn seal(&mut self) {
        self.header.seal(self.bytes.as_mut());
    }
}

impl<B: AsRef<[u8]>> Model<B> {
    /// Uses an exported model in place, at any alignment. It reads every byte once, to check them.
    pub fn open(bytes: B) -> Result<Self> {
        let model = Self::reopen(bytes)?;
        let is_whole = format::has_valid_checksum(model.as_bytes()) && model.indices_are_in_range();
        ensure(is_whole, ErrorKind::BadModel)?;
        Ok(model)
    }

    /// For bytes that a fit or `open` has vouched for.
    pub(crate) fn reopen(bytes: B) -> Result<Self> {
        Ok(Self::with_header(Header::read(bytes.as_ref())?, bytes))
    }

    pub(crate) fn with_header(header: Header, bytes: B) -> Self {
        Self {
            bytes,
            header,
            layout: header.layout(),
        }
    }

    /// A checksum catches accidents. This keeps bytes made to match it from causing a panic.
    fn indices_are_in_range(&self) -> bool {
        let (points, leaves) = (self.header.shape.points, self.header.subclusters);
        let is_below = |index: u32, end: usize| (index as usize) < end;
        let is_sound_leaf = |leaf: Subcluster| {
            let (has_sound_label, special) = match leaf.label {
                NONE => (true, Standing::Dropped),
                label => (is_below(label, self.header.clusters), Standing::Spared),
            };
            let standings = [Standing::Ordinary as u32, special as u32];
            has_sound_label
                && standings.contains(&leaf.standing)
                && is_below(leaf.points, points + 1)
        };
        let is_sound_join = |(index, join): (usize, Join)| {
            !(join.tie.has(Mark::Parted) || join.tie.has(Mark::Urgent))
                && is_below(join.anchors[0].max(join.anchors[1]), leaves)
                && is_below(join.children[0].max(join.children[1]), leaves + index)
        };
        u32s(self.section(Section::SubclusterOfPoint)).all(|it| is_below(it & !OUTLIER_BIT, leaves))
            && u32s(self.section(Section::PointOfRow)).all(|it| it == NONE || is_below(it, points))
            && records(self.section(Section::Subclusters)).all(is_sound_leaf)
            && self.joins().enumerate().all(is_sound_join)
    }

    /// The model as it stands, which [`Model::open`] accepts.
    pub fn as_bytes(&self) -> &[u8] {
        self.bytes.as_ref()
    }

    /// What the current cut found.
    pub fn summary(&self) -> Summary {
        Summary {
            clusters: self.header.clusters,
            subclusters: self.header.subclusters,
            noise_rows: self.header.noise_rows,
            is_crowded: self.header.is_crowded,
        }
    }

    /// The number of rows that it was fitted on.
    pub fn rows(&self) -> usize {
        self.header.rows
    }

    /// The number of coordinates in a row, or 0 if it was fitted to a neighbour graph.
    pub fn dim(&self) -> usize {
        self.header.columns
    }

    /// The method that it was fitted with.
    pub fn method(&self) -> Method {
        self.header.method
    }

    /// The metric that it was fitted with.
    pub fn metric(&self) -> Metric {
        self.header.metric
    }

    /// Whether the current cut labels outliers [`NOISE`].
    pub fn marks_noise(&self) -> bool {
        self.header.marks_noise
    }

    /// Whether it was fitted with `skip_invalid_rows`, which prediction then follows too.
    pub fn skips_invalid_rows(&self) -> bool {
        self.header.skips_invalid_rows
    }

    /// The `join_distance` that it was fitted with, or 0. It holds for every cut.
    pub fn join_distance(&self) -> f32 {
        self.header.limits.join_distance
    }

    /// The `split_distance` that it was fitted with, or 0. It holds for every cut.
    pub fn split_distance(&self) -> f32 {
        self.header.limits.split_distance
    }

    /// The `mean_distance` of the current cut, or 0 if it was fitted without one.
    pub fn mean_distance(&self) -> f32 {
        self.header.mean_distance
    }

    pub(crate) fn section(&self, section: Section) -> &[u8] {
        &self.as_bytes()[self.layout.range(section)]
    }

    pub(crate) fn subcluster(&self, index: usize) -> Subcluster {
        record_at(self.section(Section::Subclusters), index)
    }

    pub(crate) fn joins(&self) -> impl ExactSizeIterator<Item = Join> + '_ {
        records(self.section(Section::Joins))
    }

    pub(crate) fn require_hierarchy(&self) -> Result<()> {
        ensure(self.header.has_hierarchy, ErrorKind::NoHierarchy)
    }

    pub(crate) fn require_coordinates(&self) -> Result<()> {
        ensure(self.header.has_coordinates(), ErrorKind::NoCoordinates)
    }

    /// Writes `of_point` of each row's point, or `if_skipped` for an invalid row.
    fn write_rows<T: Copy>(
        &self,
        output: &mut [T],
        if_skipped: T,
        of_point: impl Fn(usize) -> T,
    ) -> Result<()> {
        /// The rows by which fetching runs ahead.
        const LEAD: usize = 64;
        self.require_hierarchy()?;
        ensure(output.len() == self.header.rows, ErrorKind::BufferLength)?;
        let point_of_row = self.section(Section::PointOfRow);
        let subcluster_of = self.section(Section::SubclusterOfPoint);
        for (row, value) in output.iter_mut().enumerate() {
            // Rows and points are in unrelated orders.
            if SPECIALIZE && row + LEAD < self.header.rows {
                let later = (u32_at(point_of_row, row + LEAD) as usize).wrapping_mul(WORD);
                prefetch(subcluster_of.get(later..=later).unwrap_or_default());
            }
            let point = u32_at(point_of_row, row);
            *value = if point == NONE {
                if_skipped
            } else {
                of_point(point as usize)
            };
        }
        Ok(())
    }
}
