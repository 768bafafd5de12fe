//! Quality on the benchmark sets that `DHC_DATA` names. The floors sit just under today's figures.

use std::path::Path;

use dhc::{Config, FarPoints};
use dhc_testkit::paper_table::EXPERIMENTS;
use dhc_testkit::shapes::permutation;
use dhc_testkit::suite::{self, ari_without_noise, folder_for_test, mean, Set, MAX_ROWS_IN_MEAN};

use crate::{fit, predict};

const AUTOMATIC_FLOOR: f64 = 0.778;
const TOLD_FLOOR: f64 = 0.829;
const NOISE_FLOOR: f64 = 0.56;

fn small_sets(folder: &Path) -> Vec<Set> {
    let sets = suite::names(folder)
        .unwrap()
        .into_iter()
        .map(|name| Set::load(folder, &name).unwrap());
    let sets: Vec<_> = sets
        .filter(|set| set.data.rows() <= MAX_ROWS_IN_MEAN)
        .collect();
    assert_eq!(sets.len(), 76);
    sets
}

#[test]
fn the_paper_method_reproduces_its_table() {
    let Some(folder) = folder_for_test("the paper's table") else {
        return;
    };
    for experiment in EXPERIMENTS {
        let scores = experiment
            .run(
                &Set::load(&folder, experiment.set).unwrap().data,
                experiment.threshold,
            )
            .1;
        let [nmi, ari] = experiment.reference;
        assert!(
            (scores.nmi - nmi).abs() < 0.001 && (scores.ari - ari).abs() < 0.001,
            "{}: {scores:?}",
            experiment.set
        );
    }
}

#[test]
fn the_means_do_not_drop() {
    let Some(folder) = folder_for_test("mean quality") else {
        return;
    };
    let (sets, config) = (small_sets(&folder), Config::new());
    let mean_of = |score: &dyn Fn(&Set) -> Option<f64>| {
        mean(&sets.iter().filter_map(score).collect::<Vec<_>>())
    };
    let automatic = mean_of(&|set| Some(set.automatic_ari(&config)));
    let told = mean_of(&|set| Some(set.told_ari(&config)));
    let noise = mean_of(&|set| set.noise_f1(&config));
    assert!(
        automatic >= AUTOMATIC_FLOOR && told >= TOLD_FLOOR && noise >= NOISE_FLOOR,
        "{automatic} {told} {noise}"
    );
}

#[test]
fn a_hundred_clusters_are_found_among_a_hundred_thousand_points() {
    let Some(folder) = folder_for_test("the birch sets") else {
        return;
    };
    for (name, floor) in [("sipu/birch1", 0.80), ("sipu/birch2", 0.99)] {
        let ari = Set::load(&folder, name)
            .unwrap()
            .automatic_ari(&Config::new());
        assert!(ari >= floor, "{name}: {ari}");
    }
}

#[test]
fn a_model_of_four_fifths_labels_the_rest_as_well_as_a_fit_on_all() {
    const WELL_SEPARATED: [&str; 16] = [
        "fcps/atom",
        "fcps/chainlink",
        "fcps/hepta",
        "fcps/lsun",
        "fcps/target",
        "graves/line",
        "graves/ring",
        "graves/zigzag",
        "mcdpc/2circles",
        "mcdpc/halfkernel",
        "other/square",
        "sipu/unbalance",
        "wut/stripes",
        "wut/trapped_lovers",
        "wut/windows",
        "wut/x1",
    ];
    let Some(folder) = folder_for_test("held-out prediction") else {
        return;
    };
    for name in WELL_SEPARATED {
        let data = Set::load(&folder, name).unwrap().data;
        let order = permutation(0, data.rows());
        let (held_rows, fitted_rows) = order.split_at(data.rows() / 5);
        let held = data.select(held_rows.iter().copied());
        let model = fit(&data.select(fitted_rows.iter().copied()), &Config::new());
        let predicted = ari_without_noise(
            &held.truth,
            &predict(&model, held.points(), FarPoints::Nearest),
        );
        let all = data.labels(&Config::new());
        let fitted = ari_without_noise(
            &held.truth,
            &held_rows.iter().map(|&row| all[row]).collect::<Vec<_>>(),
        );
        assert!(
            predicted >= fitted - 0.02,
            "{name}: {predicted} against {fitted}"
        );
    }
}
