//! `dhc predict`.

use std::path::Path;

use anyhow::Result;
use dhc::{FarPoints, Model, Points, NOISE};

use crate::args::PredictArgs;
use crate::beside_model;
use crate::input::{Needs, STRENGTH_COLUMN};
use crate::job::{Job, OtherFiles};
use crate::label_names::{self, ClusterNames, LabelNames};
use crate::output::files::PendingFiles;
use crate::output::findings::{Findings, Measure};
use crate::progress::Progress;
use crate::saved_model::SavedModel;

/// Rows between updates of the progress bar.
const BATCH_ROWS: usize = 1 << 14;

pub fn run(args: &PredictArgs) -> Result<()> {
    let saved = SavedModel::read(&args.model)?;
    let model = &saved.model;
    let needs = Needs {
        is_geographic: model.metric() == dhc::Metric::Haversine,
        model_columns: Some(model.dim()),
        is_model_from_first_release: saved.is_from_first_release(),
        ..Needs::default()
    };
    let others = OtherFiles {
        model_read: Some(&args.model),
        pairs_read: &[],
        written: &[],
    };
    let mut job = Job::start(&args.common, &needs, others)?;
    saved.check_columns(&job.table, &args.common.source_name())?;
    job.check_axis_order(model.metric())?;
    let names = cluster_names(&saved, &args.model, &mut job)?;
    let (mut labels, values) = label_rows(model, &job, args)?;
    saved.ids.relabel(&mut labels);
    let name = STRENGTH_COLUMN;
    let measures = Vec::from_iter(
        args.membership_strengths
            .then_some(Measure { name, values }),
    );
    let found = Findings {
        labels: &labels,
        names: names.as_ref(),
        measures: &measures,
    };
    job.finish(found, model.metric(), PendingFiles::default())
}

/// `None` for a model without known labels, whatever an earlier model has left beside it.
fn cluster_names(saved: &SavedModel, path: &Path, job: &mut Job) -> Result<Option<ClusterNames>> {
    if label_names::held_by(&saved.model)?.is_empty() {
        return Ok(None);
    }
    let names = LabelNames::read(path, &saved.model)?.unwrap_or_else(|| {
        job.warn(&format!(
            "there is no {}, so the known labels are given as the model's own numbers",
            beside_model::path(path, beside_model::LABEL_NAMES).display()
        ));
        LabelNames::default()
    });
    names.of_clusters(&saved.model, &saved.ids).map(Some)
}

/// The labels, and their strengths.
fn label_rows(
    model: &Model<Vec<u8>>,
    job: &Job,
    args: &PredictArgs,
) -> Result<(Vec<i32>, Vec<f32>)> {
    let (coordinates, dim) = (&job.table.coordinates, job.table.dim());
    let rows = job.table.rows.len();
    let points = |first: usize, count: usize| {
        Points::from_f64(&coordinates[first * dim..][..count * dim], dim)
    };
    let (mut labels, mut strengths) = (vec![NOISE; rows], vec![0.0; rows]);
    let mut progress = Progress::new(args.common.output.quiet);
    for (first, batch) in (0..).step_by(BATCH_ROWS).zip(labels.chunks_mut(BATCH_ROWS)) {
        progress.show("predicting", first as f32 / rows as f32);
        let room = &mut strengths[first..][..batch.len()];
        model.predict_with_strengths(points(first, batch.len()), FarPoints::Noise, batch, room)?;
        // That call gives -1 to far and invalid rows alike; the other kind tells them apart.
        for (row, label) in (first..).zip(batch).filter(|(_, label)| **label == NOISE) {
            let (mut nearest, mut strength, far) = ([NOISE], [0.0], FarPoints::Nearest);
            match model.predict_with_strengths(points(row, 1), far, &mut nearest, &mut strength) {
                Err(error) if !job.table.skips_invalid => {
                    return Err(job.explain(error.kind(), Some(row)));
                }
                Ok(()) if !args.noise => (*label, strengths[row]) = (nearest[0], strength[0]),
                _ => {}
            }
        }
    }
    Ok((labels, strengths))
}
