//! The pairs of clusters that touch, and the loop that merges the best of them until none is left.

use core::mem::replace;

use crate::api::error::Result;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::disjoint_sets::NONE;
use crate::support::groups::Groups;
use crate::support::priority_queue::PriorityQueue;

/// A cluster's whole list is walked once it has taken in this fraction of the list's length. That is
/// at every merge unless it touches some dozens of others, and keeps the walks from being quadratic
/// when a giant swallows its neighbours one by one.
const WALK_RATIO: u32 = 6;

/// How a method scores pairs. A cluster goes by the number of one of its sub-clusters.
pub(crate) trait Affinity {
    /// Whether a score depends on the whole clusters. If not, a merge changes only the pairs that
    /// it combines.
    const USES_CLUSTERS: bool;
    /// What is kept of a merge.
    type Record;

    /// Higher merges sooner, and minus infinity never. It is not NaN. With `USES_CLUSTERS` the clusters
    /// are in the order of the pair's sides, and a pair is scored once more just before its merge.
    fn score(&mut self, pair: usize, clusters: [usize; 2]) -> f32;

    /// Moves the second cluster into the first, and describes the merge.
    fn merge(&mut self, pair: usize, clusters: [usize; 2], score: f32) -> Self::Record;

    /// A merge has made two pairs into one, and `gone` is not used again. `is_flipped` says that
    /// their sides are the other way round.
    fn combine(&mut self, kept: usize, gone: usize, is_flipped: bool);
}

plain_struct! {
    /// A cluster's linked list of ends. Those of pairs that are gone stay until it is next rebuilt.
    struct List {
        first: u32,
        len: u32,
        /// The lengths of the lists that it has taken in since then.
        taken_in: u32,
    }
}

const EMPTY: List = List {
    first: NONE,
    len: 0,
    taken_in: 0,
};

/// Pair `p` has the ends `2p` and `2p + 1`.
pub(crate) struct Pairs<'a> {
    /// Each end's cluster, or `NONE` once the pair is gone.
    owner: &'a mut [u32],
    next: &'a mut [u32],
    lists: &'a mut [List],
    /// For the cluster at hand, its pair with each other cluster. Otherwise all `NONE`.
    pair_with: &'a mut [u32],
    /// Empty until merging starts.
    ranking: PriorityQueue<'a>,
    len: usize,
}

/// Looks up and adds the pairs of one cluster.
pub(crate) struct Focus<'p, 'a> {
    pairs: &'p mut Pairs<'a>,
    cluster: usize,
    limit: usize,
}

impl Focus<'_, '_> {
    /// The pair with another cluster, which is added if there is room.
    pub fn pair_with(&mut self, other: usize) -> Option<usize> {
        let pairs = &mut *self.pairs;
        if pairs.pair_with[other] == NONE {
            if other == self.cluster || pairs.len >= self.limit {
                return None;
            }
            pairs.pair_with[other] = pairs.len as u32;
            pairs.attach(2 * pairs.len, self.cluster);
            pairs.attach(2 * pairs.len + 1, other);
            pairs.len += 1;
        }
        Some(pairs.pair_with[other] as usize)
    }

    /// The number of pairs, of all clusters.
    pub fn all_pairs(&self) -> usize {
        self.pairs.len
    }

    /// Whether the cluster is the second side of one of its pairs.
    pub fn is_second_in(&self, pair: usize) -> bool {
        self.pairs.sides_of(pair)[1] == self.cluster
    }
}

impl Drop for Focus<'_, '_> {
    fn drop(&mut self) {
        self.pairs.for_each_pair(self.cluster, |pairs, _, other| {
            pairs.pair_with[other] = NONE
        });
    }
}

impl<'a> Pairs<'a> {
    pub fn carve(arena: &mut Arena<'a>, clusters: usize, capacity: usize) -> Self {
        let mut pairs = Self {
            owner: arena.take_table(capacity, 2),
            next: arena.take_table(capacity, 2),
            lists: arena.take(clusters),
            pair_with: arena.take(clusters),
            ranking: PriorityQueue::default(),
            len: 0,
        };
        pairs.clear();
        pairs
    }

