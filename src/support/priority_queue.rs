//! A priority queue of small numbers whose scores can change.

use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::disjoint_sets::NONE;

plain_struct! {
    struct Entry {
        score: f32,
        item: u32,
    }
}

impl Entry {
    fn outranks(&self, other: &Self) -> bool {
        self.score > other.score || (self.score == other.score && self.item < other.item)
    }
}

/// The highest score comes first, and of equal scores the lowest item. Scores are not NaN.
#[derive(Default)]
pub(crate) struct PriorityQueue<'a> {
    /// The first `len` form a binary heap.
    heap: &'a mut [Entry],
    /// Each item's place in the heap, or `NONE`.
    places: &'a mut [u32],
    len: usize,
}

impl<'a> PriorityQueue<'a> {
    /// An empty ranking of items below `items`.
    pub fn carve(arena: &mut Arena<'a>, items: usize) -> Self {
        let places = arena.take(items);
        places.fill(NONE);
        Self {
            heap: arena.take(items),
            places,
            len: 0,
        }
    }

    /// Adds the item or changes its score.
    pub fn set(&mut self, item: u32, score: f32) {
        let mut place = self.places[item as usize] as usize;
        if place == NONE as usize {
            place = self.len;
            self.len += 1;
        }
        self.settle(place, Entry { score, item });
    }

    pub fn remove(&mut self, item: u32) {
        let place = core::mem::replace(&mut self.places[item as usize], NONE) as usize;
        if place != NONE as usize {
            self.len -= 1;
            if place < self.len {
                self.settle(place, self.heap[self.len]);
            }
        }
    }

    pub fn pop(&mut self) -> Option<(u32, f32)> {
        let top = *self.heap[..self.len].first()?;
        self.remove(top.item);
        Some((top.item, top.score))
    }

    /// Puts `entry` where it belongs, starting from the hole at `place`.
    fn settle(&mut self, mut place: usize, entry: Entry) {
        while place > 0 && entry.outranks(&self.heap[(place - 1) / 2]) {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        while 2 * place + 1 < self.len {
            let left = 2 * place + 1;
            let child = left
                + usize::from(
                    left + 1 < self.len && self.heap[left + 1].outranks(&self.heap[left]),
                );
            if !self.heap[child].outranks(&entry) {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, entry);
    }

    fn put(&mut self, place: usize, entry: Entry) {
        self.heap[place] = entry;
        self.places[entry.item as usize] = place as u32;
    }
}
