//! The pairs of rows whose answer would change the most.
//!
//! Each join is a doubt. Its answer may say which level is meant, and it mends that join if it is wrong.
//! Only barred joins lie between rows that must stay apart, and promised rows share a sub-cluster, so no
//! answer about another join follows from what was told.

use crate::api::error::{ensure, ErrorKind, Result};
use crate::ecs::{Join, Link};
use crate::known::belief;
use crate::lanes::{greater, lesser};
use crate::model::format::Section;
use crate::model::Model;
use crate::runtime::scratch::{plain_struct, Arena, ALIGNMENT};
use crate::support::disjoint_sets::{DisjointSets, NONE};
use crate::support::little_endian::u32s;
use crate::support::maths::ln;

/// An answer about one join also settles this share of what all the joins in doubt have at stake.
const SHARED: f32 = 0.1;
/// The chance that a join at the height of the cut is wrong, whichever level is right...
const WRONG: f32 = 0.25;
/// ...which halves at this distance in height.
const REACH: f32 = 3.0;
/// Heights are held to this, since a join without an edge has no finite one.
const HIGHEST: f32 = 30.0;

plain_struct! {
    /// A group of sub-clusters, by its root.
    struct Side {
        size: f32,
        /// A typical row, and its point.
        row: u32,
        point: u32,
    }
}

plain_struct! {
    struct Doubt {
        /// `NONE` if there is nothing to ask.
        rows: [u32; 2],
        /// The pairs of rows that the join decides, as a share of all.
        pairs: f32,
        /// The same for the two clusters of those rows, times the chance that the join is wrong.
        own_gain: f32,
        /// How far the chance that it is kept lies from certainty, and from that of any question so far.
        openness: f32,
    }
}

struct Buffers<'a> {
    parent: &'a mut [u32],
    sides: &'a mut [Side],
    /// By label.
    clusters: &'a mut [Side],
    kept_chance: &'a mut [f32],
    doubts: &'a mut [Doubt],
}

impl<'a> Buffers<'a> {
    fn carve(arena: &mut Arena<'a>, subclusters: usize) -> Self {
        Self {
            parent: arena.take(subclusters),
            sides: arena.take(subclusters),
            clusters: arena.take(subclusters),
            kept_chance: arena.take(subclusters),
            doubts: arena.take(subclusters.saturating_sub(1)),
        }
    }
}

/// The bytes of scratch that [`Model::questions`] needs. It is at most 52 × `subclusters` + 64.
pub fn question_scratch_size(subclusters: usize) -> Result<usize> {
    let size =
        Arena::measure(|arena| Buffers::carve(arena, subclusters)).saturating_add(ALIGNMENT - 1);
    ensure(size <= isize::MAX as usize, ErrorKind::SizeOverflow).map(|()| size)
}

impl<B: AsRef<[u8]>> Model<B> {
    /// Writes the pairs of rows most worth asking "do these belong together?" of, best first, and returns
    /// their number. Give the answers to a new fit as [`Known`](crate::Known) pairs.
    ///
    /// The rows are typical ones, each pair is about another doubt, and no answer follows from what the
    /// model was told. `scratch` has the [`question_scratch_size`] of the model's sub-clusters.
    pub fn questions(&self, pairs: &mut [[usize; 2]], scratch: &mut [u8]) -> Result<usize> {
        ensure(cfg!(feature = "known"), ErrorKind::NotBuilt)?;
        self.require_hierarchy()?;
        let leaves = self.header.subclusters;
        ensure(
            scratch.len() >= question_scratch_size(leaves)?,
            ErrorKind::ScratchTooSmall,
        )?;
        let it = &mut Buffers::carve(&mut Arena::new(scratch), leaves);
        self.weigh_joins(it.kept_chance);
        self.describe_doubts(it);
        let stake: f32 = it.doubts.iter().map(|it| it.openness * it.pairs).sum();
        for (count, pair) in pairs.iter_mut().enumerate() {
            let gain =
                |doubt: &Doubt| doubt.openness * (doubt.pairs + SHARED * stake) + doubt.own_gain;
            let open = it
                .doubts
                .iter()
                .enumerate()
                .filter(|it| it.1.rows[0] != NONE);
            let Some((best, _)) = open.max_by(|a, b| gain(a.1).total_cmp(&gain(b.1))) else {
                return Ok(count);
            };
            *pair =
                core::mem::replace(&mut it.doubts[best].rows, [NONE; 2]).map(|row| row as usize);
            for (doubt, chance) in it.doubts.iter_mut().zip(&*it.kept_chance) {
                doubt.openness = lesser(doubt.openness, (chance - it.kept_chance[best]).abs());
            }
        }
        Ok(pairs.len())
    }

