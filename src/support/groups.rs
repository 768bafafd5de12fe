//! The one place where groups of points unite.
//!
//! Stage 1 only proposes. Near copies, the sub-clusters that `limits::regroup` forms from that proposal,
//! each merge of stage 2, each bridge and each join of a taught tree all ask here, and a cut keeps only
//! joins that were made. So what is refused here is apart in every cut.

use super::disjoint_sets::DisjointSets;

/// A further say in unions. Groups go by their roots, and a union by the lower of the two.
pub(crate) trait Veto {
    fn refuses(&mut self, roots: [u32; 2]) -> bool;

    fn note_union(&mut self, roots: [u32; 2]);
}

pub(crate) struct Groups<'a> {
    veto: Option<&'a mut dyn Veto>,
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
            veto: None,
            sets,
            sizes: &mut [],
            most: f32::INFINITY,
        }
    }

    pub fn with_veto(self, veto: &'a mut dyn Veto) -> Self {
        Self {
            veto: Some(veto),
            ..self
        }
    }

    /// None at compile time in a build that has no promises to keep.
    fn veto(&mut self) -> Option<&mut &'a mut dyn Veto> {
        self.veto.as_mut().filter(|_| cfg!(feature = "known"))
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
        let [a, b] = [self.root(a), self.root(b)];
        a != b
            && self.size(a) + self.size(b) <= self.most
            && !self.veto().is_some_and(|veto| veto.refuses([a, b]))
    }

    /// Returns whether it did.
    pub fn unite(&mut self, a: u32, b: u32) -> bool {
        if !self.may_unite(a, b) {
            return false;
        }
        let (roots, size) = ([self.root(a), self.root(b)], self.size(a) + self.size(b));
        self.sets.join(a, b);
        if let Some(of_root) = self.sizes.get_mut(roots[0].min(roots[1]) as usize) {
            *of_root = size;
        }
        if let Some(veto) = self.veto() {
            veto.note_union(roots);
        }
        true
    }

    /// Unites them if they are apart, and returns whether they are in one group now.
    pub fn hold(&mut self, a: u32, b: u32) -> bool {
        self.root(a) == self.root(b) || self.unite(a, b)
    }

    /// Leaves each member's group in the array, numbered by lowest member, and returns their count.
    pub fn number(self) -> usize {
        self.sets.number()
    }
}
