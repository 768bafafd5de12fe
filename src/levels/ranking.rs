//! Ranks the cuts. On a new kind of data the right threshold is not quite 0, so every threshold votes
//! for its cut, and for those like it. A cut that holds over a wide range of thresholds wins.

use super::StoredLevel;
use crate::lanes::{greater, lesser};
use crate::runtime::scratch::plain_struct;
use crate::support::maths::{exp, ln};

/// The thresholds around `CENTRE` vote, up to `REACH` from it. Each is given for long clusters and for
/// compact ones.
const CENTRE: [f32; 2] = [0.0, 1.3];
const REACH: [f32; 2] = [3.0, 7.0];
/// The score leans towards keeping a shape whole, in case it is the only one. So the centre falls by
/// this much for each factor of e in the number of clusters.
const PER_COUNT: f32 = 0.35;
/// The share of the votes that lies at any distance, so that far levels are listed too.
const FAR_VOTES: f32 = 0.25;
/// Nothing shows how far down the finest cut holds. It gets this much below its first join, or 0.
const FINEST_RANGE: f32 = 2.0;
/// Votes grow by a factor of e for each 1/15 of silhouette...
const PER_SILHOUETTE: f32 = 15.0;
/// ...up to this many factors, so that it cannot overrule a sure split.
const MOST_FACTORS: f32 = 0.5;
/// Two cuts are alike by the ratio of their entropies to this power.
const SHARPNESS: f32 = 30.0;
/// A cut more like a listed level than this is no other level.
const MOST_ALIKE: f32 = 0.01;
const LEAST_QUALITY: f32 = 0.005;

plain_struct! {
    /// The cut that keeps as many joins as its index.
    pub(super) struct Cut {
        pub entropy: f32,
        pub silhouette: f32,
        votes: f32,
        /// Its votes with those from finer cuts, each by its likeness.
        from_finer: f32,
        like_next: f32,
    }
}

fn likeness(a: &Cut, b: &Cut) -> f32 {
    exp(-SHARPNESS * ln((a.entropy + 0.1) / (b.entropy + 0.1)).abs())
}

/// Shares out votes that add up to 1. `heights` are sorted, and leave about this many `clusters` at 0.
/// `compactness` is that of a given number of clusters.
pub(super) fn weigh(
    cuts: &mut [Cut],
    heights: &[f32],
    clusters: f32,
    compactness: &dyn Fn(f32) -> f32,
) {
    let between = |[long, compact]: [f32; 2]| long + (compact - long) * compactness(clusters);
    let (centre, reach) = (between(CENTRE) - PER_COUNT * ln(clusters), between(REACH));
    let votes_below = |height: f32| {
        let z = (height - centre) / reach;
        let near = lesser(greater(z, -1.0), 1.0);
        let near = 0.75 * near - 0.25 * near * near * near;
        0.5 + (1.0 - FAR_VOTES) * near + FAR_VOTES * 0.5 * z / (1.0 + z.abs())
    };
    let mut below = heights
        .first()
        .map_or(0.0, |&low| votes_below(lesser(low, 0.0) - FINEST_RANGE));
    let (mut trusted, mut silhouette) = (f32::MIN_POSITIVE, 0.0);
    for (cut, &height) in cuts.iter_mut().zip(heights) {
        cut.votes = greater(votes_below(height) - below, 0.0);
        below += cut.votes;
        let weight = cut.votes * compactness(exp(cut.entropy));
        (trusted, silhouette) = (trusted + weight, silhouette + weight * cut.silhouette);
    }
    let (usual, mut total) = (silhouette / trusted, f32::MIN_POSITIVE);
    for cut in cuts.iter_mut() {
        let lead = PER_SILHOUETTE * compactness(exp(cut.entropy)) * (cut.silhouette - usual);
        cut.votes *= exp(lead / (1.0 + lead.abs() / MOST_FACTORS));
        total += cut.votes;
    }
    // One cluster has no silhouette, so it keeps the votes that it has.
    cuts.iter_mut()
        .for_each(|cut| cut.votes = cut.votes / total * below);
    cuts[heights.len()].votes = 1.0 - below;
}

/// Gives a cut enough votes to be listed.
pub(super) fn nominate(cut: &mut Cut) {
    cut.votes = greater(cut.votes, 4.0 * LEAST_QUALITY);
}

/// Each level takes its votes with it, so the next is the best of what it leaves unexplained.
/// Whether the default is one cluster is for the caller to say.
pub(super) fn pick(cuts: &mut [Cut], is_one_cluster: bool, levels: &mut [StoredLevel]) {
    let whole = cuts.len() - 1;
    // It is no finding that there is no structure, so that counts for half.
    let mut of_whole = 0.5 * core::mem::take(&mut cuts[whole].votes);
    levels.fill(StoredLevel::default());
    (0..whole).for_each(|index| cuts[index].like_next = likeness(&cuts[index], &cuts[index + 1]));
    for level in 0..levels.len() {
        let mut carried = 0.0;
        for cut in &mut cuts[..whole] {
            cut.from_finer = carried + cut.votes;
            carried = cut.from_finer * cut.like_next;
        }
        let (mut kept, mut quality, mut from_coarser) = (whole, 0.0, 0.0);
        for (index, cut) in cuts[..whole].iter().enumerate().rev() {
            from_coarser = (from_coarser + cuts[index + 1].votes) * cut.like_next;
            let is_new = |it: &StoredLevel| likeness(cut, &cuts[it.kept as usize]) < MOST_ALIKE;
            if cut.from_finer + from_coarser > quality && levels[..level].iter().all(is_new) {
                (kept, quality) = (index, cut.from_finer + from_coarser);
            }
        }
        if [is_one_cluster, of_whole > quality][level.min(1)] {
            (kept, quality) = (whole, core::mem::take(&mut of_whole));
        } else if kept < whole {
            let chosen = cuts[kept];
            cuts.iter_mut()
                .for_each(|cut| cut.votes *= 1.0 - likeness(cut, &chosen));
        }
        if level > 0 && quality < LEAST_QUALITY {
            return;
        }
        let most = level.checked_sub(1).map_or(1.0, |it| levels[it].quality);
        levels[level].kept = kept as u32;
        levels[level].quality = lesser(greater(quality, LEAST_QUALITY), most);
    }
}
