//! The nearest-neighbour chain. Two groups that are each other's nearest can merge at once, since a merge
//! of others never brings a group nearer than the nearer of its parts was.

use crate::api::error::Result;
use crate::runtime::{hooks::Runner, scratch::Arena};
use crate::support::disjoint_sets::NONE;

/// Groups go by their lowest members.
pub(super) trait Linkage {
    /// The nearest other group and the mean between the two, unless it is not known which that is.
    /// `before` is a group to consider in any case, or `NONE`. It wins a tie.
    fn nearest(&mut self, group: u32, before: u32) -> Option<(u32, f32)>;

    /// Whether a merge at this mean may go ahead although one side knew of no nearest.
    fn is_sure(&self, mean: f32) -> bool;

    fn merge(&mut self, kept: u32, gone: u32, mean: f32);
}

const OPEN: u8 = 0;
const IN_CHAIN: u8 = 1;
const WAITING: u8 = 2;
const GONE: u8 = 3;

pub(super) struct Chain<'a> {
    links: &'a mut [u32],
    states: &'a mut [u8],
}

impl<'a> Chain<'a> {
    pub fn carve(arena: &mut Arena<'a>, groups: usize) -> Self {
        Self {
            links: arena.take(groups),
            states: arena.take(groups),
        }
    }

    /// Merges until every group that is left waits. `done` and `all` are the merges, for progress.
    pub fn run(
        &mut self,
        linkage: &mut dyn Linkage,
        groups: usize,
        runner: &mut Runner<'_>,
        [mut done, all]: [usize; 2],
    ) -> Result<()> {
        let (links, states) = (&mut *self.links, &mut self.states[..groups]);
        states.fill(OPEN);
        let (mut start, mut len) = (0, 0);
        while start < groups {
            if len == 0 {
                match states[start] {
                    OPEN => (links[0], states[start], len) = (start as u32, IN_CHAIN, 1),
                    _ => start += 1,
                }
                continue;
            }
            let last = links[len - 1];
            let before = len.checked_sub(2).map_or(NONE, |it| links[it]);
            let is_free = |linkage: &dyn Linkage, (other, mean): (u32, f32)| {
                states[other as usize] != WAITING || linkage.is_sure(mean)
            };
            match (linkage.nearest(last, before)).filter(|&it| is_free(linkage, it)) {
                None => (states[last as usize], len) = (WAITING, len - 1),
                // Unless a list has missed a neighbour, it is the one before.
                Some((other, mean)) if states[other as usize] == IN_CHAIN => {
                    while states[other as usize] == IN_CHAIN {
                        len -= 1;
                        states[links[len] as usize] = OPEN;
                    }
                    states[last.max(other) as usize] = GONE;
                    linkage.merge(last.min(other), last.max(other), mean);
                    done += 1;
                    runner.tick(done, all, 6)?;
                }
                Some((other, _)) => {
                    (links[len], states[other as usize], len) = (other, IN_CHAIN, len + 1);
                }
            }
        }
        Ok(())
    }
}
