//! What the score knows of two clusters and their border. All of it adds up as clusters merge.

use super::density::Density;
use crate::ecs::{mismatch, Category, Connection, Gap};
use crate::lanes::{greater, lesser, sqrt};
use crate::runtime::scratch::plain_struct;
use crate::support::maths::{exp, ln};

/// The standard errors that come off a mean density, since a peak or a saddle is the highest of many.
const ERRORS: f32 = 3.0;

/// The names of the score's inputs, in the order of `Scale::write_inputs`. "Small" and "large" are the two
/// sides, by their points.
#[cfg(feature = "fit-score")]
pub const INPUT_NAMES: &str =
    "points small, points large, points all, copies small, copies large, \
    k, linkage points, edges from small, edges from large, weight, fine weight, outward small, \
    outward large, width small, width large, lc, ls, ds, mismatch, dimension, scatter, peak small, \
    peak large, valley, mean small, mean large, mean border, top small, top large, gap small, \
    gap large, gap all, valley evidence, neck, doubt small, doubt large, smoothed, openness";
/// The number of the score's inputs.
pub const INPUTS: usize = 38;
/// The first inputs are logarithms.
const LOGS: usize = 19;
/// Added to a border's weight, which is next to nothing across a wide gap.
const LEAST_WEIGHT: f32 = 0.001;
/// The doubt of a sub-cluster, which has no merge to doubt.
const NO_DOUBT: f32 = -8.0;

plain_struct! {
    pub(super) struct Cluster {
        /// Distinct points. Chance goes by these, since weights have no unit.
        pub points: f32,
        mass: f32,
        /// Sums over the points, of height and of the log of the fine spacing.
        height: f32,
        log_spacing: f32,
        /// The highest mean height of any part, less its error.
        peak: f32,
        /// The height of the highest point.
        top: f32,
        /// The weight of all its borders.
        pub outward: f32,
        /// The weight of the heaviest border that its merges have closed, which is a cross-section.
        width: f32,
        /// The highest separation at which it has merged.
        doubt: f32,
    }
}

plain_struct! {
    /// Where two clusters touch. A linkage point has an edge that crosses, and its other edges are internal.
    pub(super) struct Border {
        pub linkage_points: f32,
        /// The crossing edges, by the side that they start on.
        pub edges: [f32; 2],
        /// Over the crossing edges, measured by the broad and by the fine spacing.
        pub weight: f32,
        pub fine_weight: f32,
        pub internal_weight: f32,
        /// Over crossing and internal edges.
        pub squared_weight: f32,
        /// Over the linkage points, and over the far ends of their internal edges.
        pub linkage_density: f32,
        pub internal_density: f32,
        /// The sum over crossing edges of weight times the height of the lower end.
        pub height: f32,
        /// The highest mean height at which two sub-clusters meet, less its error.
        pub saddle: f32,
        /// The shortest crossing edge.
        pub gap: Gap,
    }
}

impl Border {
    pub fn empty() -> Self {
        let mut border = Self::default();
        (border.saddle, border.gap.squared_length) = (f32::MIN, f32::INFINITY);
        border
    }

    /// `is_flipped` says that `other` has its sides the other way round.
    pub fn add(&mut self, other: &Self, is_flipped: bool) {
        self.linkage_points += other.linkage_points;
        self.edges[0] += other.edges[usize::from(is_flipped)];
        self.edges[1] += other.edges[usize::from(!is_flipped)];
        self.weight += other.weight;
        self.fine_weight += other.fine_weight;
        self.internal_weight += other.internal_weight;
        self.squared_weight += other.squared_weight;
        self.linkage_density += other.linkage_density;
        self.internal_density += other.internal_density;
        self.height += other.height;
        self.saddle = greater(self.saddle, other.saddle);
        self.gap.offer(other.gap.squared_length, other.gap.ends);
    }
}

/// The traits of the whole set, by which clusters and borders are read.
#[derive(Clone, Copy)]
pub(super) struct Scale<'a> {
    pub density: &'a Density<'a>,
    pub randomness: f32,
    /// The mean log of the weight that leaves a sub-cluster, for each of its points.
    pub openness: f32,
}

