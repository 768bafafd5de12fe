//! Keeps near copies from being gathered into one point against a promise.

use super::{apart::Apart, told::Told};
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::NONE;
use crate::support::groups::Groups;

fn carve<'a>(arena: &mut Arena<'a>, points: usize) -> [&'a mut [u32]; 3] {
    core::array::from_fn(|_| arena.take(points))
}

/// Beside `promises_size`.
pub(crate) fn scratch_size(points: usize) -> usize {
    Arena::measure(|arena| carve(arena, points))
}

/// Gives their own places back to the told points of each group that holds a conflict, so that prediction
/// tells them apart too. `frees_all` does so in every group. `place_of` is numbered by first points.
pub(crate) fn free_told_points(
    told: &Told<'_>,
    place_of: &mut [u32],
    frees_all: bool,
    mut arena: Arena<'_>,
) {
    let [parent, first, is_contested] = carve(&mut arena, place_of.len());
    let apart = &mut Apart::new(told, &mut arena);
    let mut trial = Groups::singletons(parent).with_veto(apart);
    let is_told = |point: u32| told.group_of[point as usize] != NONE;
    first.fill(NONE);
    is_contested.fill(frees_all.into());
    for (point, &place) in (0..).zip(&*place_of).filter(|it| is_told(it.0)) {
        let first = &mut first[place as usize];
        *first = (*first).min(point);
        is_contested[place as usize] |= u32::from(!trial.hold(*first, point));
    }
    let (number_of, mut count) = (first, 0);
    number_of.fill(NONE);
    for (point, place) in (0..).zip(place_of) {
        let mut own = NONE;
        let number = match is_told(point) && is_contested[*place as usize] == 1 {
            true => &mut own,
            false => &mut number_of[*place as usize],
        };
        if *number == NONE {
            (*number, count) = (count, count + 1);
        }
        *place = *number;
    }
}