    fn is_kept(&self, join: &Join) -> bool {
        let [a, b] = join
            .anchors
            .map(|anchor| self.subcluster(anchor as usize).label);
        a == b
    }

    fn first_undone(&self) -> usize {
        self.joins().take_while(|join| self.is_kept(join)).count()
    }

    fn weigh_joins(&self, kept_chance: &mut [f32]) {
        if self.header.is_taught && self.header.has_levels() {
            (kept_chance.iter_mut().zip(self.lessons()))
                .for_each(|(to, from)| *to = from.kept_chance);
            return;
        }
        kept_chance.fill(0.0);
        belief::weigh(kept_chance, self.first_undone(), self.stored_levels());
        belief::to_joins(kept_chance);
    }

    /// Each sub-cluster's size, and its row with the least spacing that is not noise.
    fn describe_leaves(&self, sides: &mut [Side]) {
        let table = self.point_table();
        let all: f32 = (0..sides.len())
            .map(|leaf| self.subcluster(leaf).size)
            .sum();
        for (leaf, side) in sides.iter_mut().enumerate() {
            *side = Side {
                size: self.subcluster(leaf).size / all,
                row: NONE,
                point: NONE,
            };
        }
        for (row, point) in (0..).zip(u32s(self.section(Section::PointOfRow))) {
            if point != NONE && !table.is_noise(point as usize) {
                let side = &mut sides[table.subcluster(point as usize)];
                if self.is_more_typical(point, side.point) {
                    (side.row, side.point) = (row, point);
                }
            }
        }
    }

    /// Any point is more so than `NONE`.
    fn is_more_typical(&self, point: u32, other: u32) -> bool {
        let rank = |point: u32| (self.point_table().spacing(point as usize), point);
        point != NONE && (other == NONE || rank(point) < rank(other))
    }

    /// A join that is kept asks about its two sides, and one that is undone about the clusters it links.
    fn describe_doubts(&self, it: &mut Buffers<'_>) {
        self.describe_leaves(it.sides);
        let label = |leaf: u32| self.subcluster(leaf as usize).label as usize;
        let height = |join: &Join| lesser(greater(-ln(join.score), -HIGHEST), HIGHEST);
        let below = self.joins().take(self.first_undone() + 1);
        let cut_height = below.map(|join| height(&join)).fold(-HIGHEST, greater);
        let mut sets = DisjointSets::singletons(it.parent);
        for are_kept in [true, false] {
            let mut highest = -HIGHEST;
            for (index, join) in self.joins().enumerate() {
                highest = greater(highest, height(&join));
                if self.is_kept(&join) != are_kept {
                    continue;
                }
                let roots = join.anchors.map(|anchor| sets.root(anchor) as usize);
                let [a, b] = roots.map(|root| it.sides[root]);
                let cluster = |leaf| it.clusters.get(label(leaf)).copied();
                let asked = match (are_kept, join.anchors.map(cluster)) {
                    (false, [Some(first), Some(second)]) => [first, second],
                    _ => [a, b],
                };
                let (rows, chance) = (asked.map(|side| side.row), it.kept_chance[index]);
                let (is_open, offset) = (
                    join.tie.link() != Link::Barred,
                    (highest - cut_height) / REACH,
                );
                it.doubts[index] = Doubt {
                    rows: if is_open && !rows.contains(&NONE) && rows[0] != rows[1] {
                        rows
                    } else {
                        [NONE; 2]
                    },
                    pairs: a.size * b.size,
                    own_gain: asked[0].size * asked[1].size * WRONG / (1.0 + offset * offset),
                    openness: f32::from(is_open) * lesser(chance, 1.0 - chance),
                };
                // The larger side's row stands for both, unless they are parts of one untaught sub-cluster.
                let takes_second = match join.score == f32::MAX || a.row.max(b.row) == NONE {
                    true => self.is_more_typical(b.point, a.point),
                    false => b.size > a.size,
                };
                if is_open && sets.join(join.anchors[0], join.anchors[1]) {
                    it.sides[roots[0].min(roots[1])] = Side {
                        size: a.size + b.size,
                        ..[a, b][usize::from(takes_second)]
                    };
                }
            }
            for leaf in (0..it.sides.len() as u32).filter(|_| are_kept) {
                if let Some(cluster) = it.clusters.get_mut(label(leaf)) {
                    *cluster = it.sides[sets.root(leaf) as usize];
                }
            }
        }
    }
}
