//! Every answer that a stored model gives, as text. Release 0.1.0 ran this file to write the
//! `.answers` fixtures, so its output must not change.

use dhc::{Config, FarPoints, Method, Model, Points};

/// `clusters`, `threshold` and `min_cluster_size`.
const CUTS: [(usize, Option<f32>, usize); 16] = [
    (0, None, 0),
    (1, None, 0),
    (2, None, 0),
    (5, None, 0),
    (9, None, 0),
    (500, None, 0),
    (0, Some(0.02), 0),
    (0, Some(0.1), 0),
    (0, Some(0.6), 0),
    (0, Some(1e7), 0),
    (0, None, 1),
    (0, None, 15),
    (0, None, 70),
    (4, None, 40),
    (0, Some(1e9), 1),
    (0, Some(1e9), 25),
];

/// One character a label, and `.` for noise.
pub fn spelled(labels: &[i32]) -> String {
    let letter = |label: u8| char::from(b'0' + label);
    let letters = labels.iter().map(|&label| u8::try_from(label));
    letters.map(|label| label.map_or('.', letter)).collect()
}

/// A grid over the first two columns that reaches beyond the fitted rows.
pub fn queries(dim: usize) -> Vec<f32> {
    let row = |cell: usize| [cell % 10, cell / 10].map(|step| 2.5 * step as f32 - 7.0);
    let padded = |cell| row(cell).into_iter().chain(std::iter::repeat(0.0));
    (0..100).flat_map(|cell| padded(cell).take(dim)).collect()
}

/// The summary, labels and predictions under the current cut.
fn of_current_cut(model: &Model<Vec<u8>>) -> String {
    let mut labels = vec![0; model.rows()];
    model.labels(&mut labels).unwrap();
    let [nearest, or_noise] = [FarPoints::Nearest, FarPoints::Noise].map(|far| {
        let (values, mut labels) = (queries(model.dim()), [0; 100]);
        let points = Points::new(&values, model.dim());
        model.predict(points, far, &mut labels).unwrap();
        spelled(&labels)
    });
    let merges = model.merges().unwrap();
    let undone: Vec<i32> = merges.map(|merge| merge.is_cut.into()).collect();
    let summary = model.summary();
    format!(
        "{} clusters, {} noise, labels {} nearest {nearest} or noise {or_noise} undone {}",
        summary.clusters,
        summary.noise_rows,
        spelled(&labels),
        spelled(&undone),
    )
}

pub fn of_every_cut(mut model: Model<Vec<u8>>) -> Vec<String> {
    let (mut scores, mut subclusters) = (vec![0.0; model.rows()], vec![0; model.rows()]);
    model.outlier_scores(&mut scores).unwrap();
    model.subclusters(&mut subclusters).unwrap();
    let mut lines = vec![
        format!("as stored: {}", of_current_cut(&model)),
        format!("subclusters: {}", spelled(&subclusters)),
        format!("outlier scores: {scores:?}"),
    ];
    lines.extend(model.merges().unwrap().map(|merge| {
        let terms = [merge.score, merge.similarity, merge.lc, merge.ls, merge.ds];
        let fields = (merge.children, merge.anchors, merge.sizes, terms);
        format!("merge: {fields:?}")
    }));
    for (clusters, threshold, min_size) in CUTS {
        for noise in [false, true] {
            let mut config = match model.method() {
                Method::Paper => Config::paper(),
                _ => Config::new(),
            };
            (config.clusters, config.threshold) = (clusters, threshold);
            (config.min_cluster_size, config.noise) = (min_size, noise);
            let answer = match model.cut(&config) {
                Ok(_) => of_current_cut(&model),
                Err(error) => format!("error {}", error.kind() as i32),
            };
            lines.push(format!(
                "count {clusters}, threshold {threshold:?}, size {min_size}, noise {noise}: {answer}"
            ));
        }
    }
    lines
}