    pub fn clear(&mut self) {
        self.lists.fill(EMPTY);
        self.pair_with.fill(NONE);
        self.len = 0;
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// The focus adds pairs until there are `limit` in all, or no more fit.
    pub fn focus(&mut self, cluster: usize, limit: usize) -> Focus<'_, 'a> {
        self.for_each_pair(cluster, |pairs, pair, other| {
            pairs.pair_with[other] = pair as u32
        });
        let limit = limit.min(self.owner.len() / 2);
        Focus {
            pairs: self,
            cluster,
            limit,
        }
    }

    pub fn sides_of(&self, pair: usize) -> [usize; 2] {
        [
            self.owner[2 * pair] as usize,
            self.owner[2 * pair + 1] as usize,
        ]
    }

    /// The lower number first.
    pub fn clusters_of(&self, pair: usize) -> [usize; 2] {
        let [a, b] = self.sides_of(pair);
        [a.min(b), a.max(b)]
    }

    /// Merges until no clusters touch. `ranking` has room for the pairs. Returns the number of
    /// joins written.
    pub fn merge_all<A: Affinity>(
        mut self,
        ranking: PriorityQueue<'a>,
        mut groups: Groups<'_>,
        affinity: &mut A,
        joins: &mut [A::Record],
        runner: &mut Runner<'_>,
    ) -> Result<usize> {
        self.ranking = ranking;
        for pair in 0..self.len {
            runner.tick(pair, 2 * self.len, 6)?;
            self.rescore(affinity, pair);
        }
        let mut count = 0;
        while let Some((pair, ranked)) = self.ranking.pop() {
            runner.tick(joins.len() + count, 2 * joins.len(), 2)?;
            let [a, b] = self.clusters_of(pair as usize);
            // The ranking can lag behind a giant.
            let score = if A::USES_CLUSTERS {
                affinity.score(pair as usize, self.sides_of(pair as usize))
            } else {
                ranked
            };
            if score < ranked {
                self.ranking.set(pair, score);
                continue;
            }
            if score == f32::NEG_INFINITY {
                break;
            }
            if !groups.unite(a as u32, b as u32) {
                self.discard(pair as usize);
                continue;
            }
            let [kept, gone] = if self.lists[a].len >= self.lists[b].len {
                [a, b]
            } else {
                [b, a]
            };
            joins[count] = affinity.merge(pair as usize, [kept, gone], score);
            count += 1;
            self.discard(pair as usize);
            self.lists[kept].taken_in += self.lists[gone].len;
            if self.lists[kept].taken_in >= self.lists[kept].len / WALK_RATIO {
                self.rebuild(affinity, kept, gone);
            } else {
                self.patch(affinity, kept, gone);
            }
        }
        Ok(count)
    }

    /// Gives `gone`'s pairs to `kept` by walking both lists, and rescores all that changed.
    fn rebuild<A: Affinity>(&mut self, affinity: &mut A, kept: usize, gone: usize) {
        let lists = [self.take_list(kept), self.take_list(gone)];
        for &list in &lists {
            self.for_each_end(list, |pairs, end, other| {
                let twin = Some(pairs.pair_with[other]).filter(|&twin| twin != NONE);
                let pair = pairs.hand_over(affinity, end, kept, twin.map(|twin| twin as usize));
                pairs.pair_with[other] = pair as u32;
                if twin.is_some() && !A::USES_CLUSTERS {
                    pairs.rescore(affinity, pair);
                }
            });
        }
        self.for_each_pair(kept, |pairs, pair, other| {
            pairs.pair_with[other] = NONE;
            if A::USES_CLUSTERS {
                pairs.rescore(affinity, pair);
            }
        });
    }

    /// Empties a cluster's list, and returns its first end.
    fn take_list(&mut self, cluster: usize) -> u32 {
        replace(&mut self.lists[cluster], EMPTY).first
    }

    /// Gives `gone`'s pairs to `kept`, and rescores those alone.
    fn patch(&mut self, affinity: &mut impl Affinity, kept: usize, gone: usize) {
        let list = self.take_list(gone);
        self.for_each_end(list, |pairs, end, other| {
            let [short, long] = if pairs.lists[other].len <= pairs.lists[kept].len {
                [other, kept]
            } else {
                [kept, other]
            };
            let mut twin = None;
            pairs.for_each_pair(short, |_, pair, far| {
                twin = twin.or((far == long).then_some(pair))
            });
            let pair = pairs.hand_over(affinity, end, kept, twin);
            pairs.rescore(affinity, pair);
        });
    }

    /// Moves an end to `cluster`, or folds its pair into `twin`. Returns the pair that remains.
    fn hand_over(
        &mut self,
        affinity: &mut impl Affinity,
        end: usize,
        cluster: usize,
        twin: Option<usize>,
    ) -> usize {
        match twin {
            Some(twin) => {
                let is_flipped = self.owner[2 * twin + (end ^ 1) % 2] != self.owner[end ^ 1];
                affinity.combine(twin, end / 2, is_flipped);
                self.discard(end / 2);
            }
            None => self.attach(end, cluster),
        }
        twin.unwrap_or(end / 2)
    }

    /// Visits each end that is not gone, with the cluster at its other end. `visit` may move it.
    fn for_each_end(&mut self, first: u32, mut visit: impl FnMut(&mut Self, usize, usize)) {
        let mut next = first;
        while next != NONE {
            let end = next as usize;
            next = self.next[end];
            if self.owner[end] != NONE {
                visit(self, end, self.owner[end ^ 1] as usize);
            }
        }
    }

    fn for_each_pair(&mut self, cluster: usize, mut visit: impl FnMut(&mut Self, usize, usize)) {
        self.for_each_end(self.lists[cluster].first, |pairs, end, other| {
            visit(pairs, end / 2, other)
        });
    }

    fn rescore<A: Affinity>(&mut self, affinity: &mut A, pair: usize) {
        let clusters = if A::USES_CLUSTERS {
            self.sides_of(pair)
        } else {
            self.clusters_of(pair)
        };
        let score = affinity.score(pair, clusters);
        self.ranking.set(pair as u32, score);
    }

    fn attach(&mut self, end: usize, cluster: usize) {
        let list = &mut self.lists[cluster];
        self.owner[end] = cluster as u32;
        self.next[end] = replace(&mut list.first, end as u32);
        list.len += 1;
    }

    fn discard(&mut self, pair: usize) {
        self.owner[2 * pair..][..2].fill(NONE);
        self.ranking.remove(pair as u32);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;
    use std::vec;
    use std::vec::Vec;

    use rand::Rng;

    use super::*;
    use crate::ecs::Join;
    use crate::runtime::scratch::scratch_for;

    /// A pair scores the sum of its links, less a toll on the sizes that can only lower it.
    struct Sums<const TOLL: bool> {
        links: Vec<(f32, [u32; 2])>,
        sizes: Vec<f32>,
    }

    fn toll(is_due: bool, sizes: &[f32], [a, b]: [usize; 2]) -> f32 {
        if is_due {
            sizes[a] + sizes[b]
        } else {
            0.0
        }
    }

    impl<const TOLL: bool> Affinity for Sums<TOLL> {
        const USES_CLUSTERS: bool = TOLL;
        type Record = Join;

        fn score(&mut self, pair: usize, clusters: [usize; 2]) -> f32 {
            self.links[pair].0 - toll(TOLL, &self.sizes, clusters)
        }

        fn merge(&mut self, pair: usize, [kept, gone]: [usize; 2], score: f32) -> Join {
            self.sizes[kept] += self.sizes[gone];
            Join {
                anchors: self.links[pair].1,
                score,
                ..Join::default()
            }
        }

        fn combine(&mut self, kept: usize, gone: usize, _is_flipped: bool) {
            self.links[kept].0 += self.links[gone].0;
        }
    }

    const CLUSTERS: usize = 300;

    fn carve<'a>(arena: &mut Arena<'a>) -> (Pairs<'a>, PriorityQueue<'a>) {
        (
            Pairs::carve(arena, CLUSTERS, 4 * CLUSTERS),
            PriorityQueue::carve(arena, 4 * CLUSTERS),
        )
    }

    /// Two hubs touch every other cluster, so their lists are long enough to be patched.
    fn check_against_rescoring_everything<const TOLL: bool>() {
        let mut random = crate::testing::seeded(0);
        let mut scratch = scratch_for(carve);
        let (mut pairs, ranking) = carve(&mut Arena::new(&mut scratch));
        let mut links = Vec::new();
        for own in 2..CLUSTERS {
            let mut focus = pairs.focus(own, usize::MAX);
            for other in [0, 1, random.random_range(0..CLUSTERS)] {
                if focus.pair_with(other) == Some(links.len()) {
                    links.push((
                        random.random_range(0..10_000) as f32,
                        [own as u32, other as u32],
                    ));
                }
            }
        }
        let mut joins = vec![Join::default(); CLUSTERS - 1];
        let mut sums = Sums::<TOLL> {
            links: links.clone(),
            sizes: vec![1.0; CLUSTERS],
        };
        let parent = &mut [0; CLUSTERS];
        assert_eq!(
            pairs.merge_all(
                ranking,
                Groups::singletons(parent),
                &mut sums,
                &mut joins,
                &mut Runner::serial()
            ),
            Ok(CLUSTERS - 1)
        );

        let (mut cluster_of, mut sizes) = ((0..CLUSTERS).collect::<Vec<_>>(), vec![1.0; CLUSTERS]);
        for join in joins {
            let ends = |ends: [u32; 2]| {
                let [a, b] = ends.map(|end| cluster_of[end as usize]);
                [a.min(b), a.max(b)]
            };
            let mut scores = BTreeMap::new();
            for &(strength, link) in links
                .iter()
                .filter(|link| ends(link.1)[0] != ends(link.1)[1])
            {
                *scores
                    .entry(ends(link))
                    .or_insert(-toll(TOLL, &sizes, ends(link))) += strength;
            }
            let [kept, gone] = ends(join.anchors);
            assert_eq!(join.score, scores[&[kept, gone]]);
            assert!(scores.values().all(|&score| score <= join.score));
            sizes[kept] += sizes[gone];
            cluster_of
                .iter_mut()
                .filter(|cluster| **cluster == gone)
                .for_each(|cluster| *cluster = kept);
        }
    }

    #[test]
    fn always_merges_the_best_pair() {
        check_against_rescoring_everything::<false>();
        check_against_rescoring_everything::<true>();
    }
}
