use std::vec;
use std::vec::Vec;

use super::*;
use crate::api::config::Config;
use crate::cut::Choice;
use crate::ecs::{Join, Link};
use crate::model::format::Header;
use crate::pipeline::plan::Plan;
use crate::runtime::scratch::scratch_for;
use crate::support::disjoint_sets::DisjointSets;
use crate::testing::Sample;

/// Lends the survey of a sample that is one body.
fn with_survey(sample: &Sample, check: impl FnOnce(&Survey<'_>)) {
    let points = sample.weights.len();
    let plan = Plan::new(points, sample.shape.dim, &Config::new(), None).unwrap();
    let default_cut = &Choice {
        header: &Header {
            subclusters: 1,
            ..plan.capacity
        },
        joins: &[],
        given_splits: 0,
        kept: 0,
    };
    let (mut members, mut values) = (vec![0; points], vec![0.0; points]);
    let mut scratch = scratch_for(|arena| survey::carve(arena, 1));
    let (input, arena) = (
        super::Input {
            graph: sample.graph(),
            default_cut,
            least_group: 3,
            weight_unit: 1.0,
        },
        &mut Arena::new(&mut scratch),
    );
    check(
        &Survey::new(
            input,
            &mut members,
            (&mut values, &mut vec![0; sample.shape.points]),
            arena,
            &mut Runner::serial(),
        )
        .unwrap(),
    );
}

#[test]
fn sparsity_rises_by_the_log_of_the_volume_in_any_dimension() {
    for dim in [1, 2, 3] {
        let dense = Sample::random(0, 3000, dim, 12).coordinates;
        let sparse = dense.iter().map(|it| 4.0 * it + 100.0);
        let sample = Sample::new(dense.iter().copied().chain(sparse).collect(), dim, 12);
        with_survey(&sample, |survey| {
            let side = |point| {
                if survey.graph.point(point)[0] > 50.0 {
                    1.0
                } else {
                    -1.0
                }
            };
            let sum: f32 = (0..6000).map(|it| side(it) * survey.values[it]).sum();
            let ratio = sum / 3000.0 / (dim as f32 * 4f32.ln());
            assert!((0.9..1.01).contains(&ratio), "{dim}: {ratio}");
        });
    }
}

#[test]
fn clumps_agree_with_a_flood_from_each_point() {
    with_survey(&Sample::random(1, 400, 2, 10), |survey| {
        let (graph, values, shore) = (survey.graph, &*survey.values, -0.8);
        let links = |a: usize, b: usize| {
            let is_near = graph.distance(a, b) <= survey.spacing_at(shore);
            values[a].max(values[b]) < shore && is_near && graph.neighbors_of(a).any(|it| it == b)
        };
        let (mut parent, mut totals) = ([0; 400], [[0.0; 2]; 400]);
        let sets = &mut DisjointSets::singletons(&mut parent);
        clumps::grow((sets, &mut totals), (survey, shore), f32::MIN);
        let mut largest = 0;
        for start in (0..400).filter(|&it| values[it] < shore) {
            let mut clump = vec![start];
            while let Some(next) = (0..400)
                .find(|b| !clump.contains(b) && clump.iter().any(|&a| links(a, *b) || links(*b, a)))
            {
                clump.push(next);
            }
            let mass: f32 = clump.iter().map(|&it| survey.mass(it)).sum();
            assert!((totals[sets.root(start as u32) as usize][0] - mass).abs() < 1e-3);
            largest = largest.max(clump.len());
        }
        assert!(largest > 5);
    });
}

#[test]
fn a_faint_clump_is_an_island_only_among_others() {
    let count = |faint: usize| {
        let mut totals = [[0.0; 2]; 1000];
        totals[..faint].fill([6.0, -6.0]);
        totals
            .iter()
            .filter(clumps::island_test(&totals, 0.0, [0.0; 2]))
            .count()
    };
    assert_eq!([count(1), count(20)], [0, 20]);
}

#[test]
fn an_island_without_a_subcluster_gets_one_while_there_is_room() {
    // Islands 0 and 2 share sub-cluster 0. Sub-cluster 1 is background, and 2 is island 5's.
    let findings = super::Findings {
        limit: 2.0,
        spacing: &[1.0, 1.5, 2.0, 2.0, 9.0, 1.0][..],
        island_of: &[0, 0, 2, 2, NONE, 5][..],
    };
    for (room, members, links) in [
        (3, [0, 0, 0, 0], &[false, true][..]),
        (5, [0, 0, 3, 3], &[true, false, true]),
    ] {
        let mut subcluster_of = [0, 0, 0, 0, 1 | OUTLIER_BIT, 2];
        let (mut subclusters, mut joins) =
            (vec![Subcluster::default(); room], [Join::default(); 4]);
        (joins[0].anchors, joins[1].anchors) = ([0, 1], [1, 2]);
        let mut scratch = scratch_for(|arena| islands::carve(arena, 6, room));
        let buffers = islands::carve(&mut Arena::new(&mut scratch), 6, room);
        let total = islands::part(
            findings,
            (&mut subclusters, 3, &mut subcluster_of),
            &mut joins,
            buffers,
        );
        let marked = joins[..total - 1]
            .iter()
            .map(|it| it.tie.link() == Link::ThroughNoise);
        assert_eq!(
            (&subcluster_of[..4], &Vec::from_iter(marked)[..]),
            (&members[..], links)
        );
    }
}
