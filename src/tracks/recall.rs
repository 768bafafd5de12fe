//! Gives the clusters of a new model the remembered ids.
//!
//! 1. While half of an id's marked rows are still in the data, it is wherever most of them are. A
//!    cluster with several ids shows the one that it had, and the others wait.
//! 2. Otherwise merged ids move along with their cluster. When that parts, each takes the nearest part.
//! 3. A cluster without an id takes that of a hidden one, if its centre is within its width plus
//!    `max_move` of that one's path.

use super::centres::Centres;
use super::marks::Marks;
use super::matching::{Frames, Matching};
use super::memory::{from_words, to_words, Trace, TrackMemory};
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::disjoint_sets::NONE;
use crate::support::sort::sort_by;

/// An id that has merged into another is remembered for this many times the patience.
const MERGED_PATIENCE: u32 = 10;
/// The host of a hidden id.
const NOBODY: u64 = u64::MAX;

plain_struct! {
    /// Where a trace is. Any of these may be `NONE`.
    struct Place {
        /// Its clusters in the previous model and in the new one.
        old: u32,
        new: u32,
        /// 1 if its own rows show where it is.
        is_marked: u32,
        /// 1 if no cluster has most of them. It may go on in a part of its cluster, but never comes back.
        is_scattered: u32,
        /// The free cluster that is nearest to its path, and how near.
        wanted: u32,
        squared_miss: f32,
    }
}

plain_struct! {
    struct Old {
        /// The trace with its id.
        own: u32,
        /// The traces that it holds, and their points.
        residents: u32,
        points: f32,
        /// The new cluster that continues it, or else that it has merged into, or `NONE`.
        successor: u32,
    }
}

plain_struct! {
    struct New {
        /// The previous cluster that it is a part of, or `NONE`.
        source: u32,
        /// The trace whose id it takes, or `NONE`.
        trace: u32,
    }
}

pub(super) struct Recall<'a> {
    /// The stored ones, and then those of the previous clusters that had none.
    traces: &'a mut [Trace],
    places: &'a mut [Place],
    old: &'a mut [Old],
    new: &'a mut [New],
    /// Room for an index of each trace.
    order: &'a mut [u32],
    marks: Marks<'a>,
    centres: Centres<'a>,
}

fn shorten<T>(values: &mut &mut [T], len: usize) {
    *values = &mut core::mem::take(values)[..len];
}

impl<'a> Recall<'a> {
    /// Neither the memory nor either model has more than `ids`.
    pub fn carve(arena: &mut Arena<'a>, rows: usize, ids: usize, axes: usize) -> Self {
        let traces = ids.saturating_mul(2);
        Self {
            traces: arena.take(traces),
            places: arena.take(traces),
            old: arena.take(ids),
            new: arena.take(ids),
            order: arena.take(traces),
            marks: Marks::carve(arena, rows, ids),
            centres: Centres::carve(arena, traces, ids, axes),
        }
    }

    pub fn run<B: AsRef<[u8]> + AsMut<[u8]>>(
        &mut self,
        frames: &Frames<'_>,
        matching: &mut Matching<'_>,
        old_ids: &[u64],
        (memory, stored): (&TrackMemory<B>, usize),
    ) {
        self.marks.list_rows(frames.model, frames.points);
        matching.run(frames, &mut |stayer| self.marks.note(frames.points, stayer));
        self.traces.fill(Trace::default());
        self.centres.motions.fill(0.0);
        memory.load(frames.axes(), self.traces, self.centres.motions);
        self.find_hosts(old_ids, stored);
        self.link(matching, frames.model.header.clusters);
        self.catch_up(frames, matching);
        self.locate_by_marks();
        self.locate_by_hosts(frames);
        self.claim(matching);
        self.bring_back(frames, matching);
    }

    /// The remembered id of a new cluster.
    pub fn id_of(&self, cluster: usize) -> Option<i64> {
        let trace = self.traces.get(self.new[cluster].trace as usize)?;
        Some(from_words(trace.id) as i64)
    }

