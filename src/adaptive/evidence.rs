//! What the score knows of two clusters and their border. All of it adds up as clusters merge.

use libm::sqrtf;

use super::density::{dimension_from, Density};
use super::maths::ln;
use crate::ecs::{Category, Connection, Terms};
use crate::lanes::{greater, lesser};
use crate::runtime::scratch::plain_struct;

/// The standard errors that come off a mean density, since a peak or a saddle is the highest of many.
const ERRORS: f32 = 2.0;

/// The names of the score's inputs, in the order of `Scale::inputs`. "Small" and "large" are the two
/// sides, by their points.
#[cfg(feature = "fit-score")]
pub const INPUT_NAMES: [&str; INPUTS] = [
    "points small",
    "points large",
    "points all",
    "copies small",
    "copies large",
    "k",
    "linkage points",
    "edges from small",
    "edges from large",
    "weight",
    "fine weight",
    "outward small",
    "outward large",
    "width small",
    "width large",
    "lc",
    "ls",
    "ds",
    "variation",
    "dimension small",
    "dimension large",
    "dimension all",
    "scatter",
    "peak small",
    "peak large",
    "lesser peak",
    "mean small",
    "mean large",
    "mean border",
    "top small",
    "top large",
    "fine mean small",
    "fine mean large",
    "gap small",
    "gap large",
    "gap all",
    "inner gap small",
    "inner gap large",
    "fine lesser",
    "gap lesser",
    "spread small",
    "spread large",
    "wide saddle",
    "step",
    "doubt small",
    "doubt large",
    "valley small",
    "valley large",
];
/// The number of the score's inputs.
pub const INPUTS: usize = 48;
/// The first inputs are logarithms.
const LOGS: usize = 19;

plain_struct! {
    pub(super) struct Cluster {
        /// Distinct points. Chance goes by these, since weights have no unit.
        points: f32,
        mass: f32,
        /// Sums over the points.
        height: f32,
        fine_height: f32,
 squared_height: f32,
        log_spacing: f32,
        fill: f32,
        /// The highest mean height of any part, less its error.
        peak: f32,
        /// The height of the highest point.
        top: f32,
        /// The weight of all its borders.
        pub outward: f32,
        /// The weight of the heaviest border that a merge has closed: a cross-section.
        width: f32,
        /// The log of the longest gap that a merge has closed.
        inner_gap: f32,
doubt: f32,
valley: f32,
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
        /// The greatest fine height of a crossing edge's lower end.
        pub fine_saddle: f32,
 pub wide_saddle: f32,
        /// The squared length of the shortest crossing edge, and the sub-clusters at its ends.
        pub squared_gap: f32,
        pub anchors: [u32; 2],
    }
}

impl Border {
    pub fn empty() -> Self {
        Self {
            saddle: f32::MIN,
            fine_saddle: f32::MIN,
            squared_gap: f32::INFINITY,
            ..Self::default()
        }
    }

    /// `is_flipped` says that `other` has its sides the other way round.
    #[inline]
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
        self.fine_saddle = greater(self.fine_saddle, other.fine_saddle);
        self.wide_saddle = greater(self.wide_saddle, other.wide_saddle);
        if other.squared_gap < self.squared_gap {
            (self.squared_gap, self.anchors) = (other.squared_gap, other.anchors);
        }
    }

    fn log_gap(&self) -> f32 {
        0.5 * ln(self.squared_gap)
    }
}

/// The traits of the whole set, by which clusters and borders are read.
pub(super) struct Scale<'a> {
    pub density: &'a Density<'a>,
    pub randomness: f32,
}

