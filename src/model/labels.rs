//! Cutting a model, and the labels that the cut gives.

use super::format::Section;
use super::{Model, Summary, NOISE};
use crate::config::Config;
use crate::error::{ensure, ErrorKind, Result};
use crate::hierarchy::cut::{for_each_kept, Joins};
use crate::hierarchy::Subcluster;
use crate::sets::NONE;
use crate::words::{f32_at, record_at, set_u32, u32_at, u32s, WORD};

/// What a model knows of each distinct point.
pub(super) struct PointTable<'a> {
    spacing: &'a [u8],
    subcluster_of: &'a [u8],
    subclusters: &'a [u8],
    /// Set if the cut marks noise.
    noise_limit: Option<f32>,
}

impl PointTable<'_> {
    #[inline]
    pub fn subcluster(&self, point: usize) -> usize {
        u32_at(self.subcluster_of, point) as usize
    }

    #[inline]
    fn record(&self, point: usize) -> Subcluster {
        record_at(self.subclusters, self.subcluster(point))
    }

    #[inline]
    pub fn spacing(&self, point: usize) -> f32 {
        f32_at(self.spacing, point)
    }

    #[inline]
    pub fn reference_spacing(&self, point: usize) -> f32 {
        self.record(point).reference_spacing
    }

    #[inline]
    pub fn outlier_score(&self, point: usize) -> f32 {
        self.spacing(point) / self.reference_spacing(point)
    }

    #[inline]
    fn is_noise(&self, point: usize) -> bool {
        self.noise_limit
            .is_some_and(|limit| self.outlier_score(point) > limit)
    }

    #[inline(always)]
    pub fn label(&self, point: usize) -> i32 {
        if self.is_noise(point) {
            NOISE
        } else {
            self.record(point).label as i32
        }
    }
}

impl<B: AsRef<[u8]>> Model<B> {
    /// Writes the label of each row that it was fitted on.
    pub fn labels(&self, labels: &mut [i32]) -> Result<()> {
        let table = self.point_table();
        self.write_rows(labels, NOISE, |point| table.label(point))
    }

    pub(super) fn point_table(&self) -> PointTable<'_> {
        PointTable {
            spacing: self.section(Section::Spacing),
            subcluster_of: self.section(Section::SubclusterOfPoint),
            subclusters: self.section(Section::Subclusters),
            noise_limit: self.header.marks_noise.then_some(self.header.noise_limit),
        }
    }
}

impl<B: AsRef<[u8]> + AsMut<[u8]>> Model<B> {
    /// Cuts the hierarchy again by the `clusters`, `threshold`, `min_cluster_size` and `noise` of
    /// `config`. The labels are those of a fresh run that has the same sub-clusters. On an error
    /// the current cut stays.
    pub fn cut(&mut self, config: &Config) -> Result<Summary> {
        self.relabel(config)?;
        self.seal();
        Ok(self.summary())
    }

    pub(crate) fn seal(&mut self) {
        self.header.seal(self.bytes.as_mut());
    }

    /// A cut that leaves the stored header behind.
    pub(crate) fn relabel(&mut self, config: &Config) -> Result<()> {
        self.require_hierarchy()?;
        config.validate_cut()?;
        ensure(
            config.clusters <= self.header.shape.points,
            ErrorKind::TooFewPoints,
        )?;
        ensure(
            config.clusters <= self.header.subclusters,
            ErrorKind::TooFewSubclusters,
        )?;
        self.header.marks_noise = config.noise;

        let joins = self.layout.range(Section::Joins);
        let (front, back) = self.bytes.as_mut().split_at_mut(joins.start);
        let mut forest = Forest(&mut front[self.layout.range(Section::Subclusters)]);
        forest.reset();
        for_each_kept(
            Joins(&back[..joins.len()]),
            self.header.method,
            config,
            |join| {
                forest.join(join.anchors);
            },
        );
        self.number_by_first_appearance();
        Ok(())
    }

    fn forest(&mut self) -> Forest<'_> {
        Forest(&mut self.bytes.as_mut()[self.layout.range(Section::Subclusters)])
    }

    fn number_by_first_appearance(&mut self) {
        let sets = self.forest().count_sets();
        let table = self.point_table();
        let is_noise = |&point: &u32| point == NONE || table.is_noise(point as usize);
        self.header.noise_rows = u32s(self.section(Section::PointOfRow))
            .filter(is_noise)
            .count();
        let (mut clusters, mut previous) = (0, usize::MAX);
        let mut row = 0;
        while clusters < sets {
            // Sorted input has long runs of one sub-cluster, and only the first of a run matters.
            let table = self.point_table();
            let points = (row..).zip(u32s(&self.section(Section::PointOfRow)[row * WORD..]));
            let next = points
                .filter(|&(_, point)| point != NONE && !table.is_noise(point as usize))
                .map(|(row, point)| (row + 1, table.subcluster(point as usize)))
                .find(|&(_, subcluster)| subcluster != previous);
            let Some(next) = next else { break };
            (row, previous) = next;
            clusters += usize::from(self.forest().offer_label(previous, clusters as u32));
        }
        self.header.clusters = clusters;
        self.forest().spread_labels();
    }
}

/// Disjoint sets of sub-clusters, kept in their own label fields so that a cut needs no scratch. A
/// field holds a lower member of the set, or at the root `ROOT` plus a label, or `NONE`.
struct Forest<'a>(&'a mut [u8]);

impl Forest<'_> {
    const ROOT: u32 = 1 << 31;
    const STRIDE: usize = size_of::<Subcluster>() / WORD;

    fn len(&self) -> usize {
        self.0.len() / size_of::<Subcluster>()
    }

    fn get(&self, index: usize) -> u32 {
        u32_at(self.0, index * Self::STRIDE)
    }

    fn set(&mut self, index: usize, value: u32) {
        set_u32(self.0, index * Self::STRIDE, value);
    }

    fn reset(&mut self) {
        (0..self.len()).for_each(|index| self.set(index, NONE));
    }

    fn root(&mut self, mut index: usize) -> usize {
        while self.get(index) < Self::ROOT {
            let parent = self.get(index) as usize;
            if self.get(parent) < Self::ROOT {
                self.set(index, self.get(parent));
            }
            index = self.get(index) as usize;
        }
        index
    }

    fn join(&mut self, members: [u32; 2]) {
        let [a, b] = members.map(|member| self.root(member as usize));
        if a != b {
            self.set(a.max(b), a.min(b) as u32);
        }
    }

    fn count_sets(&self) -> usize {
        (0..self.len())
            .filter(|&index| self.get(index) >= Self::ROOT)
            .count()
    }

    /// Returns whether the member's set took the label, having had none.
    fn offer_label(&mut self, member: usize, label: u32) -> bool {
        let root = self.root(member);
        let is_taken = self.get(root) == NONE;
        if is_taken {
            self.set(root, Self::ROOT + label);
        }
        is_taken
    }

    /// Leaves the plain label, or `NONE`, in every field.
    fn spread_labels(&mut self) {
        for index in 0..self.len() {
            let label = match self.get(index) {
                NONE => NONE,
                labelled @ Self::ROOT.. => labelled - Self::ROOT,
                lower => self.get(lower as usize),
            };
            self.set(index, label);
        }
    }
}
