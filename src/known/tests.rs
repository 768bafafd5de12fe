//! The fast structures against naive twins.

use std::vec;
use std::vec::Vec;

use rand::Rng;

use super::*;
use crate::api::known::Known;
use crate::testing::seeded;

#[test]
fn a_union_is_refused_if_and_only_if_it_would_break_a_promise() {
    const POINTS: usize = 40;
    for seed in 0..50 {
        let mut random = seeded(seed);
        let truth: Vec<i32> = (0..POINTS).map(|_| random.random_range(0..6)).collect();
        let mut pair = || [0; 2].map(|_| random.random_range(0..POINTS));
        let (must, cannot): (Vec<_>, Vec<_>) = (0..25)
            .map(|_| pair())
            .partition(|&[a, b]| truth[a] == truth[b]);
        let labels = Vec::from_iter((0..POINTS).map(|it| if it < 5 { truth[it] } else { -1 }));
        let known = Known::new()
            .with_labels(&labels)
            .with_must_link(&must)
            .with_cannot_link(&cannot);
        let (point_of_row, mut scratch) = (Vec::from_iter(0..POINTS as u32), vec![0xA5; 1 << 14]);
        let arena = &mut Arena::new(&mut scratch);
        let told = Told::new(known, &point_of_row, (POINTS, &[]), arena).unwrap();
        let apart = &mut Apart::new(&told, arena);
        let mut groups = Groups::singletons(arena.take(POINTS)).with_veto(apart);

        let all = || (0..POINTS).flat_map(|a| (0..a).map(move |b| [a, b]));
        let are_labelled = |&[a, b]: &[usize; 2]| labels[a].min(labels[b]) >= 0;
        let (same, different): (Vec<_>, Vec<_>) = all()
            .filter(are_labelled)
            .partition(|&[a, b]| labels[a] == labels[b]);
        let united = |of: &[usize], [a, b]: [usize; 2]| {
            Vec::from_iter(of.iter().map(|&it| if it == of[b] { of[a] } else { it }))
        };
        let promised = must.iter().chain(&same);
        let mut cluster_of = promised.fold(Vec::from_iter(0..POINTS), |of, &it| united(&of, it));
        for [a, b] in (0..100).map(|_| pair()) {
            let after = united(&cluster_of, [a, b]);
            let is_allowed = cannot
                .iter()
                .chain(&different)
                .all(|&[a, b]| after[a] != after[b]);
            assert_eq!(groups.hold(a as u32, b as u32), is_allowed);
            if is_allowed {
                cluster_of = after;
            }
        }
    }
}

#[test]
fn points_meet_at_the_first_cut_that_has_them_together() {
    const LEAVES: usize = 60;
    let mut random = seeded(0);
    let mut joins: Vec<_> = (1..LEAVES as u32)
        .map(|leaf| Join {
            anchors: [leaf, random.random_range(0..leaf)],
            ..Join::default()
        })
        .collect();
    rand::seq::SliceRandom::shuffle(&mut joins[..], &mut random);
    let mut scratch = vec![0xA5; 1 << 14];
    let mut tree = Untaught::carve(&mut Arena::new(&mut scratch), LEAVES, LEAVES);
    let leaves = Vec::from_iter(0..LEAVES as u32);
    tree.copy(
        &leaves,
        &[1.0; LEAVES],
        &[Subcluster::default(); LEAVES],
        &joins,
    );
    let mut parent = [0; LEAVES];
    let mut sets = DisjointSets::singletons(&mut parent);
    for (kept, join) in (1..).zip(&joins) {
        sets.join(join.anchors[0], join.anchors[1]);
        for (a, b) in leaves.iter().flat_map(|&a| (0..a).map(move |b| (a, b))) {
            let are_together = sets.root(a) == sets.root(b);
            assert_eq!(tree.meeting([a as usize, b as usize]) <= kept, are_together);
            assert_eq!(tree.root(a, kept) == tree.root(b, kept), are_together);
        }
    }
}
