//! Ranks the cuts. On a new kind of data the right threshold is not quite 0, so every threshold votes
//! for its cut, and for those like it. A cut that holds over a wide range of thresholds wins.

use core::ops::Range;

use super::{StoredLevel, Tree, LEAST_QUALITY};
use crate::lanes::{greater, lesser, sqrt};
use crate::runtime::scratch::plain_struct;
use crate::support::maths::{exp, ln};

/// Most votes are those of the thresholds within `REACH` of `CENTRE`. Each is given for long clusters and
/// for compact ones.
const CENTRE: [f32; 2] = [0.0, 1.3];
const REACH: [f32; 2] = [2.0, 4.7];
/// The score leans towards keeping a shape whole, in case it is the only one. So the centre falls by
/// this much for each factor of e in the number of clusters.
const PER_COUNT: f32 = 0.35;
/// Nothing shows how far down the finest cut holds. It gets this much below its first join, or 0.
const FINEST_RANGE: f32 = 2.0;
/// Two cuts are alike by the ratio of their entropies to this power.
const SHARPNESS: f32 = 30.0;

plain_struct! {
    /// The cut that keeps as many joins as its index.
    pub(super) struct Cut {
        /// The logarithm of its entropy, times `SHARPNESS`.
        pub detail: f32,
        votes: f32,
        /// Its votes with those from finer cuts, each by its likeness.
        from_finer: f32,
        like_next: f32,
    }
}

fn likeness(a: &Cut, b: &Cut) -> f32 {
    exp(-(a.detail - b.detail).abs())
}

/// From one cluster down, since each cut differs from the next by one join.
pub(super) fn describe(cuts: &mut [Cut], tree: &Tree<'_>) {
    let (leaves, mut entropy) = (tree.subclusters.len(), 0.1);
    // For now a cut's votes are the points below the join that it undoes first.
    for (index, join) in tree.joins.iter().enumerate() {
        let lesser = join.tie.lesser_points() as f32;
        let mut all = 0.0;
        for &child in &join.children {
            all += match (child as usize).checked_sub(leaves) {
                Some(below) => cuts[below].votes,
                None => tree.subclusters[child as usize].points as f32,
            };
        }
        let gain = lesser * ln(all / lesser) + (all - lesser) * ln(all / (all - lesser));
        (cuts[index].votes, cuts[index].detail) = (all, gain / tree.graph.len() as f32);
    }
    cuts[tree.joins.len()].detail = 0.0;
    for cut in cuts.iter_mut().rev() {
        entropy += cut.detail;
        cut.detail = SHARPNESS * ln(entropy);
    }
}

/// Shares out votes that add up to 1. `heights` are sorted, and leave about this many `clusters` at 0.
pub(super) fn weigh(cuts: &mut [Cut], heights: &[f32], clusters: f32, compactness: f32) {
    let between = |[long, compact]: [f32; 2]| long + (compact - long) * compactness;
    let (centre, reach) = (between(CENTRE) - PER_COUNT * ln(clusters), between(REACH));
    let votes_below = |height: f32| {
        let z = (height - centre) / reach;
        0.5 * (1.0 + z / sqrt(1.0 + z * z))
    };
    let lowest = heights.first().map(|&low| lesser(low, 0.0) - FINEST_RANGE);
    let mut below = lowest.map_or(0.0, votes_below);
    for (cut, &height) in cuts.iter_mut().zip(heights) {
        cut.votes = greater(votes_below(height) - below, 0.0);
        below += cut.votes;
    }
    cuts[heights.len()].votes = 1.0 - below;
}

/// The cuts with their votes, and those of them that may be the default.
pub(crate) struct Ranking<'a> {
    cuts: &'a mut [Cut],
    defaults: Range<usize>,
}

impl<'a> Ranking<'a> {
    /// The default keeps all the `near` joins, or if one of those `is_split`, fewer.
    pub(super) fn new(cuts: &'a mut [Cut], near: usize, is_split: bool) -> Self {
        let whole = cuts.len() - 1;
        // It is no finding that there is no structure, so that counts for half.
        cuts[whole].votes /= 2.0;
        for index in 0..cuts.len() {
            // Nor is one cluster like any other cut.
            let next = cuts[..whole].get(index + 1);
            cuts[index].like_next = next.map_or(0.0, |next| likeness(&cuts[index], next));
        }
        let defaults = if is_split { 0..near } else { near..near + 1 };
        Self { cuts, defaults }
    }

    pub fn default_level(&mut self) -> StoredLevel {
        best_of(self.cuts, &|_, index| self.defaults.contains(&index))
    }

    /// Writes the levels but for their counts. Each takes its votes with it, so the next is the best
    /// of what it leaves unexplained.
    pub fn list(mut self, levels: &mut [StoredLevel]) {
        levels.fill(StoredLevel::default());
        levels[0] = self.default_level();
        levels[0].quality = lesser(greater(levels[0].quality, LEAST_QUALITY), 1.0);
        for level in 1..levels.len() {
            let chosen = self.cuts[levels[level - 1].kept as usize];
            (self.cuts.iter_mut()).for_each(|cut| cut.votes *= 1.0 - likeness(cut, &chosen));
            let best = best_of(self.cuts, &|cuts, index| {
                let like = |it: &StoredLevel| likeness(&cuts[index], &cuts[it.kept as usize]);
                levels[..level].iter().all(|it| like(it) < LEAST_QUALITY)
            });
            if best.quality < LEAST_QUALITY {
                return;
            }
            levels[level].kept = best.kept;
            levels[level].quality = lesser(best.quality, levels[level - 1].quality);
        }
    }
}

/// Of the cuts that are allowed, the one with the most votes for it and its like.
fn best_of(cuts: &mut [Cut], is_allowed: &dyn Fn(&[Cut], usize) -> bool) -> StoredLevel {
    let (mut carried, mut best) = (0.0, StoredLevel::default());
    for cut in cuts.iter_mut() {
        cut.from_finer = carried + cut.votes;
        carried = cut.from_finer * cut.like_next;
    }
    for (index, cut) in cuts.iter().enumerate().rev() {
        let quality = cut.from_finer + carried * cut.like_next;
        carried = carried * cut.like_next + cut.votes;
        if quality > best.quality && is_allowed(cuts, index) {
            (best.kept, best.quality) = (index as u32, quality);
        }
    }
    best
}
