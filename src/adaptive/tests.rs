use std::vec;
use std::vec::Vec;

use rand::Rng;

use super::evidence::{Border, Scale, INPUTS};
use super::members::Members;
use super::network::{ONE, WIDTH};
use super::weights::GENERAL;
use super::*;
use crate::api::config::Config;
use crate::runtime::hooks::Runner;
use crate::testing::{seeded, Sample};
use crate::tree::Shape;

fn with_density<T>(sample: &Sample, work: impl FnOnce(&Density<'_>) -> T) -> T {
    with_density_for(sample, 3, work)
}

fn with_density_for<T>(sample: &Sample, least: usize, work: impl FnOnce(&Density<'_>) -> T) -> T {
    let mut locals = vec![Local::default(); sample.shape.points];
    work(&Density::estimate(sample.graph(), least, &mut locals, &mut Runner::serial()).unwrap())
}

/// Each point's sub-cluster, and what stage 1 returns.
fn stage_1(sample: &Sample, config: &Config) -> (Vec<u32>, (usize, bool)) {
    let settings = Settings::new(sample.shape, sample.shape.points, config);
    let (mut groups, mut scratch) = (
        vec![0; sample.shape.points],
        vec![0; scratch_size(&settings) + 64],
    );
    let (arena, runner) = (&mut Arena::new(&mut scratch), &mut Runner::serial());
    let found = with_density_for(sample, settings.least_group, |it| {
        find_subclusters(it, &settings, &mut groups, arena, runner)
    });
    (groups, found.unwrap())
}

/// Groups of `size` points on a line, 100 apart.
fn small_groups(groups: usize, size: usize) -> Sample {
    let place = |point: usize| (100 * (point / size) + point % size) as f32;
    Sample::new((0..groups * size).map(place).collect(), 1, 10)
}

#[test]
fn the_network_agrees_with_a_sum_in_doubles() {
    let mut random = seeded(0);
    for _ in 0..200 {
        let inputs = GENERAL
            .inputs
            .map(|[low, high, ..]| random.random_range(low - 1.0..high + 1.0));
        let value = |at: usize| match GENERAL.inputs.get(at) {
            Some(&[low, high, mean, gain]) => {
                f64::from((inputs[at].clamp(low, high) - mean) * gain)
            }
            None => f64::from(ONE),
        };
        let unit = |(weights, output): &([i8; WIDTH], f32)| {
            let sum: f64 = (0..WIDTH)
                .map(|at| f64::from(weights[at]) * value(at))
                .sum();
            sum.max(0.0) * f64::from(*output)
        };
        let expected = f64::from(GENERAL.bias) + GENERAL.units.iter().map(unit).sum::<f64>();
        assert!((f64::from(GENERAL.separation(&inputs)) - expected).abs() < 0.05);
        let both = [&GENERAL, &super::weights::SMOOTHED].map(|it| it.separation(&inputs));
        let fitted = [false, true].map(|it| network::separation(network::FITTED, it, &inputs));
        assert_eq!(fitted, [both[0], 0.5 * (both[0] + both[1])]);
    }
    for wild in [f32::NAN, f32::INFINITY, f32::MIN] {
        assert!(GENERAL.separation(&[wild; INPUTS]).is_finite());
    }
}

#[test]
fn the_traits_of_a_set_are_its_dimension_and_scatter() {
    for dim in [1, 2, 3] {
        let traits = |it: &Density<'_>| (it.dimension, it.scatter);
        let (dimension, scatter) = with_density(&Sample::random(1, 3000, dim, 12), traits);
        assert!((dimension / dim as f32 - 1.0).abs() < 0.15 && (scatter - 1.0).abs() < 0.15);
    }
    assert!(with_density(&Sample::lattice(40, 12), |it| it.scatter) < 0.6);
}

#[test]
fn weight_raises_points_as_nearness_does_unless_it_varies_at_random() {
    let mut sample = Sample::lattice(40, 8);
    let rise_if = |sample: &mut Sample, is_heavy: &dyn Fn(usize) -> bool| {
        let height = |it: &Density<'_>| {
            it.locals.iter().map(|it| it.height()).sum::<f32>() / 1600.0 * it.dimension
        };
        sample.weights.fill(1.0);
        let before = with_density(sample, height);
        sample.weights = (0..1600)
            .map(|it| if is_heavy(it) { 4.0 } else { 1.0 })
            .collect();
        (with_density(sample, height) - before) / 4f32.ln()
    };
    assert!((rise_if(&mut sample, &|point| point < 800) - 0.5).abs() < 0.03);
    assert!(rise_if(&mut sample, &|point| (point * point * 7919) % 101 < 50) < 0.05);
}

#[test]
fn stage_1_is_as_fine_as_the_data_has_structure() {
    let (groups, found) = stage_1(&small_groups(300, 3), &Config::new());
    assert_eq!(found, (300, false));
    assert!(groups.chunks(3).all(|group| group == [group[0]; 3]));
    let (count, _) = stage_1(&Sample::random(0, 10_000, 2, 14), &Config::new()).1;
    assert!((200..500).contains(&count), "{count}");
}

#[test]
fn stage_1_says_when_groups_lacked_room() {
    let (pairs, mut config) = (small_groups(300, 2), Config::new());
    config.min_cluster_size = 2;
    assert_eq!(stage_1(&pairs, &config).1, (300, false));
    config.subclusters = 100;
    assert_eq!(stage_1(&pairs, &config).1, (100, true));
}

#[test]
fn no_setting_shrinks_as_the_points_grow() {
    let sizes = |points: usize| {
        let settings = Settings::new(Shape::new(points, 2), points, &Config::new());
        [settings.k, settings.room, scratch_size(&settings)]
    };
    for points in 2..3000 {
        assert!(
            sizes(points)
                .into_iter()
                .zip(sizes(points + 1))
                .all(|(a, b)| a <= b),
            "{points}"
        );
    }
}

#[test]
fn the_evidence_is_the_same_from_either_side() {
    let sample = Sample::random(2, 200, 2, 10);
    with_density(&sample, |density| {
        let scale = Scale {
            density,
            randomness: 3.0,
            openness: 0.0,
        };
        let sides = [0..70, 70..200].map(|points| scale.describe(&Vec::from_iter(points)));
        let (mut border, mut flipped) = (Border::empty(), Border::empty());
        (border.edges, border.weight, border.linkage_points) = ([3.0, 8.0], 2.0, 4.0);
        (border.linkage_density, border.gap.squared_length) = (9.0, 0.01);
        scale.finish(&mut border);
        flipped.add(&border, true);
        let [a, b] = &sides;
        let bits = |border, sides| {
            let mut inputs = [0.0; super::evidence::INPUTS];
            scale.write_inputs(border, sides, &mut inputs);
            inputs.map(f32::to_bits)
        };
        assert_eq!(bits(&border, [a, b]), bits(&flipped, [b, a]));
        assert_ne!(bits(&border, [a, b]), bits(&border, [b, a]));
        assert_eq!(scale.union(&border, [a, b], 0.0).points, 200.0);
    });
}

#[test]
fn members_are_listed_by_group() {
    let (mut points, mut ends) = ([0; 6], [0; 3]);
    let mut members = Members {
        points: &mut points,
        ends: &mut ends,
    };
    members.list(&[2, 0, 2, 2, 0, 1], 3, &|_| 0xDF);
    assert_eq!(
        [0, 1, 2].map(|group| members.of(group)),
        [&[1, 4][..], &[], &[0, 2, 3]]
    );
}
