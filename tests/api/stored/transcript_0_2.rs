//! Every answer that release 0.2.0 gave of a stored model, as text. It ran this file to write its
//! `.answers` fixtures, so the output must not change.
//!
//! A line of cuts gives the settings that are not 0, then the outcome without and with `noise`: an
//! error, or the clusters, the noise rows, a digest of the labels, and one of all that follows a cut.

use dhc::{ClusterTable, Config, Contents, Error, FarPoints, Method, Metric, Points};
use dhc_testkit::with;

use super::transcript::{queries, spelled};

pub type Model = dhc::Model<Vec<u8>>;

/// The rows that a model was fitted on, or that its graph was made from.
#[derive(Default)]
pub struct Rows {
    pub values: Vec<f32>,
    pub weights: Option<Vec<f32>>,
}

/// FNV-1a, folded to 24 bits. The hashers of `std` may change.
pub fn digest(words: impl IntoIterator<Item = u64>) -> String {
    let bytes = words.into_iter().flat_map(u64::to_le_bytes);
    let hash = bytes.fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    });
    format!("{:06x}", (hash ^ hash >> 24 ^ hash >> 48) & 0xff_ffff)
}

pub fn code(error: Error) -> String {
    format!("error {}", error.kind() as i32)
}

/// What `write` gives for `count` rows.
fn written<T: Clone + Default>(
    count: usize,
    write: impl FnOnce(&mut [T]) -> Result<(), Error>,
) -> Result<Vec<T>, Error> {
    let mut values = vec![T::default(); count];
    write(&mut values).map(|()| values)
}

type Words = Result<Vec<u64>, Error>;

fn of_integers(values: Result<Vec<i32>, Error>) -> Words {
    Ok(values?.into_iter().map(|value| value as u64).collect())
}

fn of_floats(values: Result<Vec<f32>, Error>) -> Words {
    Ok(values?.iter().map(|value| value.to_bits().into()).collect())
}

/// A wide grid, and fitted rows that have moved by anything from nothing to well beyond their reach.
pub fn new_rows(dim: usize, rows: &Rows) -> Vec<f32> {
    let mut values = queries(dim);
    for (index, row) in rows.values.chunks_exact(dim).step_by(3).enumerate() {
        let shift = [0.0, 0.05, -0.15, 0.3, -0.5, 0.8, -1.5][index % 7];
        values.extend(row.iter().map(|value| value + shift));
    }
    values
}

pub fn predictions(model: &Model, rows: &Rows, far: FarPoints) -> Result<Vec<i32>, Error> {
    let dim = model.dim().max(1);
    let values = new_rows(dim, rows);
    let points = Points::new(&values, dim);
    written(points.len(), |labels| model.predict(points, far, labels))
}

fn table(model: &Model, points: Option<Points<'_>>) -> Words {
    let clusters = model.summary().clusters;
    let values = clusters * points.map_or(0, |points| points.dim());
    let [mut sizes, mut centroids, mut boxes] =
        [clusters, values, 2 * values].map(|n| vec![0.0; n]);
    let mut exemplars = vec![0; clusters];
    let table = ClusterTable {
        sizes: &mut sizes,
        exemplars: &mut exemplars,
        centroids: &mut centroids,
        boxes: &mut boxes,
    };
    model.summarize(points, table)?;
    let numbers = [sizes, centroids, boxes].concat().into_iter();
    let exemplars = exemplars.into_iter().map(|row| row as u64);
    Ok(numbers.map(f64::to_bits).chain(exemplars).collect())
}

fn merges(model: &Model) -> Words {
    let words = model.merges()?.flat_map(|merge| {
        let indices = merge.children.into_iter().chain(merge.anchors);
        let terms = [merge.score, merge.similarity, merge.lc, merge.ls, merge.ds];
        let floats = merge.sizes.into_iter().chain(terms);
        (indices.map(|index| index as u64))
            .chain(floats.map(|value| value.to_bits().into()))
            .chain([merge.is_cut.into()])
    });
    Ok(words.collect())
}

