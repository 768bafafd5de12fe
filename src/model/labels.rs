//! Cutting a model, and the labels that the cut gives.

use core::mem::offset_of;

use super::cutting::Cutting;
use super::forest::Forest;
use super::format::Section;
use super::{Model, Summary, NOISE};
use crate::api::config::Config;
use crate::api::error::{ensure, ErrorKind, Result};
use crate::hierarchy::cut::VERSION_1;
use crate::hierarchy::outliers::OUTLIER_BIT;
use crate::hierarchy::{Standing, Subcluster};
use crate::support::disjoint_sets::NONE;
use crate::support::little_endian::{f32_at, u32_at, u32s, WORD};

/// What a model knows of each distinct point.
pub(super) struct PointTable<'a> {
    spacing: &'a [u8],
    subcluster_of: &'a [u8],
    subclusters: &'a [u8],
    marks_noise: bool,
    /// Version 1 has no `OUTLIER_BIT`, and finds its outliers by their scores.
    noise_limit: Option<f32>,
}

impl PointTable<'_> {
    #[inline]
    pub fn subcluster(&self, point: usize) -> usize {
        (u32_at(self.subcluster_of, point) & !OUTLIER_BIT) as usize
    }

    #[inline]
    fn field(&self, point: usize, offset: usize) -> u32 {
        u32_at(
            self.subclusters,
            (self.subcluster(point) * size_of::<Subcluster>() + offset) / WORD,
        )
    }

    #[inline]
    pub fn spacing(&self, point: usize) -> f32 {
        f32_at(self.spacing, point)
    }

    #[inline]
    pub fn reference_spacing(&self, point: usize) -> f32 {
        f32::from_bits(self.field(point, offset_of!(Subcluster, reference_spacing)))
    }

    #[inline]
    pub fn outlier_score(&self, point: usize) -> f32 {
        self.spacing(point) / self.reference_spacing(point)
    }

    #[inline]
    fn is_outlier(&self, point: usize) -> bool {
        match self.noise_limit {
            Some(limit) => self.outlier_score(point) > limit,
            None => u32_at(self.subcluster_of, point) & OUTLIER_BIT != 0,
        }
    }

    #[inline]
    fn is_noise(&self, point: usize) -> bool {
        self.marks_noise
            && match Standing::from_word(self.field(point, offset_of!(Subcluster, standing))) {
                Standing::Ordinary => self.is_outlier(point),
                Standing::Spared => false,
                Standing::Dropped | Standing::Discounted => true,
            }
    }

    #[inline(always)]
    pub fn label(&self, point: usize) -> i32 {
        if self.is_noise(point) {
            NOISE
        } else {
            self.field(point, offset_of!(Subcluster, label)) as i32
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
            marks_noise: self.header.marks_noise,
            noise_limit: (self.header.version == 1).then_some(self.header.noise_limit),
        }
    }
}

impl<B: AsRef<[u8]> + AsMut<[u8]>> Model<B> {
    /// Cuts the hierarchy again by the `clusters`, `threshold`, `min_cluster_size`,
    /// `max_cluster_size` and `noise` of `config`. The labels are those of a fresh run that has the
    /// same sub-clusters. The fit's distances still hold, and `config` may only repeat them. On an
    /// error the current cut stays.
    pub fn cut(&mut self, config: &Config) -> Result<Summary> {
        self.header.old_rules = (self.header.version == 1).then_some(&VERSION_1);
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
        let is_limited = self.is_limited(config)?;
        ensure(config.clusters <= self.header.subclusters, self.shortage())?;
        let marked_noise = core::mem::replace(&mut self.header.marks_noise, config.noise);
        self.forest().start();
        if !is_limited {
            let least = self.least_lone_group(config);
            let mut cutting = self.cutting();
            cutting.part_unlinked(config);
            if let Some(least) = least {
                cutting.drop_lone_groups(least);
            }
            cutting.keep_chosen(config, 0);
            cutting.clear_marks();
        } else if let Err(error) = self.cut_within_limits(config) {
            self.forest().abandon();
            self.header.marks_noise = marked_noise;
            return Err(error);
        }
        if config.noise && config.clusters > 0 {
            self.spare_clusters_of_noise();
        }
        self.number_by_first_appearance();
        Ok(())
    }

    /// What `relabel` does with the default settings to a fresh model without limits.
    #[cfg(feature = "capi")]
    pub(crate) fn relabel_by_default(&mut self) {
        let Cutting {
            header,
            mut forest,
            joins,
        } = self.cutting();
        forest.start();
        header.cutter(joins).cut_to_bodies(&mut |join| {
            forest.join(join.anchors);
        });
        self.number_by_first_appearance();
    }

    /// The size below which a group that touches nothing is noise, if there is one.
    pub(super) fn least_lone_group(&self, config: &Config) -> Option<usize> {
        let least = config.min_cluster_size;
        (config.noise && least > 0 && self.header.version > 1).then_some(least)
    }

    fn forest(&mut self) -> Forest<'_> {
        Forest(&mut self.bytes.as_mut()[self.layout.range(Section::Subclusters)])
    }

    pub(super) fn cutting(&mut self) -> Cutting<'_> {
        let joins = self.layout.range(Section::Joins);
        let (front, back) = self.bytes.as_mut().split_at_mut(joins.start);
        Cutting {
            header: &self.header,
            forest: Forest(&mut front[self.layout.range(Section::Subclusters)]),
            joins: &mut back[..joins.len()],
        }
    }

    pub(super) fn flag_sets_with_a_kept_point(&mut self) {
        for point in 0..self.header.shape.points {
            let table = self.point_table();
            if !table.is_noise(point) {
                let subcluster = table.subcluster(point);
                self.forest().flag(subcluster);
            }
        }
    }

    /// A count is met exactly, so a cluster that would be all noise keeps its points.
    fn spare_clusters_of_noise(&mut self) {
        self.flag_sets_with_a_kept_point();
        let mut forest = self.forest();
        for index in 0..forest.len() {
            if !forest.is_flagged(index) && forest.standing(index) != Standing::Discounted {
                forest.set_standing(index, Standing::Spared);
            }
        }
        forest.forget_sizes();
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
        self.forest().finish();
    }
}
