//! The separation of two clusters: the evidence that they are apart, less what chance would give.
//!
//! Every constant that was fitted to data is here. `docs/adaptive-method.md` shows what each is worth.

use core::f32::consts::LN_2;

use libm::{expf, logf, sqrtf};

use super::density::{dimension_from, Density};
use crate::ecs::{Connection, Join};
use crate::lanes::{greater, lesser};
use crate::runtime::scratch::plain_struct;

/// The weight of a density valley, against 1 for a neck.
const VALLEY: f32 = 3.0;
/// The weight of a step between two peaks, which parts a dense region from a sparse one beside it.
const STEP: f32 = 1.8;
/// The weight of a low ECS similarity, which sees a gap narrower than a neighbourhood.
const ECS: f32 = 0.75;
/// Standard errors allowed on a mean, because peaks and saddles are the extremes of many means.
const ERRORS: f32 = 6.0;
/// The allowance for narrow clusters, curves and short borders, where chance leaves deep gaps.
const THIN: f32 = 5.6;
/// The allowance for a long cluster, which has many places to be weak by chance.
const LONG: f32 = 0.65;
/// The separation above which a first split is real.
const THRESHOLD: f32 = 1.75;
/// The j-th split needs this times ln j less, as in control of the false discovery rate...
const RELAX: f32 = 0.85;
/// ...up to this many, or the chance dips around a large ring would all pass together.
const MOST_SPLITS: usize = 20;
/// Told the count: what a side loses for each factor of e that it is short of a quarter share.
const BALANCE: f32 = 2.0;
/// Told the count: splits above this are all certain, so that the last merged is the first undone.
const CERTAIN: f32 = 8.0;
/// Beyond this many points, a cluster's size alone must not hide a valley or invent one.
const LARGE: f32 = 4096.0;

plain_struct! {
    pub(super) struct Cluster {
        /// Distinct points. Chance goes by these, since weights have no unit.
        points: f32,
        mass: f32,
        /// The sum of log densities, by weight.
        level: f32,
        /// The sum of `Density::fill`.
        fill: f32,
        /// The highest mean log density of any part, less its error.
        peak: f32,
        /// The most points in any known cross-section.
        width: f32,
        /// The log of the highest flux through any known cross-section, less its error.
        flux: f32,
    }
}

plain_struct! {
    pub(super) struct Border {
        pub connection: Connection,
        /// The sum over crossing edges of weight times points a unit of length.
        pub flux: f32,
        /// The highest log density at which two sub-clusters meet, less its error. Until `finish`, the
        /// sum over crossing edges of weight times height.
        pub saddle: f32,
        /// The two sub-clusters with the most flux between them, and that flux.
        anchors: [u32; 2],
        anchor_flux: f32,
    }
}

/// Sums over a sub-cluster's points.
#[derive(Default)]
pub(super) struct Sums {
    pub points: f32,
    pub mass: f32,
    /// By weight.
    pub height: f32,
    pub fill: f32,
    pub spacing: f32,
}

fn error(count: f32) -> f32 {
    ERRORS / sqrtf(count)
}

impl Cluster {
    /// `radius` is the root mean square distance from the centre.
    pub fn new(
        density: &Density<'_>,
        Sums {
            points,
            mass,
            height,
            fill,
            spacing,
        }: Sums,
        radius: f32,
    ) -> Self {
        // A slab one spacing thick through the middle holds about this many of the points...
        let section = greater(lesser(spacing / radius, 1.5 * points), f32::MIN_POSITIVE);
        let width = lesser(greater(section, 1.0), points);
        // ...and for each of them about K / 16 of edge weight crosses it.
        let flux = logf(section * density.graph.k as f32 / 16.0) + height / mass;
        let level = density.dimension * height;
        Self {
            points,
            mass,
            level,
            fill,
            peak: level / mass - error(points),
            width,
            flux: flux - error(width),
        }
    }

    /// A sub-cluster's mean falls short of the true top, by about as much as it rises above the whole.
    /// In a large cluster it is a smaller part, and falls less short.
    fn crest(&self) -> f32 {
        let rise = self.peak - self.level / self.mass;
        self.peak + rise * sqrtf(lesser(LARGE / self.points, 1.0))
    }
}

/// The lowest turn merges first. A large cluster has the highest allowance for chance, and must wait,
/// or it would cross a valley and take the next hill one sub-cluster at a time.
pub(super) fn turn(separation: f32, a: &Cluster, b: &Cluster) -> f32 {
    let delay = logf(greater((a.points + b.points) / LARGE, 1.0));
    // It never waits past 0, where a cut by threshold would undo it along with real splits.
    greater(separation, lesser(separation + delay, 0.01 * separation))
}

impl Border {
    /// Adds more points of the same two sub-clusters, before `finish`.
    #[inline]
    pub fn add_side(&mut self, other: &Self) {
        self.connection.add(&other.connection);
        self.flux += other.flux;
        self.saddle += other.saddle;
    }

