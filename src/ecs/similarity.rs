//! The paper's similarity of an element-categorised connection subgraph.

use crate::lanes::{greater, lesser, sqrt};
use crate::runtime::scratch::plain_struct;

plain_struct! {
    /// The sums over one category of element.
    pub(crate) struct Category {
        pub edges: f32,
        pub edge_weight: f32,
        pub points: f32,
        pub density: f32,
    }
}

plain_struct! {
    /// The region where two clusters touch. Scaling all weights, or all densities, changes nothing.
    pub(crate) struct Connection {
        /// The edges that cross, and the points at their ends.
        pub linkage: Category,
        /// The other edges of the linkage points, and the points that they lead to.
        pub internal: Category,
        /// Over the edges of both categories.
        pub squared_weight: f32,
    }
}

plain_struct! {
    pub(crate) struct Terms {
        /// S
        pub similarity: f32,
        /// Link compactness
        pub lc: f32,
        /// Link similarity
        pub ls: f32,
        /// Density similarity
        pub ds: f32,
    }
}

/// How unlike its surroundings a border is, from 1 up.
pub(crate) fn mismatch(ls: f32, ds: f32) -> f32 {
    lesser(
        ((ls - 1.0).abs() + 1.0) * ((ds - 1.0).abs() + 1.0),
        f32::MAX,
    )
}

impl Connection {
    /// CV: the sample standard deviation of the edge weights over their mean.
    pub fn variation(&self) -> f32 {
        let count = self.linkage.edges + self.internal.edges;
        let mean = (self.linkage.edge_weight + self.internal.edge_weight) / count;
        let relative_variance = (self.squared_weight / mean / mean - count) / (count - 1.0);
        sqrt(greater(relative_variance, 0.0))
    }

    /// LC, LS and DS.
    pub fn ratios(&self) -> [f32; 3] {
        let Self {
            linkage, internal, ..
        } = self;
        if internal.edge_weight == 0.0 {
            // Nothing holds the linkage points anywhere else, so the pair merges first.
            return [f32::INFINITY, 1.0, 1.0];
        }
        let lc = linkage.edge_weight / internal.edge_weight;
        let ls = lc * (internal.edges / linkage.edges);
        let ds = if internal.density > 0.0 {
            (linkage.density / linkage.points) / (internal.density / internal.points)
        } else {
            1.0
        };
        [lc, ls, ds]
    }

    pub fn terms(&self, randomness: f32) -> Terms {
        self.terms_by(randomness, libm::expf, libm::logf)
    }

    /// Like `terms`, with a method's own exponential and logarithm.
    pub fn terms_by(
        &self,
        randomness: f32,
        exp: impl Fn(f32) -> f32,
        ln: impl Fn(f32) -> f32,
    ) -> Terms {
        let [lc, ls, ds] = self.ratios();
        if self.internal.edge_weight == 0.0 {
            return Terms {
                similarity: f32::INFINITY,
                lc,
                ls,
                ds,
            };
        }
        let alpha = exp(-randomness * self.variation());
        let similarity = 2.0 * lc * exp(-alpha * ln(mismatch(ls, ds)));
        Terms {
            similarity: greater(similarity, 0.0),
            lc,
            ls,
            ds,
        }
    }
}
