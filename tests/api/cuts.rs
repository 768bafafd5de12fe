//! A fitted model is cut again and inspected.

use dhc::{Config, ErrorKind};
use dhc_testkit::{count, shapes, with, Data};

use crate::{fit, labels_of, subclusters_of, told};

fn touching_blobs() -> Data {
    shapes::thirty_blobs(3, 900, 2).select((0..900).chain(0..50))
}

#[test]
fn another_cut_equals_a_fresh_run() {
    let data = touching_blobs();
    for base in [Config::new(), Config::paper()] {
        let mut model = fit(&data, &told(base, 3));
        let at = |threshold| with(base, |config| config.threshold = Some(threshold));
        for config in [
            told(base, 1),
            at(0.3),
            told(base, 12),
            with(base, |config| config.noise = true),
            at(0.0),
            at(9.0),
            base,
        ] {
            let fresh = fit(&data, &config);
            assert_eq!(subclusters_of(&fresh), subclusters_of(&model));
            assert_eq!(model.cut(&config).unwrap(), fresh.summary());
            assert!(model.as_bytes() == fresh.as_bytes());
        }
    }
}

#[test]
fn a_threshold_stops_at_the_first_merge_that_does_not_exceed_it() {
    // A minimum size of 1 lets fragments stand alone.
    for base in [
        with(Config::new(), |config| config.min_cluster_size = 1),
        Config::paper(),
    ] {
        let mut model = fit(&touching_blobs(), &base);
        let scores: Vec<f32> = model.merges().unwrap().map(|merge| merge.score).collect();
        for &threshold in scores.iter().filter(|score| score.is_finite()) {
            let made = scores.iter().position(|&score| score <= threshold).unwrap();
            let summary = model
                .cut(&with(base, |config| config.threshold = Some(threshold)))
                .unwrap();
            assert_eq!(summary.clusters, summary.subclusters - made);
        }
    }
}

#[test]
fn a_failed_cut_keeps_the_current_one() {
    let mut model = fit(&touching_blobs(), &Config::new());
    let before = model.clone();
    let too_many = told(Config::new(), model.summary().subclusters + 1);
    assert_eq!(
        model.cut(&too_many).unwrap_err().kind(),
        ErrorKind::TooFewSubclusters
    );
    assert_eq!(
        model.cut(&told(Config::new(), 901)).unwrap_err().kind(),
        ErrorKind::TooFewPoints
    );
    assert_eq!(labels_of(&model), labels_of(&before));
}

#[test]
fn no_cluster_is_below_the_minimum_size() {
    let data = touching_blobs();
    for base in [
        Config::new(),
        Config::paper(),
        with(Config::new(), |config| config.threshold = Some(9.0)),
    ] {
        for least in [5, 40, 100, 400, 950] {
            let labels = data.labels(&with(base, |config| config.min_cluster_size = least));
            let size = |cluster: usize| {
                labels
                    .iter()
                    .filter(|&&label| label == cluster as i32)
                    .count()
            };
            assert!((0..count(&labels)).all(|cluster| size(cluster) >= least));
        }
    }
}

#[test]
fn the_merges_form_a_linkage_tree() {
    let data = touching_blobs();
    for config in [Config::new(), Config::paper()] {
        let model = fit(&data, &config);
        let (subclusters, labels) = (subclusters_of(&model), labels_of(&model));
        let rows_of = |leaf: usize| {
            (0..data.rows())
                .filter(|&row| subclusters[row] == leaf as i32)
                .collect::<Vec<_>>()
        };
        let mut nodes: Vec<_> = (0..model.summary().subclusters).map(rows_of).collect();
        for merge in model.merges().unwrap() {
            let children = merge
                .children
                .map(|child| std::mem::take(&mut nodes[child]));
            assert_eq!(merge.sizes, [0, 1].map(|side| children[side].len() as f32));
            let anchors = merge.anchors.map(|anchor| rows_of(anchor)[0]);
            assert!(children[0].contains(&anchors[0]) && children[1].contains(&anchors[1]));
            assert_eq!(merge.is_cut, labels[anchors[0]] != labels[anchors[1]]);
            assert!(merge.similarity <= 2.0 * merge.lc);
            assert_eq!(
                merge.score > 0.0,
                merge.lc > 0.0 && merge.ls > 0.0 && merge.ds > 0.0
            );
            nodes.push(children.concat());
        }
        assert_eq!(nodes.last().unwrap().len(), data.rows());
        assert_eq!(
            model
                .merge(model.summary().subclusters - 1)
                .unwrap_err()
                .kind(),
            ErrorKind::BadIndex
        );
    }
}