    /// Adds the finished border of other sub-clusters.
    pub fn add(&mut self, other: &Self) {
        self.connection.add(&other.connection);
        self.flux += other.flux;
        self.saddle = greater(self.saddle, other.saddle);
        if other.anchor_flux > self.anchor_flux {
            (self.anchors, self.anchor_flux) = (other.anchors, other.anchor_flux);
        }
    }
}

pub(super) struct Scorer {
    k: f32,
    dimension: f32,
    scatter: f32,
    randomness: f32,
}

impl Scorer {
    pub fn new(density: &Density<'_>, randomness: f32) -> Self {
        Self {
            k: density.graph.k as f32,
            dimension: density.dimension,
            scatter: density.scatter,
            randomness,
        }
    }

    /// Completes the border of two sub-clusters once all its points are in.
    pub fn finish(&self, border: &mut Border, subclusters: [usize; 2]) {
        let linkage = border.connection.linkage;
        border.saddle =
            self.dimension * border.saddle / linkage.edge_weight - error(linkage.points);
        (border.anchors, border.anchor_flux) = (subclusters.map(|end| end as u32), border.flux);
    }

    pub fn separation(&self, border: &Border, a: &Cluster, b: &Cluster) -> f32 {
        let valley = lesser(a.crest(), b.crest()) - border.saddle;
        let neck = lesser(a.flux, b.flux) - logf(border.flux);
        // Peaks also differ along a smooth slope, so a step counts only as far as the border is weak.
        let step = lesser(
            (a.crest() - b.crest()).abs(),
            2.0 * greater(valley + neck, 0.0),
        );
        // A border wider than either side cuts through the middle of something, and counts double. A
        // neck counts up to half the width; beyond that it measures the gap, as ECS does.
        let neck = if neck < 0.0 {
            2.0 * neck
        } else {
            lesser(neck, LN_2)
        };
        let similarity = border.connection.terms(self.randomness).similarity;
        let weakness = if similarity.is_finite() {
            -logf(greater(similarity, f32::MIN_POSITIVE))
        } else {
            0.0
        };
        let evidence = VALLEY * valley + STEP * step + neck + ECS * weakness;

        let narrow = lesser(self.k / lesser(a.width, b.width), 1.0);
        let curve = greater(
            1.0 / dimension_from((a.fill + b.fill) / (a.points + b.points), self.k) - 0.5,
            0.0,
        );
        let short = 1.0 / sqrtf(border.connection.linkage.points);
        let length = logf((a.points / a.width) * (b.points / b.width));
        // Chance dips get shallower with the root of the width, so great length counts in full only
        // where a cluster is a few neighbourhoods wide.
        let excess = greater(length - logf(LARGE), 0.0);
        let length = length - excess * greater(1.0 - 2.0 * sqrtf(narrow), 0.0);
        let chance = THIN * (narrow + 0.75 * curve + short) + LONG * length;
        evidence - self.scatter * chance
    }

    /// The border becomes a known cross-section of the merged cluster.
    pub fn union(&self, border: &Border, a: &Cluster, b: &Cluster) -> Cluster {
        let (points, mass, level) = (a.points + b.points, a.mass + b.mass, a.level + b.level);
        let section = border.connection.linkage.points;
        Cluster {
            points,
            mass,
            level,
            fill: a.fill + b.fill,
            peak: greater(greater(a.peak, b.peak), level / mass - error(points)),
            width: greater(greater(a.width, b.width), section),
            flux: greater(greater(a.flux, b.flux), logf(border.flux) - error(section)),
        }
    }

    /// The stored score is exp(-separation), so that it reads as the paper's does: higher merges
    /// sooner, and 0 is for no link at all.
    pub fn join(&self, border: &Border, separation: f32) -> Join {
        let score = expf(-separation.clamp(-80.0, 80.0));
        Join {
            anchors: border.anchors,
            score,
            terms: border.connection.terms(self.randomness),
            ..Join::default()
        }
    }
}

/// The score below which the `rank`-th most separated merge, counted from 1, is a real split.
pub(crate) fn split_bar(rank: usize) -> f32 {
    expf(RELAX * logf(rank.min(MOST_SPLITS) as f32) - THRESHOLD)
}

/// Told the count, merges are undone from the highest merit down. `share` is the smaller side over
/// an average cluster, and `is_sizeable` whether it is large enough to be one.
pub(crate) fn split_merit(score: f32, share: f32, is_sizeable: bool) -> f32 {
    let (separation, share) = (-logf(score), logf(share));
    let merit =
        lesser(separation + 0.5 * share, CERTAIN) + BALANCE * lesser(share + logf(4.0), 0.0);
    // However small, a real split comes before one that chance explains.
    if is_sizeable && separation > THRESHOLD {
        greater(merit, THRESHOLD + 0.01 * merit)
    } else {
        merit
    }
}