/// All but the labels, by name.
fn details(model: &Model, rows: &Rows) -> [(&'static str, Words); 9] {
    let count = model.rows();
    let points = (!rows.values.is_empty()).then(|| {
        let points = Points::new(&rows.values, rows.values.len() / count);
        (rows.weights.as_ref()).map_or(points, |weights| points.with_weights(weights))
    });
    let predicted = |far| of_integers(predictions(model, rows, far));
    let subclusters = written(count, |values| model.subclusters(values));
    let scores = written(count, |values| model.outlier_scores(values));
    let strengths = written(count, |values| model.strengths(values));
    [
        ("marks noise", Ok(vec![model.marks_noise().into()])),
        ("subclusters", of_integers(subclusters)),
        ("outlier scores", of_floats(scores)),
        ("strengths", of_floats(strengths)),
        ("merges", merges(model)),
        ("table", table(model, None)),
        ("table of the rows", table(model, points)),
        ("nearest", predicted(FarPoints::Nearest)),
        ("nearest or noise", predicted(FarPoints::Noise)),
    ]
}

fn labels(model: &Model) -> Result<Vec<i32>, Error> {
    written(model.rows(), |labels| model.labels(labels))
}

fn as_stored(model: &Model, rows: &Rows) -> Vec<String> {
    let summary = model.summary();
    let spell = |labels: Result<Vec<i32>, Error>| labels.map_or_else(code, |l| spelled(&l));
    let mut lines = vec![
        format!("{:?} {:?}", model.method(), model.metric()),
        format!("{} rows of {}", model.rows(), model.dim()),
        format!("skips invalid rows: {}", model.skips_invalid_rows()),
        format!("join {}", model.join_distance()),
        format!("split {}", model.split_distance()),
        format!("{} subclusters", summary.subclusters),
        format!("{} clusters", summary.clusters),
        format!("{} noise", summary.noise_rows),
        format!("labels: {}", spell(labels(model))),
    ];
    for far in [FarPoints::Nearest, FarPoints::Noise] {
        lines.push(format!("{far:?}: {}", spell(predictions(model, rows, far))));
    }
    for (name, words) in details(model, rows) {
        lines.push(format!("{name}: {}", words.map_or_else(code, digest)));
    }
    lines
}

pub fn in_brief(model: &Model, rows: &Rows) -> String {
    let details = details(model, rows).into_iter();
    let words = details.flat_map(|(_, words)| words.unwrap_or_else(|e| vec![e.kind() as u64]));
    format!(
        "{} {} {} {}",
        model.summary().clusters,
        model.summary().noise_rows,
        digest(of_integers(labels(model)).unwrap()),
        digest(words),
    )
}

/// At most `most` of the values, evenly spread.
fn some_of<T>(values: Vec<T>, most: usize) -> impl Iterator<Item = T> {
    let step = values.len().div_ceil(most).max(1);
    values.into_iter().step_by(step)
}

/// Some settings come from the model, so that they lie on the edges of its rules.
fn cuts(model: &Model) -> Vec<Config> {
    let base = match model.method() {
        Method::Paper => Config::paper(),
        _ => Config::new(),
    };
    if model.contents() == Contents::Prediction {
        return vec![base];
    }
    let cut = |(clusters, threshold), sizes| {
        with(base, |config| {
            (config.clusters, config.threshold) = (clusters, threshold);
            (config.min_cluster_size, config.max_cluster_size) = sizes;
        })
    };
    let (leaves, found) = (model.summary().subclusters, model.summary().clusters);
    let merges = Vec::from_iter(model.merges().unwrap());
    let sides = (merges.iter()).flat_map(|merge| merge.children.into_iter().zip(merge.sizes));
    let leaf_sizes = sides.clone().filter(|side| side.0 < leaves);
    let largest = leaf_sizes.map(|side| side.1.ceil() as usize).max().unwrap();

    let counts = [0, 1, 2, 3, 5, 8, 13, 21, found + 1, leaves].map(|count| (count, None));
    let thresholds = [0.0, 0.05, 0.6, 20.0, 1e9].map(|threshold| (0, Some(threshold)));
    let sizes = [
        (0, 0),
        (1, 0),
        (4, 0),
        (15, 0),
        (70, 0),
        (0, 40),
        (0, largest),
        (0, 2 * largest),
        (0, 250),
        (1, largest + 10),
        (8, largest + 20),
        (30, 3 * largest),
    ];
    let mut cuts = Vec::new();
    for aim in counts.into_iter().chain(thresholds) {
        cuts.extend(sizes.map(|sizes| cut(aim, sizes)));
    }
    let counts = some_of(Vec::from_iter(4..leaves), 30).chain([leaves + 1, 100_000]);
    cuts.extend(counts.map(|count| cut((count, None), (0, 0))));
    let scores = merges.iter().map(|merge| merge.score).filter(|&s| s > 0.0);
    cuts.extend(some_of(scores.collect(), 15).map(|score| cut((0, Some(score)), (0, 0))));
    let mut side_sizes = Vec::from_iter(sides.map(|side| side.1 as usize));
    side_sizes.sort_unstable();
    side_sizes.dedup();
    for size in some_of(side_sizes, 12) {
        cuts.extend([(size, 0), (size + 1, 0), (0, size)].map(|sizes| cut((0, None), sizes)));
    }

    let (join, split) = (model.join_distance(), model.split_distance());
    let distances = [(join, split), (0.0, split), (0.07, 0.0), (0.0, 77.0)];
    for distances in distances.into_iter().chain([(2.0, 1.0), (-1.0, 0.0)]) {
        let mut config = cut((0, None), (4, 0));
        (config.join_distance, config.split_distance) = distances;
        cuts.push(config);
    }
    cuts.extend([
        cut((4, Some(1e9)), (0, 0)),
        cut((0, Some(-1.0)), (0, 0)),
        cut((0, None), (0, largest - 1)),
        cut((0, None), (9, 8)),
        cut((0, None), (100_000, 0)),
        // A cut reads none of these.
        with(base, |config| {
            (config.method, config.metric) = (Method::Paper, Metric::Cosine);
            (config.neighbors, config.subclusters) = (3, 2);
        }),
    ]);
    cuts
}

fn name_of(config: &Config) -> String {
    let threshold = config.threshold.map(|value| format!("threshold {value:?}"));
    let settings = [
        ("count", config.clusters as f32),
        ("min", config.min_cluster_size as f32),
        ("max", config.max_cluster_size as f32),
        ("join", config.join_distance),
        ("split", config.split_distance),
        ("neighbors", config.neighbors as f32),
    ];
    let set = settings.into_iter().filter(|setting| setting.1 != 0.0);
    let words = set.map(|(name, value)| format!("{name} {value}"));
    let words = ["cut".into()].into_iter().chain(threshold).chain(words);
    Vec::from_iter(words).join(" ")
}

/// Each cut starts from the one before. `after_cut` may put a copy in the model's place.
pub fn of_every_cut(mut model: Model, rows: &Rows, after_cut: impl Fn(&mut Model)) -> Vec<String> {
    let mut lines = as_stored(&model, rows);
    for mut config in cuts(&model) {
        let [plain, with_noise] = [false, true].map(|noise| {
            config.noise = noise;
            let before = model.clone();
            match model.cut(&config) {
                Ok(summary) => {
                    after_cut(&mut model);
                    assert_eq!(summary, model.summary(), "{config:?}");
                    in_brief(&model, rows)
                }
                Err(error) => {
                    let is_untouched = model.as_bytes() == before.as_bytes()
                        && model.summary() == before.summary()
                        && model.marks_noise() == before.marks_noise();
                    assert!(is_untouched, "{config:?}");
                    code(error)
                }
            }
        });
        lines.push(format!("{}: {plain} | {with_noise}", name_of(&config)));
    }
    lines
}
