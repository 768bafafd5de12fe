//! Disjoint sets of small numbers.

/// Stands for "no index" in arrays of indices.
pub(crate) const NONE: u32 = u32::MAX;

pub(crate) struct DisjointSets<'a> {
    /// Never above its own index, so a set's root is its lowest member.
    parent: &'a mut [u32],
}

impl<'a> DisjointSets<'a> {
    pub fn singletons(parent: &'a mut [u32]) -> Self {
        for (index, slot) in parent.iter_mut().enumerate() {
            *slot = index as u32;
        }
        Self { parent }
    }

    pub fn members(&self) -> usize {
        self.parent.len()
    }

    pub fn root(&mut self, member: u32) -> u32 {
        let mut at = member as usize;
        while self.parent[at] as usize != at {
            self.parent[at] = self.parent[self.parent[at] as usize];
            at = self.parent[at] as usize;
        }
        at as u32
    }

    /// Returns whether they were apart.
    pub fn join(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        self.parent[a.max(b) as usize] = a.min(b);
        a != b
    }

    /// Leaves each member's set in the array, numbered by lowest member, and returns their count.
    pub fn number(self) -> usize {
        let mut count = 0;
        for index in 0..self.parent.len() {
            let parent = self.parent[index] as usize;
            self.parent[index] = if parent == index {
                count
            } else {
                self.parent[parent]
            };
            count += u32::from(parent == index);
        }
        count as usize
    }
}