    fn find_hosts(&mut self, old_ids: &[u64], mut count: usize) {
        shorten(&mut self.old, old_ids.len());
        self.old.fill(Old {
            own: NONE,
            successor: NONE,
            ..Old::default()
        });
        let labels = &mut self.order[..old_ids.len()];
        (0..).zip(&mut *labels).for_each(|(label, it)| *it = label);
        sort_by(labels, |&a, &b| old_ids[a as usize] < old_ids[b as usize]);
        let label_of = |id| {
            let found = labels.binary_search_by_key(&from_words(id), |&it| old_ids[it as usize]);
            found.ok().map(|index| labels[index])
        };
        for (index, trace) in self.traces[..count].iter().enumerate() {
            if let Some(label) = label_of(trace.id) {
                self.old[label as usize].own = index as u32;
            }
            self.places[index].old = label_of(trace.id).or(label_of(trace.host)).unwrap_or(NONE);
        }
        for (label, old) in self.old.iter_mut().enumerate() {
            if old.own == NONE {
                (self.traces[count].id, old.own) = (to_words(old_ids[label]), count as u32);
                (self.places[count].old, count) = (label as u32, count + 1);
            }
        }
        shorten(&mut self.traces, count);
        shorten(&mut self.places, count);
    }

    fn link(&mut self, matching: &Matching<'_>, clusters: usize) {
        shorten(&mut self.new, clusters);
        self.new.fill(New {
            source: NONE,
            trace: NONE,
        });
        for (new, old) in matching.overlaps() {
            if self.new[new].source == NONE {
                self.new[new].source = old as u32;
            }
            if self.old[old].successor == NONE || matching.predecessor(new) == Some(old) {
                self.old[old].successor = new as u32;
            }
        }
    }

    /// Brings the traces that the previous model holds up to date with it.
    fn catch_up(&mut self, frames: &Frames<'_>, matching: &Matching<'_>) {
        self.centres.measure(
            [frames.previous, frames.model],
            |old| matching.old[old].points,
            |new| matching.new[new].points,
        );
        let weight = |trace: &Trace| trace.points.max(1) as f32;
        for (trace, place) in self.traces.iter().zip(&*self.places) {
            if let Some(old) = self.old.get_mut(place.old as usize) {
                (old.residents, old.points) = (old.residents + 1, old.points + weight(trace));
            }
        }
        let hosts = self.places.iter().map(|it| it.old as usize).enumerate();
        let hosts = hosts.filter(|&(_, old)| old < self.old.len());
        for (index, old) in hosts.clone() {
            let share = f64::from(weight(&self.traces[index])) / f64::from(self.old[old].points);
            self.centres.add_resident(index, old, share);
        }
        for (index, old) in hosts {
            let trace = &mut self.traces[index];
            self.centres.move_with(index, trace, old);
            if self.old[old].residents == 1 {
                trace.points = matching.old[old].points;
                trace.width = frames.width_in_units(&matching.old[old]) as f32;
            }
        }
    }

    fn locate_by_marks(&mut self) {
        for index in 0..self.places.len() {
            self.find_rows(index);
            // On a grid, another object could later come to have the rows that this one has left.
            if self.places[index].new == NONE && self.places[index].old != NONE {
                let trace = &mut self.traces[index];
                let goes_on = self.old[self.places[index].old as usize].successor != NONE;
                trace.mark_count *= u32::from(!goes_on);
            }
        }
        // The rows of a merged cluster have not all earned its id.
        self.marks.renew(self.traces, |old| {
            let Old { own, residents, .. } = self.old[old];
            let is_lost = self.places[own as usize].new == NONE && self.old[old].successor != NONE;
            (residents == 1 && is_lost).then_some(own as usize)
        });
        for index in 0..self.places.len() {
            if self.places[index].new == NONE {
                self.find_rows(index);
            }
        }
    }

    fn find_rows(&mut self, index: usize) {
        let (trace, place) = (&mut self.traces[index], &mut self.places[index]);
        let (old, marks) = (self.old.get(place.old as usize), trace.mark_count);
        place.new = (self.marks).locate(trace, old.map_or(NONE, |it| it.successor));
        place.is_marked = u32::from(place.new != NONE);
        place.is_scattered = u32::from(trace.mark_count < marks);
    }

    fn had_own_cluster(&self, index: usize) -> bool {
        let old = self.old.get(self.places[index].old as usize);
        old.is_some_and(|old| old.own as usize == index)
    }

    /// A trace goes where its cluster goes. If that held several and parts, each takes the nearest part.
    fn locate_by_hosts(&mut self, frames: &Frames<'_>) {
        for (index, place) in self.places.iter_mut().enumerate() {
            let (Some(old), NONE) = (self.old.get(place.old as usize), place.new) else {
                continue;
            };
            place.new = old.successor;
            if old.residents > 1 && old.successor != NONE {
                self.centres.aim(index, 0, frames.model.space());
                let is_part =
                    |&new: &u32| self.new[new as usize].source == place.old || new == old.successor;
                let miss = |new: &u32| self.centres.squared_miss(*new as usize);
                let parts = (0..self.new.len() as u32).filter(is_part);
                place.new = (parts.min_by(|a, b| miss(a).total_cmp(&miss(b)))).unwrap_or(NONE);
            }
        }
    }