impl Scale<'_> {
    fn error(&self, count: f32) -> f32 {
        ERRORS / (self.density.dimension * sqrtf(count))
    }

    /// Describes each sub-cluster but for its borders.
    pub fn describe(&self, subcluster_of: &[u32], clusters: &mut [Cluster]) {
        let Density {
            graph,
            locals,
            is_weighted,
            log_unit,
            ..
        } = *self.density;
        clusters.fill(Cluster {
            top: f32::MIN,
            doubt: -8.0,
            ..Cluster::default()
        });
        for (point, (&subcluster, local)) in subcluster_of.iter().zip(locals).enumerate() {
            let cluster = &mut clusters[subcluster as usize];
            cluster.points += 1.0;
            cluster.mass += graph.weights[point];
            cluster.height += local.height();
            cluster.squared_height += local.height() * local.height();
            cluster.fine_height += local.fine_height();
            cluster.log_spacing += if is_weighted {
                ln(local.fine_spacing()) - log_unit
            } else {
                -local.fine_height()
            };
            cluster.fill += self.density.fill(point);
            cluster.top = greater(cluster.top, local.height());
        }
        for cluster in clusters {
            cluster.peak = cluster.height / cluster.points - self.error(cluster.points);
            cluster.inner_gap = cluster.log_spacing / cluster.points + log_unit;
        }
    }

    /// Completes the border of two sub-clusters once all its points are in.
    pub fn finish(&self, border: &mut Border, subclusters: [usize; 2], clusters: &[Cluster]) {
        let [a, b] = subclusters.map(|s| &clusters[s]);
        border.wide_saddle =
            (a.height + b.height) / (a.points + b.points) - self.error(a.points + b.points);
        border.saddle = border.height / border.weight - self.error(border.linkage_points);
        border.anchors = subclusters.map(|end| end as u32);
    }

    pub fn union(&self, border: &Border, a: &Cluster, b: &Cluster, separation: f32) -> Cluster {
        let (points, height) = (a.points + b.points, a.height + b.height);
        Cluster {
            points,
            mass: a.mass + b.mass,
            height,
            squared_height: a.squared_height + b.squared_height,
            fine_height: a.fine_height + b.fine_height,
            log_spacing: a.log_spacing + b.log_spacing,
            fill: a.fill + b.fill,
            peak: greater(
                greater(a.peak, b.peak),
                height / points - self.error(points),
            ),
            doubt: greater(greater(a.doubt, b.doubt), separation),
            valley: greater(
                greater(a.valley, b.valley),
                lesser(a.peak, b.peak) - border.saddle,
            ),
            top: greater(a.top, b.top),
            outward: greater(a.outward + b.outward - 2.0 * border.weight, 0.0),
            width: greater(greater(a.width, b.width), border.weight),
            inner_gap: greater(greater(a.inner_gap, b.inner_gap), border.log_gap()),
        }
    }

    /// The border as the paper's element-categorised connection subgraph.
    fn connection(&self, border: &Border) -> Connection {
        let crossing = border.edges[0] + border.edges[1];
        let internal = greater(
            self.density.graph.k as f32 * border.linkage_points - crossing,
            0.0,
        );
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

    pub fn terms(&self, border: &Border) -> Terms {
        self.connection(border).terms(self.randomness)
    }

    /// What the score is computed from. None of it has a unit.
    pub fn inputs(&self, border: &Border, sides: [&Cluster; 2]) -> [f32; INPUTS] {
        let Density {
            graph,
            dimension,
            scatter,
            log_unit,
            ..
        } = *self.density;
        let small_side = usize::from(sides[1].points < sides[0].points);
        let (small, large, k) = (sides[small_side], sides[1 - small_side], graph.k as f32);
        let connection = self.connection(border);
        let [lc, ls, ds] = connection.ratios();
        let flatness = |cluster: &Cluster| 1.0 / dimension_from(cluster.fill / cluster.points, k);
        // Log densities above those of the border.
        let rise = |height: f32| dimension * (height - border.saddle);
        let fine_rise = |cluster: &Cluster| {
            dimension * (cluster.fine_height / cluster.points - border.fine_saddle)
        };
        let spread = |c: &Cluster| {
            dimension
                * sqrtf(greater(
                    c.squared_height / c.points - (c.height / c.points) * (c.height / c.points),
                    0.0,
                ))
        };
        let gap = border.log_gap();
        let gap_in = |cluster: &Cluster| gap - log_unit - cluster.log_spacing / cluster.points;
        let mut inputs = [
            small.points,
            large.points,
            graph.len() as f32,
            small.mass / small.points,
            large.mass / large.points,
            k,
            border.linkage_points,
            border.edges[small_side] + 0.5,
            border.edges[1 - small_side] + 0.5,
            border.weight + 0.001,
            border.fine_weight + 0.001,
            (border.weight + 0.001) / (small.outward + 0.001),
            (border.weight + 0.001) / (large.outward + 0.001),
            small.width + 1.0,
            large.width + 1.0,
            lc,
            ls,
            ds,
            connection.variation() + 0.1,
            flatness(small),
            flatness(large),
            1.0 / dimension,
            scatter,
            rise(small.peak),
            rise(large.peak),
            rise(lesser(small.peak, large.peak)),
            rise(small.height / small.points),
            rise(large.height / large.points),
            rise(border.height / border.weight),
            rise(small.top),
            rise(large.top),
            fine_rise(small),
            fine_rise(large),
            gap_in(small),
            gap_in(large),
            gap - log_unit,
            gap - small.inner_gap,
            gap - large.inner_gap,
            lesser(fine_rise(small), fine_rise(large)),
            dimension * lesser(gap_in(small), gap_in(large)),
            spread(small),
            spread(large),
            rise(border.wide_saddle),
            dimension * (small.height / small.points - large.height / large.points).abs(),
            small.doubt,
            large.doubt,
            dimension * small.valley,
            dimension * large.valley,
        ];
        inputs[..LOGS]
            .iter_mut()
            .for_each(|input| *input = ln(*input));
        inputs
    }
}
