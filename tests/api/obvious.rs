//! The default method gives the answer that anyone would see.

use dhc_testkit::obvious::{cases, passes, Kind, PASSES_WANTED};
use dhc_testkit::sweep::{shares, Range, ALL};

fn check(kind: Kind) {
    let results: Vec<_> = cases()
        .into_iter()
        .filter(|case| case.kind == kind)
        .map(|case| (passes(&case.outcomes()), case.name))
        .collect();
    let failures: Vec<_> = results
        .iter()
        .filter(|(passes, _)| *passes < PASSES_WANTED)
        .collect();
    assert!(!results.is_empty() && failures.is_empty(), "{failures:#?}");
}

#[test]
fn a_handful_of_points_apart_is_a_cluster() {
    check(Kind::Small);
}

#[test]
fn repeats_are_density() {
    check(Kind::Repeats);
}

#[test]
fn parallel_lines_stay_apart_however_many() {
    check(Kind::Lines);
}

#[test]
fn one_cloud_stays_whole_even_if_rounded_or_clipped() {
    check(Kind::OneCluster);
}

#[test]
fn two_clouds_are_parted_in_any_dimension() {
    check(Kind::TwoClusters);
}

#[test]
fn background_and_small_far_groups_are_noise() {
    check(Kind::Noise);
}

fn check_sweep(range: Range, noise: bool, [floor, floor_of_each]: [f64; 2]) {
    let shares = shares(range, 0..1000, noise);
    let holds = |&(share, _): &(f64, usize)| share >= floor_of_each;
    assert!(
        shares[ALL].0 >= floor && shares.values().all(holds),
        "{shares:#?}"
    );
}

#[test]
fn random_groups_far_apart_are_found() {
    check_sweep(Range::Usual, false, [0.97, 0.88]);
}

#[test]
fn so_are_the_strangers_among_them() {
    check_sweep(Range::Usual, true, [0.94, 0.8]);
    check_sweep(Range::Other, true, [0.94, 0.8]);
}

#[test]
fn so_are_groups_of_other_shapes_and_widths() {
    check_sweep(Range::Other, false, [0.97, 0.88]);
}
