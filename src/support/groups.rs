//! The one place where groups of points unite.
//!
//! Stage 1 only proposes. Near copies, the sub-clusters that `limits::regroup` forms from that proposal,
//! each merge of stage 2 and each bridge all ask here, and a cut keeps only joins that were made. So
//! what is refused here is apart in every cut.

use super::disjoint_sets::DisjointSets;

pub(crate) struct Groups<'a> {
    sets: DisjointSets<'a>,
    /// By root. Empty unless there is a `most`.
    sizes: &'a mut [f32],
    most: f32,
}

impl<'a> Groups<'a> {
    pub fn singletons(parent: &'a mut [u32]) -> Self {
        Self::from_sets(DisjointSets::singletons(parent))
    }

    /// From members that belong together whatever else holds.
    pub fn from_sets(sets: DisjointSets<'a>) -> Self {
        Self {
            sets,
            sizes: &mut [],
            most: f32::INFINITY,
        }
    }

    /// From now on no union passes `most`. `sizes` has room for the members.
    pub fn limit_size(&mut self, most: f32, size_of: &dyn Fn(usize) -> f32, sizes: &'a mut [f32]) {
        sizes.fill(0.0);
        for member in 0..sizes.len() {
            sizes[self.root(member as u32) as usize] += size_of(member);
        }
        (self.sizes, self.most) = (sizes, most);
    }

    pub fn members(&self) -> usize {
        self.sets.members()
    }

    /// A group's lowest member.
    pub fn root(&mut self, member: u32) -> u32 {
        self.sets.root(member)
    }

    /// 0 unless sizes are limited.
    pub fn size(&mut self, member: u32) -> f32 {
        let root = self.root(member) as usize;
        self.sizes.get(root).copied().unwrap_or(0.0)
    }

    /// Whether they are in two groups that may become one. Groups only grow, so a refusal is for good.
    pub fn may_unite(&mut self, a: u32, b: u32) -> bool {
        self.root(a) != self.root(b) && self.size(a) + self.size(b) <= self.most
    }

    /// Returns whether it did.
    pub fn unite(&mut self, a: u32, b: u32) -> bool {
        if !self.may_unite(a, b) {
            return false;
        }
        let size = self.size(a) + self.size(b);
        self.sets.join(a, b);
        if let Some(of_root) = self.sizes.get_mut(self.sets.root(a) as usize) {
            *of_root = size;
        }
        true
    }

    /// Leaves each member's group in the array, numbered by lowest member, and returns their count.
    pub fn number(self) -> usize {
        self.sets.number()
    }
}
