//! The default method gives the answer that anyone would see.

use dhc_testkit::obvious::{cases, passes, Kind, PASSES_WANTED};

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
