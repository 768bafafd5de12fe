//! The points of each group, side by side.

use crate::runtime::scratch::Arena;

pub(super) struct Members<'a> {
    pub points: &'a mut [u32],
    /// Where each group's points end. They start where those of the group before end.
    pub ends: &'a mut [u32],
}

impl<'a> Members<'a> {
    pub fn carve(arena: &mut Arena<'a>, points: usize, groups: usize) -> Self {
        Self {
            points: arena.take(points),
            ends: arena.take(groups),
        }
    }

    pub fn of(&self, group: usize) -> &[u32] {
        let start = group.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.points[start as usize..self.ends[group] as usize]
    }

    /// A counting sort of the points that `is_listed` accepts.
    pub fn list(&mut self, group_of: &[u32], groups: usize, is_listed: impl Fn(usize) -> bool) {
        let ends = &mut self.ends[..groups];
        ends.fill(0);
        for (point, &group) in group_of.iter().enumerate() {
            ends[group as usize] += u32::from(is_listed(point));
        }
        let mut start = 0;
        for end in ends.iter_mut() {
            start += core::mem::replace(end, start);
        }
        for (point, &group) in group_of.iter().enumerate() {
            if is_listed(point) {
                let end = &mut ends[group as usize];
                self.points[*end as usize] = point as u32;
                *end += 1;
            }
        }
    }
}
