//! Makes a draft the model's current cut. Nothing here can fail.

use super::draft::Draft;
use crate::api::config::Config;
use crate::ecs::{Join, Mark};
use crate::hierarchy::Standing;
use crate::support::disjoint_sets::NONE;
use crate::support::little_endian::{records, u32s};

impl Draft<'_> {
    /// `config` is the one that was worked out last.
    pub fn commit(mut self, config: &Config) {
        self.header.marks_noise = config.noise;
        for index in 0..self.forest.len() {
            let standing = match self.forest.is_dropped(index) {
                true => Standing::Dropped,
                false => Standing::Ordinary,
            };
            self.forest.set_standing(index, standing);
            self.forest.set_label(index, NONE);
        }
        if config.noise && config.clusters > 0 {
            self.spare_sets_of_noise(config);
        }
        self.number_by_first_appearance();
        self.commit_distance(config);
    }

    /// A count is met exactly, so a set that is all noise keeps its points if the count split it off, or
    /// if the clusters are too few without it.
    fn spare_sets_of_noise(&mut self, config: &Config) {
        let mut clusters = self.count_clusters(config);
        let open = records::<Join>(self.joins).filter(|join| !join.tie.has(Mark::Parted));
        for anchor in open.flat_map(|join| join.anchors) {
            let (root, size) = self.forest.find(anchor as usize);
            if size == 0.0 && self.points().standing(root) != Standing::Spared {
                self.forest.set_standing(root, Standing::Spared);
                clusters += 1;
            }
        }
        for index in 0..self.forest.len() {
            let (root, size) = self.forest.find(index);
            let is_needed = size == 0.0 && clusters < config.clusters;
            if is_needed || self.points().standing(root) == Standing::Spared {
                self.forest.set_standing(index, Standing::Spared);
            }
        }
    }

    fn number_by_first_appearance(&mut self) {
        let is_noise = |it: &Self, point| point == NONE || it.points().is_noise(point as usize);
        let noise_rows = u32s(self.point_of_row)
            .filter(|&point| is_noise(self, point))
            .count();
        let (mut clusters, sets) = (0, self.forest.sizes().count());
        // Apart from the count, so that it can end at the first row of the last cluster.
        for point in u32s(self.point_of_row) {
            if clusters == sets {
                break;
            } else if !is_noise(self, point) {
                let (root, _) = self.forest.find(self.points().subcluster(point as usize));
                if self.forest.label(root) == NONE {
                    self.forest.set_label(root, clusters as u32);
                    clusters += 1;
                }
            }
        }
        // From the top down, since a set's label lies with its lowest member.
        for index in (0..self.forest.len()).rev() {
            let (root, _) = self.forest.find(index);
            let label = match self.points().standing(index) {
                Standing::Dropped => NONE,
                _ => self.forest.label(root),
            };
            self.forest.set_label(index, label);
        }
        (self.header.clusters, self.header.noise_rows) = (clusters, noise_rows);
    }
}
