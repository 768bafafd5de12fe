//! The steps of a cut that look at the points: which clusters are all noise, and their labels.

use crate::hierarchy::Standing;
use crate::model::format::Section;
use crate::model::Model;
use crate::support::disjoint_sets::NONE;
use crate::support::little_endian::{u32s, WORD};

impl<B: AsRef<[u8]> + AsMut<[u8]>> Model<B> {
    fn flag_sets_with_a_kept_point(&mut self) {
        for point in 0..self.header.shape.points {
            let table = self.point_table();
            if !table.is_noise(point) {
                let subcluster = table.subcluster(point);
                self.forest().flag(subcluster);
            }
        }
    }

    /// A count is met exactly, so a cluster that would be all noise keeps its points.
    pub(super) fn spare_clusters_of_noise(&mut self) {
        self.flag_sets_with_a_kept_point();
        let mut forest = self.forest();
        for index in 0..forest.len() {
            if !forest.is_flagged(index) && forest.standing(index) != Standing::Discounted {
                forest.set_standing(index, Standing::Spared);
            }
        }
        forest.forget_sizes();
    }

    /// A group that stands apart and is all noise is no cluster, unless the count needs it. Sets
    /// such groups aside, and returns their number.
    pub(super) fn discount_groups_of_noise(&mut self, clusters: usize) -> usize {
        self.flag_sets_with_a_kept_point();
        let mut cutting = self.cutting();
        let forest = &mut cutting.forest;
        let others = (0..forest.len()).filter(|&index| forest.is_flagged(index));
        if others.count() < clusters {
            return 0;
        }
        let mut of_noise = 0;
        for index in 0..forest.len() {
            if !forest.is_flagged(index) {
                forest.set_standing(index, Standing::Discounted);
                of_noise += usize::from(forest.is_root(index));
            }
        }
        cutting.part_where(|forest, join| {
            forest.standing(join.anchors[0] as usize) == Standing::Discounted
        });
        of_noise
    }

    pub(super) fn number_by_first_appearance(&mut self) {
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
