//! The functions and methods that need no feature.

use std::ops::ControlFlow;

use dhc::{metrics, Config, Contents, Error, ErrorKind, FarPoints, Hooks, Merge, Method, Metric};
use dhc::{Model, Points, Stage, Summary, NOISE};

use crate::{their_labels, two_grids, ROWS};

pub fn run() {
    let mut scratch = [0_u8; dhc::scratch_bound(ROWS, 2)];
    cluster(&mut scratch).unwrap();
    inspect(&mut scratch).unwrap();
    export(&mut scratch).unwrap();
    follow_progress(&mut scratch);
    score().unwrap();
}

fn cluster(scratch: &mut [u8]) -> Result<(), Error> {
    let (config, mut labels) = (Config::new(), [0_i32; ROWS]);
    let size: usize = dhc::scratch_size(ROWS, 2, &config)?;
    let mut rows = two_grids();
    let doubles = rows.map(|row| row.map(f64::from));
    let padded = rows.map(|[x, y]| [x, y, f32::NAN]);
    for points in [
        Points::new(rows.as_flattened(), 2),
        Points::from_f64(doubles.as_flattened(), 2),
        Points::new(padded.as_flattened(), 2).with_stride(3),
        Points::new(rows.as_flattened(), 2).with_weights(&[1.0_f32; ROWS]),
    ] {
        assert_eq!(
            (points.len(), points.dim(), points.is_empty()),
            (ROWS, 2, false)
        );
        let summary: Summary = dhc::cluster(points, &config, &mut scratch[..size], &mut labels)?;
        assert_eq!(
            (summary.clusters, summary.noise_rows, labels),
            (2, 0, their_labels())
        );
    }

    rows[7][1] = f32::NAN;
    let points = Points::new(rows.as_flattened(), 2);
    let error: Error = dhc::cluster(points, &config, scratch, &mut labels).unwrap_err();
    assert_eq!(
        (error.kind(), error.row()),
        (ErrorKind::NonFinite, Some(7_usize))
    );
    assert!(error.to_string().contains(&error.kind().to_string()));
    Ok(())
}

/// The model borrows the scratch, and neither the points nor the settings.
fn fit(scratch: &mut [u8]) -> Result<Model<&mut [u8]>, Error> {
    let (rows, config) = (two_grids(), Config::new());
    dhc::fit(Points::new(rows.as_flattened(), 2), &config, scratch)
}

fn inspect(scratch: &mut [u8]) -> Result<(), Error> {
    let mut model = fit(scratch)?;
    assert_eq!((model.rows(), model.dim()), (ROWS, 2_usize));
    assert_eq!(
        (model.method(), model.metric()),
        (Method::Adaptive, Metric::Euclidean)
    );
    assert_eq!(model.contents(), Contents::Everything);
    assert!(!model.marks_noise() && !model.skips_invalid_rows());

    let (mut labels, mut subclusters, mut scores) = ([0_i32; ROWS], [0_i32; ROWS], [0_f32; ROWS]);
    let () = model.labels(&mut labels)?;
    let () = model.subclusters(&mut subclusters)?;
    let () = model.outlier_scores(&mut scores)?;
    assert_eq!(labels, their_labels());
    assert_ne!(subclusters[0], subclusters[1]);
    assert!(scores.iter().all(|score| score.is_finite()));

    fn collect(merges: impl ExactSizeIterator<Item = Merge> + Send + Sync + Unpin) -> Vec<Merge> {
        merges.collect()
    }
    let merges = collect(model.merges()?);
    assert_eq!(merges.len() + 1, model.summary().subclusters);
    let last = model.merge(merges.len() - 1)?;
    assert_eq!((last.sizes, last.is_cut), ([40.0; 2], true));
    assert_eq!(
        model.merge(merges.len()).unwrap_err().kind(),
        ErrorKind::BadIndex
    );

    let mut config = Config::new();
    config.clusters = 1;
    let summary: Summary = model.cut(&config)?;
    assert_eq!(summary.clusters, 1);
    Ok(())
}

fn predict<B: AsRef<[u8]>>(bytes: B) -> Result<[i32; 3], Error> {
    let (queries, mut labels) = ([-19.7, 120.2, 60.3, 10.2, 900.0, -900.0], [0; 3]);
    let () =
        Model::open(bytes)?.predict(Points::new(&queries, 2), FarPoints::Noise, &mut labels)?;
    Ok(labels)
}

fn export(scratch: &mut [u8]) -> Result<(), Error> {
    let model = fit(scratch)?;
    let whole: &[u8] = model.as_bytes();
    assert_eq!(predict(whole)?, [1, 0, NOISE]);
    for contents in [Contents::Prediction, Contents::Everything] {
        let mut bytes = vec![0_u8; model.export_size(contents)?];
        assert_eq!(model.export(contents, &mut bytes)?, bytes.len());
        assert_eq!(predict(bytes)?, [1, 0, NOISE]);
    }
    Ok(())
}

fn follow_progress(scratch: &mut [u8]) {
    let (rows, config) = (two_grids(), Config::new());
    let points = Points::new(rows.as_flattened(), 2);
    let mut reports = Vec::new();
    let mut record = |stage: Stage, fraction: f32| {
        reports.push((stage, fraction));
        ControlFlow::Continue(())
    };
    let hooks = Hooks::new().with_progress(&mut record);
    let _: Model<&mut [u8]> = dhc::fit_with(points, &config, hooks, scratch).unwrap();
    assert!(reports.is_sorted_by_key(|report| report.1));
    assert_eq!(
        (reports[0].0, reports.last()),
        (Stage::Prepare, Some(&(Stage::Cut, 1.0)))
    );

    let mut give_up = |_, _| ControlFlow::Break(());
    let hooks = Hooks::default().with_progress(&mut give_up);
    let error = dhc::fit_with(points, &config, hooks, scratch).unwrap_err();
    assert_eq!(error, Error::from(ErrorKind::Cancelled));
}

fn score() -> Result<(), Error> {
    let mut scratch = vec![0_u8; metrics::scratch_size(4)?];
    let scores: metrics::Scores = metrics::score(&[0, 0, 1, 1], &[0, 0, 0, 0], &mut scratch)?;
    assert_eq!((scores.ari, scores.purity), (0.0, 0.5));
    Ok(())
}
