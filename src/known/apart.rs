//! Keeps groups of points from uniting where that would break a cannot-link or mix two labels.

use super::told::Told;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::disjoint_sets::{DisjointSets, NONE};
use crate::support::groups::Veto;

plain_struct! {
    /// The told groups that have come to share a cluster.
    struct Party {
        /// Or `NONE`.
        label: u32,
        /// The ends of its cannot-links form a ring. This is one of them, if it has any.
        end: u32,
        ends: u32,
    }
}

pub(crate) struct Apart<'a> {
    /// For the root of each group of points, a told group that it holds, or `NONE`.
    tags: &'a mut [u32],
    /// Of the told groups.
    sets: DisjointSets<'a>,
    /// By root.
    parties: &'a mut [Party],
    /// The told group at each end of each cannot-link. A link's two ends lie side by side.
    ends: &'a mut [u32],
    next: &'a mut [u32],
}

impl<'a> Apart<'a> {
    pub fn carve(arena: &mut Arena<'a>, points: usize, groups: usize, links: usize) -> Self {
        Self {
            tags: arena.take(points),
            sets: DisjointSets::singletons(arena.take(groups)),
            parties: arena.take(groups),
            ends: arena.take_table(links, 2),
            next: arena.take_table(links, 2),
        }
    }

    /// For points that are each a group of their own.
    pub fn new(told: &Told<'_>, arena: &mut Arena<'a>) -> Self {
        let links = told.known.cannot_link;
        let mut apart = Self::carve(arena, told.group_of.len(), told.groups.len(), links.len());
        apart.tags.copy_from_slice(told.group_of);
        for (party, group) in apart.parties.iter_mut().zip(told.groups) {
            *party = Party {
                label: group.label,
                end: NONE,
                ends: 0,
            };
        }
        let points = links.iter().flat_map(|&rows| told.points_of(rows));
        for (end, point) in (0..).zip(points) {
            let group = told.group_of[point];
            (apart.ends[end as usize], apart.next[end as usize]) = (group, end);
            apart.add(
                group,
                Party {
                    label: NONE,
                    end,
                    ends: 1,
                },
            );
        }
        apart
    }

    fn add(&mut self, root: u32, other: Party) {
        let party = &mut self.parties[root as usize];
        if party.ends > 0 && other.ends > 0 {
            self.next.swap(party.end as usize, other.end as usize);
        }
        (party.label, party.end) = (party.label.min(other.label), party.end.min(other.end));
        party.ends += other.ends;
    }

    /// The roots of both sides' parties, if both have one and they differ.
    fn parties_of(&mut self, roots: [u32; 2]) -> Option<[u32; 2]> {
        let tags = roots.map(|root| self.tags[root as usize]);
        let [a, b] = (!tags.contains(&NONE)).then(|| tags.map(|tag| self.sets.root(tag)))?;
        (a != b).then_some([a, b])
    }
}

impl Veto for Apart<'_> {
    fn refuses(&mut self, roots: [u32; 2]) -> bool {
        let Some(mut sides) = self.parties_of(roots) else {
            return false;
        };
        if self.parties[sides[1] as usize].ends < self.parties[sides[0] as usize].ends {
            sides.reverse();
        }
        let [fewer, more] = sides.map(|side| self.parties[side as usize]);
        let mut end = fewer.end as usize;
        // All rows with one label are one told group, so two parties never have the same.
        fewer.label.max(more.label) != NONE
            || (0..fewer.ends).any(|_| {
                end = self.next[end] as usize;
                self.sets.root(self.ends[end ^ 1]) == sides[1]
            })
    }

    fn note_union(&mut self, roots: [u32; 2]) {
        if let Some([a, b]) = self.parties_of(roots) {
            self.sets.join(a, b);
            self.add(a.min(b), self.parties[a.max(b) as usize]);
        }
        let [a, b] = roots.map(|root| root as usize);
        self.tags[a.min(b)] = self.tags[a].min(self.tags[b]);
    }
}
