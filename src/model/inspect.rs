//! What a model can tell about its rows and its merges.

use super::format::Section;
use super::{Model, NOISE};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::ecs::Join;
use crate::levels::{StoredLevel, MAX_LEVELS};
use crate::support::little_endian::record_at;

/// One of the clearly different cuts that the data supports.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Level {
    /// Its clusters, under the settings of the fit.
    pub clusters: usize,
    /// From 0 to 1: the share of the evidence that speaks for about this cut. Fits can be compared by it.
    pub quality: f32,
}

/// One merge of the hierarchy.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Merge {
    /// What was merged, numbered as in a SciPy linkage matrix: a sub-cluster, or the number of
    /// sub-clusters plus the index of an earlier merge.
    pub children: [usize; 2],
    /// The rows, or the weight, of each child.
    pub sizes: [f32; 2],
    /// A sub-cluster in each child, where the two touch. If a cut undoes merges below this one but
    /// keeps this one, these are the sub-clusters that stay together.
    pub anchors: [usize; 2],
    /// What [`Config::threshold`](crate::Config::threshold) is compared with; higher merges sooner.
    /// This and the terms below are 0 where the graph does not connect the children.
    pub score: f32,
    /// S, the ECS similarity. The paper method's score is this alone.
    pub similarity: f32,
    /// LC, link compactness: the weight of the crossing edges over that of the internal ones.
    pub lc: f32,
    /// LS, link similarity: the same ratio for the mean weight of an edge.
    pub ls: f32,
    /// DS, density similarity: the mean density of linkage points over that of internal points.
    pub ds: f32,
    /// Whether the current cut has the two anchors in different clusters.
    pub is_cut: bool,
}

impl<B: AsRef<[u8]>> Model<B> {
    /// Writes each row's sub-cluster, or -1 for an invalid row that was skipped.
    pub fn subclusters(&self, subclusters: &mut [i32]) -> Result<()> {
        let table = self.point_table();
        self.write_rows(subclusters, NOISE, |point| table.subcluster(point) as i32)
    }

    /// Writes each row's outlier score: 1 for a typical member of its cluster, and above 4 for a stray,
    /// in any dimension. An invalid row that was skipped scores infinity.
    pub fn outlier_scores(&self, scores: &mut [f32]) -> Result<()> {
        let table = self.point_table();
        self.write_rows(scores, f32::INFINITY, |point| {
            table.outlier_score(point, 0.0)
        })
    }

    /// Writes how firmly each row belongs to its cluster. It is 1 where the cluster is at least as dense
    /// as usual, and otherwise one over its outlier score. It is 0 for noise, and only then.
    pub fn strengths(&self, strengths: &mut [f32]) -> Result<()> {
        let table = self.point_table();
        self.write_rows(strengths, 0.0, |point| table.strength(point, 0.0))
    }

    /// Up to [`MAX_LEVELS`] levels, best first; the first is the default cut. To take
    /// one, pass its index as [`Config::level`](crate::Config::level) to [`Model::cut`]. The paper
    /// method and models of format versions 1 and 2 have none.
    pub fn levels(&self) -> Result<impl Iterator<Item = Level> + '_> {
        self.require_hierarchy()?;
        Ok(self.stored_levels().map(|level| Level {
            clusters: level.clusters as usize,
            quality: level.quality,
        }))
    }

    pub(crate) fn stored_levels(&self) -> impl Iterator<Item = StoredLevel> + Clone + '_ {
        (0..MAX_LEVELS).map_while(|index| self.stored_level(index))
    }

    pub(crate) fn stored_level(&self, index: usize) -> Option<StoredLevel> {
        let levels = self.section(Section::Levels);
        let is_stored = index < levels.len() / size_of::<StoredLevel>();
        let level = is_stored.then(|| record_at::<StoredLevel>(levels, index));
        level.filter(|level| level.quality > 0.0)
    }

    /// The merges, each after those within it: one fewer than the sub-clusters.
    pub fn merges(&self) -> Result<impl ExactSizeIterator<Item = Merge> + '_> {
        self.require_hierarchy()?;
        Ok(self.joins().map(|join| self.describe(join)))
    }

    /// One of [`Model::merges`].
    pub fn merge(&self, index: usize) -> Result<Merge> {
        self.require_hierarchy()?;
        ensure(index < self.joins().len(), ErrorKind::BadIndex)?;
        Ok(self.describe(record_at(self.section(Section::Joins), index)))
    }

    fn describe(&self, join: Join) -> Merge {
        let labels = join
            .anchors
            .map(|anchor| self.subcluster(anchor as usize).label);
        Merge {
            is_cut: labels[0] != labels[1],
            children: join.children.map(|child| child as usize),
            sizes: join.sizes,
            anchors: join.anchors.map(|anchor| anchor as usize),
            score: join.score,
            similarity: join.terms.similarity,
            lc: join.terms.lc,
            ls: join.terms.ls,
            ds: join.terms.ds,
        }
    }
}
