//! Finds the height at which a tree of merges is most like given clusters, by the adjusted Rand index.

use super::dendrogram::Dendrogram;
use super::Merge;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::sort::sort_by;

/// Heights whose index is within this of the best are as good, and their middle is taken.
const AS_GOOD: f64 = 0.01;
/// Where one cluster is best, the range of heights is taken to end at this many times the last merge.
const BEYOND_LAST: f64 = 1.25;

plain_struct! {
    struct Member {
        label: u32,
        position: u32,
        /// The rows of the members before it.
        before: f64,
    }
}

plain_struct! {
    /// The pairs of rows that a merge brings together, and those of them that share a label.
    struct Gain {
        height: f64,
        pairs: f64,
        right: f64,
    }
}

pub(crate) struct Agreement<'a> {
    dendrogram: Dendrogram<'a>,
    /// By label and then by position, and one that marks the end.
    members: &'a mut [Member],
    /// The rows before each position, and all of them.
    before: &'a mut [f64],
    gains: &'a mut [Gain],
}

impl<'a> Agreement<'a> {
    pub fn carve(arena: &mut Arena<'a>, points: usize) -> Self {
        Self {
            dendrogram: Dendrogram::carve(arena, points),
            members: arena.take(points + 1),
            before: arena.take(points + 1),
            gains: arena.take(points),
        }
    }

    /// Returns the height and its index. Each point has a label and stands for some `rows`.
    pub fn best(
        mut self,
        merges: &[Merge],
        height_of: &dyn Fn(f32) -> f64,
        label_of: &dyn Fn(usize) -> u32,
        rows: &[f32],
    ) -> (f64, f64) {
        self.dendrogram.arrange(merges);
        let wanted = self.list_members(label_of, rows);
        for (index, merge) in merges.iter().enumerate() {
            let [small, large] = self.dendrogram.sides(index);
            let rows_in =
                |side: &core::ops::Range<usize>| self.before[side.end] - self.before[side.start];
            let (pairs, mut right) = (rows_in(&small) * rows_in(&large), 0.0);
            for &point in &self.dendrogram.order[small] {
                let [from, to] = [large.start, large.end].map(|position| {
                    let key = (label_of(point as usize), position as u32);
                    self.members[self
                        .members
                        .partition_point(|it| (it.label, it.position) < key)]
                    .before
                });
                right += f64::from(rows[point as usize]) * (to - from);
            }
            self.gains[index] = Gain {
                height: height_of(merge.mean),
                pairs,
                right,
            };
        }
        let gains = &mut self.gains[..merges.len()];
        sort_by(gains, |a, b| a.height < b.height);
        let (all, copies) = (
            pairs_of(self.before[rows.len()]),
            rows.iter().map(|&it| pairs_of(it.into())).sum(),
        );
        let cuts = || cuts(gains, copies, [wanted, all]);
        let best = cuts().map(|cut| cut.1).fold(f64::MIN, f64::max);
        let good = || cuts().filter(|cut| cut.1 >= best - AS_GOOD);
        let mut left = 0.5 * good().map(|([low, high], _)| high - low).sum::<f64>();
        let middle = good().find_map(|([low, high], index)| {
            left -= high - low;
            (left <= 0.0).then_some((high + left, index))
        });
        middle.unwrap_or((1.0, 1.0))
    }

    /// Returns the pairs of rows that share a label.
    fn list_members(&mut self, label_of: &dyn Fn(usize) -> u32, rows: &[f32]) -> f64 {
        let (order, points) = (&*self.dendrogram.order, rows.len());
        self.before[0] = 0.0;
        for (position, &point) in order.iter().enumerate() {
            self.before[position + 1] = self.before[position] + f64::from(rows[point as usize]);
            (
                self.members[position].label,
                self.members[position].position,
            ) = (label_of(point as usize), position as u32);
        }
        sort_by(&mut self.members[..points], |a, b| {
            (a.label, a.position) < (b.label, b.position)
        });
        let (mut before, mut pairs) = (0.0, 0.0);
        for cluster in self.members[..points].chunk_by_mut(|a, b| a.label == b.label) {
            let first = before;
            for member in cluster {
                member.before = before;
                before += f64::from(rows[order[member.position as usize] as usize]);
            }
            pairs += pairs_of(before - first);
        }
        self.members[points] = Member {
            label: u32::MAX,
            position: u32::MAX,
            before,
        };
        pairs
    }
}

fn pairs_of(rows: f64) -> f64 {
    0.5 * rows * (rows - 1.0)
}

/// The range of heights and the index of each cut. `copies`, `wanted` and `all` count pairs of rows.
fn cuts(
    gains: &[Gain],
    copies: f64,
    [wanted, all]: [f64; 2],
) -> impl Iterator<Item = ([f64; 2], f64)> + '_ {
    let (mut low, mut pairs, mut right) = (0.0, copies, copies);
    let last = Gain {
        height: BEYOND_LAST * gains.last().map_or(0.0, |it| it.height),
        ..Gain::default()
    };
    gains.iter().copied().chain([last]).filter_map(move |gain| {
        let chance = pairs * wanted / all;
        let most = 0.5 * (pairs + wanted) - chance;
        // Both are one cluster, or both have every row alone.
        let index = if most <= 1e-12 * wanted {
            1.0
        } else {
            (right - chance) / most
        };
        let cut = (gain.height > low).then_some(([low, gain.height], index));
        (low, pairs, right) = (gain.height, pairs + gain.pairs, right + gain.right);
        cut
    })
}
