//! Completes the tree where the merges left several components, by joining the nearest first.

pub(crate) mod by_tree;

use crate::api::error::Result;
use crate::ecs::{Gap, Join, Link};
use crate::limits::Limits;
use crate::neighbors::graph::{row, squared_distance, Graph};
use crate::runtime::scratch::{as_bytes_mut, Arena};
use crate::support::{disjoint_sets::NONE, groups::Groups, sort::sort_by};

/// The components, and the bridges that have been built between them.
pub(crate) struct Bridges<'a> {
    pub subcluster_of: &'a [u32],
    groups: Groups<'a>,
    /// Each sub-cluster's component at the start of a round.
    component_of: &'a mut [u32],
    /// By component.
    gaps: &'a mut [Gap],
    /// It has room for as many as make a tree, or for none.
    built: &'a mut [Gap],
    count: usize,
}

/// Narrows each component's gap, given the component of each sub-cluster.
type Search<'a> = &'a mut dyn FnMut(&[u32], &mut [Gap]) -> Result<()>;

impl<'a> Bridges<'a> {
    /// `merges` are the joins so far.
    pub fn carve(
        arena: &mut Arena<'a>,
        subclusters: usize,
        subcluster_of: &'a [u32],
        merges: &[Join],
        limits: Limits,
    ) -> Self {
        let missing = subclusters.saturating_sub(merges.len() + 1);
        let mut bridges = Self {
            subcluster_of,
            groups: Groups::singletons(arena.take(subclusters)),
            component_of: arena.take(subclusters),
            gaps: arena.take(subclusters),
            built: arena.take(if limits.is_one_radius() { 0 } else { missing }),
            count: 0,
        };
        for merge in merges {
            bridges.groups.unite(merge.anchors[0], merge.anchors[1]);
        }
        bridges
    }

    pub fn subclusters(&self) -> usize {
        self.groups.members()
    }

    pub fn are_complete(&self) -> bool {
        self.count == self.built.len()
    }

    pub fn component_of_point(&mut self, point: usize) -> u32 {
        self.groups.root(self.subcluster_of[point])
    }

    /// Bridges a gap, unless its ends are in one component.
    pub fn build(&mut self, gap: Gap) {
        let anchor = |end: usize| self.subcluster_of[gap.ends[end] as usize];
        if self.groups.unite(anchor(0), anchor(1)) {
            self.built[self.count] = gap;
            self.count += 1;
        }
    }

    /// In each round every component bridges its shortest gap (Borůvka's rule), for as long as the
    /// square of one is below `limit`.
    pub fn build_in_rounds(&mut self, limit: f32, search: Search<'_>) -> Result<()> {
        let mut before = usize::MAX;
        while !self.are_complete() && self.count != before {
            before = self.count;
            for (subcluster, component) in self.component_of.iter_mut().enumerate() {
                *component = self.groups.root(subcluster as u32);
            }
            self.gaps.fill(Gap::new(limit, [NONE; 2]));
            search(self.component_of, self.gaps)?;
            for component in 0..self.gaps.len() {
                if self.gaps[component].ends[0] != NONE {
                    self.build(self.gaps[component]);
                }
            }
        }
        Ok(())
    }

    /// Takes the lengths from the coordinates. A search's own sums round differently on bare metal.
    pub fn measure_again(&mut self, coordinates: &[f32], dim: usize) {
        for gap in &mut self.built[..self.count] {
            let end = |end: usize| row(coordinates, gap.ends[end] as usize, dim);
            gap.squared_length = squared_distance(end(0), end(1));
        }
    }

    /// Writes the bridges, nearest first. The joins that remain chain the components that no bridge
    /// connects. `gaps` has room for those of all, or is empty.
    pub fn finish(
        mut self,
        joins: &mut [Join],
        gaps: &mut [Gap],
        graph: &Graph<'_>,
        limits: Limits,
    ) {
        let is_chained =
            cfg!(any(feature = "limits", feature = "graph")) && self.count < joins.len();
        let (subcluster_of, mut slots) = (self.subcluster_of, (joins.iter_mut(), gaps.iter_mut()));
        let mut write = |gap: Gap, link: Link| {
            if let Some(join) = slots.0.next() {
                *join = Join::default();
                join.anchors = gap.ends.map(|end| subcluster_of[end as usize]);
                join.tie.set_link(link);
            }
            slots.1.next().into_iter().for_each(|slot| *slot = gap);
        };
        let built = &mut self.built[..self.count];
        sort_by(built, |a, b| a.squared_length < b.squared_length);
        built.iter().for_each(|&gap| write(gap, Link::Ordinary));
        if !is_chained {
            return;
        }
        // Each component's points, and the first of them. If a count forces unrelated components together,
        // the smallest do the least harm.
        let components: &mut [[u32; 2]] =
            Arena::new(as_bytes_mut(self.gaps)).take(self.groups.members());
        components.fill([0, NONE]);
        for (point, &subcluster) in (0..).zip(subcluster_of) {
            let [points, first] = &mut components[self.groups.root(subcluster) as usize];
            (*points, *first) = (*points + u32::from(!limits.splits()), point.min(*first));
        }
        sort_by(components, |a, b| (a[1] == NONE, a) < (b[1] == NONE, b));
        for pair in components.windows(2).take_while(|pair| pair[1][1] != NONE) {
            let ends = [pair[0][1], pair[1][1]];
            match limits.splits() {
                true => write(Gap::new(f32::MAX, ends), Link::Barred),
                // The graph only shows that they are out of each other's reach, and not that they are far.
                false => write(Gap::new(graph.squared_reach(ends), ends), Link::Unknown),
            }
        }
    }
}
