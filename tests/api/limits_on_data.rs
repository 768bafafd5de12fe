//! Floors for distances and for the caller's graph, on the public data sets.

use dhc::Config;
use dhc_testkit::graphs::Found;
use dhc_testkit::real::{self, Family};
use dhc_testkit::suite::{self, ari_without_noise, mean, Set, MAX_ROWS_IN_MEAN};

use crate::limits::between;
use crate::told;

#[test]
fn known_distances_beat_a_fixed_radius_on_sensor_frames() {
    let Some(folder) = real::folder_for_test("known distances on sensor frames") else {
        return;
    };
    let mut margins = Vec::new();
    for (family, join, split, best_radius, floor) in [
        (Family::Radar, 1.0, 2.0, 1.5, 0.90),
        (Family::Lidar, 0.3, 1.0, 0.75, 0.87),
    ] {
        let sets = family.load(&folder).unwrap();
        let score =
            |join, split| family.score(&sets, &between(Config::new(), join, split))[0].value;
        let (found, fixed) = (score(join, split), score(best_radius, best_radius));
        let neither = score(0.0, 0.0);
        println!("{family:?}: {found:.3}, fixed radius {fixed:.3}, no distances {neither:.3}");
        margins.push(found - fixed.max(floor));
    }
    assert!(margins.iter().all(|&margin| margin >= 0.0), "{margins:?}");
}

/// The best ARI over a set's labellings, not told their count and told it.
fn scores(set: &Set, base: Config, labels: impl Fn(&Config) -> Vec<i32>) -> [f64; 2] {
    let automatic = labels(&base);
    let both = set.labellings.iter().map(|truth| {
        let counted = labels(&told(base, *truth.iter().max().unwrap() as usize));
        [&automatic, &counted].map(|found| ari_without_noise(truth, found))
    });
    both.fold([f64::MIN; 2], |[a, b], [c, d]| [a.max(c), b.max(d)])
}

#[test]
fn an_exact_graph_scores_about_as_well_as_the_coordinates() {
    let Some(folder) = suite::folder_for_test("the suite from exact graphs") else {
        return;
    };
    let (mut from_points, mut from_graphs) = (Vec::new(), Vec::new());
    for name in suite::names(&folder).unwrap() {
        let set = Set::load(&folder, &name).unwrap();
        if set.data.rows() <= MAX_ROWS_IN_MEAN {
            let found = Found::exact(&set.data, 17);
            from_points.push(scores(&set, Config::new(), |config| {
                set.data.labels(config)
            }));
            from_graphs.push(scores(&set, Config::new(), |config| found.labels(config)));
        }
    }
    for (index, case) in ["not told k", "told k"].into_iter().enumerate() {
        let [points, graphs] = [&from_points, &from_graphs]
            .map(|sets| mean(&sets.iter().map(|both| both[index]).collect::<Vec<_>>()));
        println!("{case}: {points:.3} from points, {graphs:.3} from graphs");
        assert!(graphs >= points - 0.03, "{case}");
    }
}
