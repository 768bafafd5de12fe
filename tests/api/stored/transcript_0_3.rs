//! The answers that release 0.3.0 added to a stored model, as text. It ran this file to write its
//! `.answers` fixtures, so the output must not change.
//!
//! A line of cuts is as in [0.2.0](super::transcript_0_2), and then has digests of the predicted strengths.

use dhc::{Config, Contents, FarPoints, Method, Points};
use dhc_testkit::with;

use super::transcript_0_2::{code, digest, in_brief, new_rows, Model, Rows};

/// A digest of the labels and strengths that it predicts, for each way to treat far points.
pub fn predicted_strengths(model: &Model, rows: &Rows) -> String {
    let dim = model.dim().max(1);
    let values = new_rows(dim, rows);
    let points = Points::new(&values, dim);
    let digests = [FarPoints::Nearest, FarPoints::Noise].map(|far| {
        let (mut labels, mut strengths) = (vec![0; points.len()], vec![0.0; points.len()]);
        let outcome = model.predict_with_strengths(points, far, &mut labels, &mut strengths);
        let labels = labels.into_iter().map(|label| label as u64);
        let words = labels.chain(strengths.iter().map(|value| value.to_bits().into()));
        outcome.map_or_else(code, |()| digest(words))
    });
    digests.join(" ")
}

fn cuts(model: &Model) -> Vec<Config> {
    let base = match model.method() {
        Method::Paper => Config::paper(),
        _ => Config::new(),
    };
    let range = |(least, most)| {
        with(base, |it| {
            (it.min_clusters, it.max_clusters) = (least, most)
        })
    };
    let levels = Vec::from_iter(model.levels().unwrap().map(|level| level.clusters));
    let (found, leaves) = (model.summary().clusters, model.summary().subclusters);

    let mut ranges = vec![
        (0, 1),
        (0, found - 1),
        (0, found),
        (0, 100_000),
        (1, 0),
        (2, 0),
    ];
    ranges.extend([
        (found, found),
        (found + 1, 0),
        (found + 2, found + 3),
        (leaves, 0),
        (5, 4),
    ]);
    ranges.extend(levels.iter().skip(1).map(|&count| (count, count + 1)));
    let mut cuts = Vec::from_iter(ranges.into_iter().map(range));
    for threshold in [0.05, 20.0] {
        let ranges = [(0, found), (found, 0)].map(range);
        cuts.extend(ranges.map(|cut| with(cut, |it| it.threshold = Some(threshold))));
    }
    cuts.push(with(range((0, found)), |it| it.min_cluster_size = 15));
    for count in [found, found + 2] {
        cuts.push(with(range((0, found + 1)), |it| it.clusters = count));
    }
    for level in 1..=levels.len().max(1) {
        let cut = with(base, |it| it.level = level);
        cuts.push(cut);
        if level < levels.len() {
            cuts.push(with(cut, |it| it.min_cluster_size = 15));
            cuts.push(with(cut, |it| it.max_cluster_size = 120));
        }
    }
    if levels.len() > 1 {
        // A level overrides a threshold and a range, and a count overrides a level.
        cuts.push(with(range((0, 1)), |it| {
            (it.level, it.threshold) = (1, Some(20.0))
        }));
        cuts.push(with(base, |it| (it.level, it.clusters) = (1, found + 1)));
    }
    cuts.retain(|cut| cut.min_clusters.max(cut.clusters) <= leaves);
    cuts
}

fn name_of(config: &Config) -> String {
    let settings = [
        ("level", config.level as f32),
        ("from", config.min_clusters as f32),
        ("to", config.max_clusters as f32),
        ("count", config.clusters as f32),
        ("threshold", config.threshold.unwrap_or(0.0)),
        ("min", config.min_cluster_size as f32),
        ("max", config.max_cluster_size as f32),
    ];
    let set = settings.into_iter().filter(|setting| setting.1 != 0.0);
    set.fold("cut".into(), |line, (name, value)| {
        format!("{line} {name} {value}")
    })
}

/// Each cut starts from the model as it was stored.
pub fn of_what_it_added(model: &Model, rows: &Rows) -> Vec<String> {
    let mut lines = vec![
        format!("crowded: {}", model.summary().is_crowded),
        format!("predicted strengths: {}", predicted_strengths(model, rows)),
    ];
    if model.contents() == Contents::Prediction {
        return lines;
    }
    lines.push(format!("{} levels", model.levels().unwrap().count()));
    for mut config in cuts(model) {
        let [plain, with_noise] = [false, true].map(|noise| {
            config.noise = noise;
            let mut copy = model.clone();
            copy.cut(&config).map_or_else(code, |_| {
                assert!(copy.levels().unwrap().eq(model.levels().unwrap()));
                let strengths = predicted_strengths(&copy, rows);
                format!("{} {strengths}", in_brief(&copy, rows))
            })
        });
        lines.push(format!("{}: {plain} | {with_noise}", name_of(&config)));
    }
    lines
}
