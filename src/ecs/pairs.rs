//! The pairs of clusters that touch, and the loop that merges the best of them until none is left.

use super::Join;
use crate::error::Result;
use crate::hooks::Runner;
use crate::ranking::Ranking;
use crate::scratch::Arena;
use crate::sets::NONE;

/// How a method scores pairs. A cluster goes by the number of one of its sub-clusters.
pub(crate) trait Affinity {
    /// Whether a score depends on the whole clusters. If not, a merge changes only the pairs that
    /// it combines.
    const USES_CLUSTERS: bool;

    /// Higher merges sooner. Never NaN.
    fn score(&mut self, pair: usize, clusters: [usize; 2]) -> f32;

    /// Moves the second cluster into the first, and describes the merge.
    fn merge(&mut self, pair: usize, clusters: [usize; 2], score: f32) -> Join;

    /// A merge has made two pairs into one, and `gone` is not used again.
    fn combine(&mut self, kept: usize, gone: usize);
}

/// Pair `p` has the ends `2p` and `2p + 1`, and each cluster has a linked list of its ends.
pub(crate) struct Pairs<'a> {
    /// Each end's cluster, or `NONE` once the pair is gone.
    owner: &'a mut [u32],
    next: &'a mut [u32],
    /// Each cluster's first end.
    first: &'a mut [u32],
    /// For the cluster at hand, its pair with each other cluster. Otherwise all `NONE`.
    pair_with: &'a mut [u32],
    ranking: Ranking<'a>,
    len: usize,
}

impl<'a> Pairs<'a> {
    pub fn carve(arena: &mut Arena<'a>, clusters: usize, capacity: usize) -> Self {
        let (first, pair_with) = (arena.take(clusters), arena.take(clusters));
        first.fill(NONE);
        pair_with.fill(NONE);
        Self {
            owner: arena.take_table(capacity, 2),
            next: arena.take_table(capacity, 2),
            first,
            pair_with,
            ranking: Ranking::carve(arena, capacity),
            len: 0,
        }
    }

    /// Calls `found` with each of `others` in turn, its pair with `cluster`, and whether that pair
    /// is new. The capacity must suffice.
    pub fn connect<T>(
        &mut self,
        cluster: usize,
        others: impl Iterator<Item = (usize, T)>,
        mut found: impl FnMut(T, usize, bool),
    ) {
        self.for_each_pair(cluster, |pairs, pair, other| {
            pairs.pair_with[other] = pair as u32
        });
        for (other, item) in others {
            let is_new = self.pair_with[other] == NONE;
            if is_new {
                self.pair_with[other] = self.len as u32;
                self.attach(2 * self.len, cluster);
                self.attach(2 * self.len + 1, other);
                self.len += 1;
            }
            found(item, self.pair_with[other] as usize, is_new);
        }
        self.for_each_pair(cluster, |pairs, _, other| pairs.pair_with[other] = NONE);
    }

    /// Merges until no clusters touch. Returns the number of joins written.
    pub fn merge_all<A: Affinity>(
        mut self,
        affinity: &mut A,
        joins: &mut [Join],
        runner: &mut Runner<'_>,
    ) -> Result<usize> {
        for pair in 0..self.len {
            runner.tick(pair, 2 * self.len, 6)?;
            self.rescore(affinity, pair);
        }
        let mut count = 0;
        while let Some((pair, score)) = self.ranking.pop() {
            runner.tick(joins.len() + count, 2 * joins.len(), 2)?;
            let clusters = self.clusters_of(pair as usize);
            joins[count] = affinity.merge(pair as usize, clusters, score);
            count += 1;
            self.discard(pair as usize);
            self.unite(affinity, clusters);
        }
        Ok(count)
    }

    /// Gives the second cluster's pairs to the first, and rescores those that changed.
    fn unite<A: Affinity>(&mut self, affinity: &mut A, clusters: [usize; 2]) {
        for mut end in clusters.map(|cluster| core::mem::replace(&mut self.first[cluster], NONE)) {
            while end != NONE {
                let this = end as usize;
                end = self.next[this];
                let other = self.owner[this ^ 1];
                if other == NONE {
                    continue;
                }
                match self.pair_with[other as usize] {
                    NONE => {
                        self.pair_with[other as usize] = this as u32 / 2;
                        self.attach(this, clusters[0]);
                    }
                    kept => {
                        affinity.combine(kept as usize, this / 2);
                        self.discard(this / 2);
                        if !A::USES_CLUSTERS {
                            self.rescore(affinity, kept as usize);
                        }
                    }
                }
            }
        }
        self.for_each_pair(clusters[0], |pairs, pair, other| {
            pairs.pair_with[other] = NONE;
            if A::USES_CLUSTERS {
                pairs.rescore(affinity, pair);
            }
        });
    }

    /// The cluster's list must hold no pair that is gone.
    fn for_each_pair(&mut self, cluster: usize, mut visit: impl FnMut(&mut Self, usize, usize)) {
        let mut end = self.first[cluster];
        while end != NONE {
            let other = self.owner[end as usize ^ 1];
            visit(self, end as usize / 2, other as usize);
            end = self.next[end as usize];
        }
    }

    fn clusters_of(&self, pair: usize) -> [usize; 2] {
        let (a, b) = (
            self.owner[2 * pair] as usize,
            self.owner[2 * pair + 1] as usize,
        );
        [a.min(b), a.max(b)]
    }

    fn rescore(&mut self, affinity: &mut impl Affinity, pair: usize) {
        let score = affinity.score(pair, self.clusters_of(pair));
        self.ranking.set(pair as u32, score);
    }

    fn attach(&mut self, end: usize, cluster: usize) {
        self.owner[end] = cluster as u32;
        self.next[end] = core::mem::replace(&mut self.first[cluster], end as u32);
    }

    /// Its ends stay in their lists until `unite` next walks them.
    fn discard(&mut self, pair: usize) {
        self.owner[2 * pair..][..2].fill(NONE);
        self.ranking.remove(pair as u32);
    }
}
