use std::vec::Vec;

use super::forest::Forest;
use super::{rules, Choice};
use crate::api::config::Config;
use crate::ecs::{Join, Link, Tie};
use crate::hierarchy::{Standing, Subcluster};
use crate::model::format::Header;
use crate::model::sections::with_stored;
use crate::pipeline::plan::Plan;
use crate::runtime::scratch::as_bytes_mut;
use crate::support::little_endian::make_little_endian;

/// The joins that stay, of a chain among 1,000 points with these separations and smaller sides.
fn kept(chain: &[(f32, u32)], level: usize, change: impl FnOnce(&mut Config)) -> Vec<u32> {
    let join = |(index, &(separation, points)): (u32, &(f32, u32))| Join {
        anchors: [index, index + 1],
        sizes: [points as f32, 500.0],
        tie: Tie::new(points, Link::Ordinary),
        score: (-separation).exp(),
        ..Join::default()
    };
    let (mut joins, mut config) = (Vec::from_iter((0..).zip(chain).map(join)), Config::new());
    change(&mut config);
    let (header, mut kept): (Header, _) = (
        Plan::new(1000, 2, &config, None).unwrap().capacity,
        Vec::new(),
    );
    with_stored(&mut joins, |joins| {
        let choice = Choice {
            header: &header,
            joins,
            given_splits: 0,
            kept: level,
        };
        rules::choose(&choice, &config, &mut |anchors| kept.push(anchors[0]));
    });
    kept
}

const CHAIN: [(f32, u32); 4] = [(-5.0, 100), (0.5, 300), (-1.0, 400), (3.0, 4)];

#[test]
fn a_level_undoes_the_joins_above_it_that_have_the_size() {
    assert_eq!(kept(&CHAIN, 2, |_| {}), [0, 1]);
    assert_eq!(kept(&CHAIN, 2, |it| it.min_cluster_size = 5), [0, 1, 3]);
}

#[test]
fn a_threshold_stops_merging_for_good() {
    assert_eq!(kept(&CHAIN, 4, |it| it.threshold = Some(1.0)), [0]);
}

#[test]
fn a_count_takes_real_splits_first_and_then_the_large() {
    assert_eq!(kept(&CHAIN, 0, |it| it.clusters = 2), [0, 2, 3]);
    assert_eq!(kept(&[(3.0, 4), (-5.0, 400)], 0, |it| it.clusters = 2), [1]);
    assert_eq!(kept(&[(0.5, 4), (-1.0, 400)], 0, |it| it.clusters = 2), [0]);
}

#[test]
fn a_forest_joins_up_to_a_size_and_leaves_no_trace() {
    let subcluster = |label| Subcluster {
        label,
        standing: Standing::Spared as u32,
        size: 10.1,
        points: 1 << 28,
        ..Subcluster::default()
    };
    let mut subclusters = [0, 1, 1, 0].map(subcluster);
    let bytes = as_bytes_mut(&mut subclusters);
    make_little_endian(bytes);
    let (before, mut forest) = (bytes.to_vec(), Forest(bytes));
    forest.set_dropped(3);
    forest.part();
    for pair in [[0, 1], [1, 2], [3, 1]] {
        forest.join_up_to(pair, 25.0);
    }
    assert_eq!(Vec::from_iter(forest.sizes()), [20.2, 10.1]);
    assert_eq!((forest.find(3), forest.label(2)), ((0, 20.2), 1));
    forest.erase();
    assert_eq!(forest.0, before);
}