impl Scale<'_> {
    /// Of a mean height over this many points.
    fn error(&self, count: f32) -> f32 {
        ERRORS / (self.density.dimension * sqrt(count))
    }

    /// Describes each sub-cluster but for its borders.
    pub fn describe(&self, points: &[u32]) -> Cluster {
        let Density { graph, locals, .. } = self.density;
        let mut cluster = Cluster::default();
        (cluster.top, cluster.doubt) = (f32::MIN, NO_DOUBT);
        for &point in points {
            let local = locals[point as usize];
            cluster.points += 1.0;
            cluster.mass += graph.weights[point as usize];
            cluster.height += local.height();
            cluster.log_spacing += ln(local.fine_spacing()) - self.density.log_unit;
            cluster.top = greater(cluster.top, local.height());
        }
        cluster.peak = cluster.height / cluster.points - self.error(cluster.points);
        cluster
    }

    /// Completes the border of two sub-clusters once all its points are in.
    pub fn finish(&self, border: &mut Border) {
        border.saddle = border.height / border.weight - self.error(border.linkage_points);
    }

    pub fn union(&self, border: &Border, [a, b]: [&Cluster; 2], separation: f32) -> Cluster {
        let (points, height) = (a.points + b.points, a.height + b.height);
        let most = |a, b, new| greater(greater(a, b), new);
        Cluster {
            points,
            mass: a.mass + b.mass,
            height,
            log_spacing: a.log_spacing + b.log_spacing,
            peak: most(a.peak, b.peak, height / points - self.error(points)),
            top: greater(a.top, b.top),
            outward: greater(a.outward + b.outward - 2.0 * border.weight, 0.0),
            width: most(a.width, b.width, border.weight),
            doubt: most(a.doubt, b.doubt, separation),
        }
    }

    /// The border as the paper's element-categorised connection subgraph.
    pub fn connection(&self, border: &Border) -> Connection {
        let crossing = border.edges[0] + border.edges[1];
        let all = self.density.graph.k as f32 * border.linkage_points;
        let internal = greater(all - crossing, 0.0);
        Connection {
            linkage: Category {
                edges: crossing,
                edge_weight: border.weight,
                points: border.linkage_points,
                density: border.linkage_density,
            },
            // An internal point counts once for each edge that leads to it.
            internal: Category {
                edges: internal,
                edge_weight: border.internal_weight,
                points: internal,
                density: border.internal_density,
            },
            squared_weight: border.squared_weight,
        }
    }

    /// What the score is computed from. None of it has a unit.
    pub fn write_inputs(&self, border: &Border, sides: [&Cluster; 2], inputs: &mut [f32; INPUTS]) {
        let (graph, dimension) = (&self.density.graph, self.density.dimension);
        let small_side = usize::from(sides[1].points < sides[0].points);
        let (small, large) = (sides[small_side], sides[1 - small_side]);
        let connection = self.connection(border);
        let [lc, ls, ds] = connection.ratios();
        let weight = border.weight + LEAST_WEIGHT;
        let gap = 0.5 * ln(border.gap.squared_length) - self.density.log_unit;
        // How far a log density lies above that of the saddle.
        let rise = |height: f32| dimension * (height - border.saddle);
        let valley = rise(lesser(small.peak, large.peak));
        // The valley's depth in standard errors, which can run to hundreds.
        let errors = valley * sqrt(lesser(border.linkage_points, small.points));
        *inputs = [
            small.points,
            large.points,
            graph.len() as f32,
            small.mass / small.points,
            large.mass / large.points,
            graph.k as f32,
            border.linkage_points,
            border.edges[small_side] + 0.5,
            border.edges[1 - small_side] + 0.5,
            weight,
            border.fine_weight + LEAST_WEIGHT,
            weight / (small.outward + LEAST_WEIGHT),
            weight / (large.outward + LEAST_WEIGHT),
            small.width + 1.0,
            large.width + 1.0,
            lc,
            ls,
            ds,
            mismatch(ls, ds),
            1.0 / dimension,
            self.density.scatter,
            rise(small.peak),
            rise(large.peak),
            valley,
            rise(small.height / small.points),
            rise(large.height / large.points),
            rise(border.height / border.weight),
            rise(small.top),
            rise(large.top),
            gap - small.log_spacing / small.points,
            gap - large.log_spacing / large.points,
            gap,
            ln(errors + sqrt(errors * errors + 1.0)),
            ln((lesser(small.width, large.width) + 1.0) / (weight + 1.0)),
            small.doubt,
            large.doubt,
            f32::from(graph.is_smoothed),
            self.openness,
        ];
        for input in &mut inputs[..LOGS] {
            *input = ln(*input);
        }
        // With this, the paper's similarity is a sum of inputs: ln S = ln 2 + ln LC - mismatch.
        inputs[LOGS - 1] *= exp(-self.randomness * connection.variation());
    }
}
