//! Quality on the benchmark sets that `DHC_DATA` and `DHC_REAL_DATA` name. The floors
//! sit just under today's figures.

use std::path::Path;

use dhc::{Config, FarPoints};
use dhc_testkit::paper_table::EXPERIMENTS;
use dhc_testkit::real::{self, Family};
use dhc_testkit::shapes::permutation;
use dhc_testkit::suite::{self, ari_without_noise, folder_for_test, mean, Set, MAX_ROWS_IN_MEAN};

use crate::{fit, predict};

const AUTOMATIC_FLOOR: f64 = 0.76;
const BEST_LEVEL_FLOOR: f64 = 0.815;
const TOLD_FLOOR: f64 = 0.835;
const NOISE_FLOOR: f64 = 0.44;
const AGREEMENT_FLOOR: f64 = 0.95;

/// For each family of real data, the floors of its figures in the order that it gives them.
const REAL_FLOORS: [(Family, &[f64]); 12] = [
    (Family::Radar, &[0.855]),
    (Family::Lidar, &[0.895]),
    (Family::Tabletop, &[0.73]),
    (Family::TabletopRaw, &[0.745]),
    (Family::Microscopy, &[0.57, 0.88]),
    (Family::Cytometry, &[0.98]),
    (Family::Wide, &[0.63, 0.56]),
    (Family::Identities, &[0.93]),
    (Family::Speakers, &[0.93]),
    (Family::Strangers, &[0.97, 0.95]),
    (Family::Calorimeter, &[0.87]),
    (Family::Stars, &[0.75]),
];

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
    let best_level = mean_of(&|set| Some(set.ari_of_best_level(&config, 3)));
    assert!(best_level >= BEST_LEVEL_FLOOR, "{best_level}");
    let told = mean_of(&|set| Some(set.told_ari(&config)));
    let noise = mean_of(&|set| set.noise_f1(&config));
    assert!(
        automatic >= AUTOMATIC_FLOOR && told >= TOLD_FLOOR && noise >= NOISE_FLOOR,
        "{automatic} {told} {noise}"
    );
}

#[test]
fn dropping_a_few_rows_changes_little() {
    let Some(folder) = folder_for_test("agreement after dropping rows") else {
        return;
    };
    let agreements: Vec<_> = small_sets(&folder)
        .iter()
        .map(|set| set.stability(&Config::new(), 0).agreement)
        .collect();
    let agreement = mean(&agreements);
    assert!(agreement >= AGREEMENT_FLOOR, "{agreement}");
}

#[test]
fn no_family_of_real_data_drops() {
    let Some(folder) = real::folder_for_test("quality on real data") else {
        return;
    };
    let mut too_low = Vec::new();
    for (family, floors) in REAL_FLOORS {
        let figures = family.score(&family.load(&folder).unwrap(), &Config::new());
        assert_eq!(figures.len(), floors.len());
        for (figure, &floor) in figures.into_iter().zip(floors) {
            if figure.value.is_nan() || figure.value < floor {
                too_low.push((family, figure, floor));
            }
        }
    }
    assert!(too_low.is_empty(), "{too_low:?}");
}

#[test]
fn objects_score_their_best_overlap_with_a_cluster() {
    let truth = [1, 1, 1, 1, 0, 2, 2, 3, 3, 4];
    let found = [0, 0, 0, 1, 0, -1, -1, 1, 1, 2];
    assert_eq!(
        real::object_overlaps(&truth, &found, 2),
        [3.0 / 5.0, 0.0, 2.0 / 3.0]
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
