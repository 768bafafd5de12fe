//! A priority queue with rounded costs, whose calls take constant time.

use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::NONE;

/// Items on the lowest rung come first, and of those the one that was put there last.
pub(super) struct Ladder<'a> {
    /// The first item on each rung.
    firsts: &'a mut [u32],
    /// The item after each on its rung. Before `start`, its cost.
    nexts: &'a mut [u32],
    /// The rungs below this are empty, and stay so.
    rung: usize,
    lowest_cost: u32,
    /// The costs on a rung differ only in this many low bits.
    shift: u32,
}

impl<'a> Ladder<'a> {
    pub fn carve(arena: &mut Arena<'a>, items: usize) -> Self {
        Self {
            firsts: arena.take(items.next_power_of_two() / 2),
            nexts: arena.take(items),
            rung: 0,
            lowest_cost: 0,
            shift: 0,
        }
    }

    /// Gives an item its first cost, or `NONE` to leave it out. Every item needs one.
    pub fn offer(&mut self, item: usize, cost: u32) {
        self.nexts[item] = cost;
    }

    /// Spreads the rungs over the costs that were offered.
    pub fn start(&mut self) {
        let costs = self.nexts.iter().filter(|&&cost| cost != NONE);
        let (low, high) = costs.fold((NONE, 0), |(low, high), &cost| {
            (low.min(cost), high.max(cost))
        });
        let bits = u32::BITS - high.saturating_sub(low).leading_zeros();
        (self.lowest_cost, self.shift) = (low, bits.saturating_sub(self.firsts.len().ilog2()));
        self.firsts.fill(NONE);
        for item in 0..self.nexts.len() {
            if self.nexts[item] != NONE {
                self.push(item, self.nexts[item]);
            }
        }
    }

    fn rung_of(&self, cost: u32) -> usize {
        let rung = (cost.saturating_sub(self.lowest_cost) >> self.shift) as usize;
        rung.max(self.rung).min(self.firsts.len() - 1)
    }

    /// Whether no item is cheaper than this, but for rounding.
    pub fn is_due(&self, cost: u32) -> bool {
        self.rung_of(cost) == self.rung
    }

    /// The item is not on the ladder.
    pub fn push(&mut self, item: usize, cost: u32) {
        let first = &mut self.firsts[self.rung_of(cost)];
        self.nexts[item] = core::mem::replace(first, item as u32);
    }

    pub fn pop(&mut self) -> Option<usize> {
        self.rung += self.firsts[self.rung..]
            .iter()
            .position(|&first| first != NONE)?;
        let item = self.firsts[self.rung] as usize;
        self.firsts[self.rung] = self.nexts[item];
        Some(item)
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use std::vec::Vec;

    use super::*;
    use crate::runtime::scratch::scratch_for;

    #[test]
    fn agrees_with_a_list_that_is_searched() {
        let mut random = crate::testing::seeded(1);
        for (items, span) in [(129, 1), (200, 90), (256, 100_000), (300, 1 << 31)] {
            let mut scratch = scratch_for(|arena| Ladder::carve(arena, items));
            let mut ladder = Ladder::carve(&mut Arena::new(&mut scratch), items);
            let mut list: Vec<(usize, u32)> = Vec::new();
            for item in 0..items {
                let cost = 1000 + random.random_range(0..span);
                ladder.offer(item, if item % 7 == 0 { NONE } else { cost });
                list.extend((item % 7 != 0).then_some((item, cost)));
            }
            ladder.start();
            let (lowest, shift) = (ladder.lowest_cost, ladder.shift);
            assert!(1 << shift <= (4 * span as usize / items).max(1));
            let (top, mut reached) = (items.next_power_of_two() as u32 / 2 - 1, 0);
            let rung = |cost: u32| (cost.saturating_sub(lowest) >> shift).min(top);
            while let Some(at) = (0..list.len())
                .rev()
                .min_by_key(|&at| rung(list[at].1).max(reached))
            {
                let (item, cost) = list.remove(at);
                reached = reached.max(rung(cost));
                assert_eq!(ladder.pop(), Some(item));
                if random.random_bool(0.5) {
                    let cost = random.random_range(0..1000 + span + span / 2);
                    assert_eq!(ladder.is_due(cost), rung(cost) <= reached);
                    ladder.push(item, cost);
                    list.push((item, cost));
                }
            }
            assert_eq!(ladder.pop(), None);
        }
    }
}