    /// A cluster that holds several ids keeps the one that it had, or else that of the most points.
    fn claim(&mut self, matching: &Matching<'_>) {
        for (index, place) in (0..).zip(&*self.places) {
            let may_claim = place.is_scattered == 0 || self.had_own_cluster(index as usize);
            let (Some(new), true) = (self.new.get_mut(place.new as usize), may_claim) else {
                continue;
            };
            let had = (matching.predecessor(place.new as usize)).map(|old| self.old[old].own);
            let rank = |index: u32| (Some(index) == had, self.traces[index as usize].points);
            if new.trace == NONE || rank(index) > rank(new.trace) {
                new.trace = index;
            }
        }
    }

    fn has_own_cluster(&self, index: usize) -> bool {
        let new = self.new.get(self.places[index].new as usize);
        new.is_some_and(|new| new.trace as usize == index)
    }

    /// Offers the clusters that have no id to the ids that the previous model lacked, nearest first.
    fn bring_back(&mut self, frames: &Frames<'_>, matching: &Matching<'_>) {
        let (space, mut count) = (frames.model.space(), 0);
        let [given, least] = [frames.max_move, frames.model.join_distance()];
        let [given, least, unit] = [given, least, 1.0].map(|it| space.length_of(it));
        for index in 0..self.places.len() {
            let (trace, place) = (&self.traces[index], self.places[index]);
            if self.had_own_cluster(index) || place.is_marked == 1 || self.has_own_cluster(index) {
                continue;
            }
            self.centres.aim(index, trace.age.saturating_add(1), space);
            let free = (0..self.new.len()).filter(|&new| self.new[new].trace == NONE);
            let near = free.filter_map(|new| {
                let width = frames
                    .width_in_units(&matching.new[new])
                    .min(trace.width.into());
                let (reach, miss) = (
                    given + least.max(width * unit),
                    self.centres.squared_miss(new),
                );
                (miss <= reach * reach).then_some((new as u32, miss as f32))
            });
            if let Some(best) = near.min_by(|a, b| a.1.total_cmp(&b.1)) {
                (self.places[index].wanted, self.places[index].squared_miss) = best;
                (self.order[count], count) = (index as u32, count + 1);
            }
        }
        let key = |&index: &u32| (self.places[index as usize].squared_miss, index);
        sort_by(&mut self.order[..count], |a, b| key(a) < key(b));
        for &index in &self.order[..count] {
            let place = &mut self.places[index as usize];
            if self.new[place.wanted as usize].trace == NONE {
                (self.new[place.wanted as usize].trace, place.new) = (index, place.wanted);
            }
        }
    }

    /// Ages the traces, and stores those that are worth it. `ids` are those of the new clusters.
    pub fn remember<B: AsRef<[u8]> + AsMut<[u8]>>(
        &mut self,
        ids: &[i64],
        axes: usize,
        memory: &mut TrackMemory<B>,
    ) {
        let mut count = 0;
        for index in 0..self.places.len() {
            let (place, has_own) = (self.places[index], self.has_own_cluster(index));
            let (trace, host) = (&mut self.traces[index], ids.get(place.new as usize));
            trace.host = to_words(host.map_or(NOBODY, |&id| id as u64));
            trace.age = trace.age.saturating_add(1);
            trace.missed = match has_own || place.is_marked == 1 {
                true => 0,
                false => trace.missed.saturating_add(1),
            };
            let is_kept = match host {
                _ if place.is_scattered == 1 => has_own,
                Some(_) => trace.missed <= memory.patience.saturating_mul(MERGED_PATIENCE),
                None => trace.age <= memory.patience,
            };
            (self.order[count], count) = (index as u32, count + usize::from(is_kept));
        }
        let trace = |index: u32| &self.traces[index as usize];
        let urgency = |it: &Trace| (it.missed, it.host != it.id, from_words(it.id));
        let kept = &mut self.order[..count];
        sort_by(kept, |&a, &b| urgency(trace(a)) < urgency(trace(b)));
        let kept = &mut kept[..count.min(memory.capacity(axes))];
        sort_by(kept, |&a, &b| {
            from_words(trace(a).id) < from_words(trace(b).id)
        });
        memory.store(axes, kept, self.traces, self.centres.motions);
    }
}
