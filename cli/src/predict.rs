//! `dhc predict`.

use anyhow::{anyhow, ensure, Context, Result};
use dhc::{ErrorKind, FarPoints, Model, Points, NOISE};

use crate::args::PredictArgs;
use crate::input::Needs;
use crate::job::{Job, OtherFiles};
use crate::output::files::PendingFiles;
use crate::progress::Progress;
use crate::wording::counted;

/// Rows between updates of the progress bar.
const BATCH_ROWS: usize = 1 << 14;

pub fn run(args: &PredictArgs) -> Result<()> {
    let model_name = || args.model.display().to_string();
    let bytes = std::fs::read(&args.model).context("cannot be read");
    let bytes = bytes.with_context(model_name)?;
    let model = open(&bytes).with_context(model_name)?;
    let needs = Needs {
        weights: None,
        is_geographic: model.metric() == dhc::Metric::Haversine,
        model_columns: Some(model.dim()),
    };
    let others = OtherFiles {
        read: Some(&args.model),
        written: &[],
    };
    let job = Job::start(&args.common, &needs, others)?;
    let table = &job.table;
    ensure!(
        table.dim() == model.dim(),
        "{} was fitted on {} but {} gives {} ({}); pass --columns with the model's, in their order",
        model_name(),
        counted(model.dim(), "column"),
        args.common.source_name(),
        table.dim(),
        table.columns.titles(&table.used)
    );
    job.check_axis_order(model.metric())?;
    let labels = label_rows(&model, &job, args)?;
    job.finish(&labels, &[], model.metric(), PendingFiles::default())
}

fn open(bytes: &[u8]) -> Result<Model<&[u8]>> {
    Model::open(bytes).map_err(|error| match error.kind() {
        ErrorKind::BadModel => anyhow!(
            "this is not a model, or it is damaged; make one with `dhc cluster --save-model`, and \
             name it before the table"
        ),
        _ => error.into(),
    })
}

fn label_rows(model: &Model<&[u8]>, job: &Job, args: &PredictArgs) -> Result<Vec<i32>> {
    let (coordinates, dim) = (&job.table.coordinates, job.table.dim());
    let rows = job.table.rows.len();
    let points = |first: usize, count: usize| {
        Points::from_f64(&coordinates[first * dim..][..count * dim], dim)
    };
    let mut labels = vec![NOISE; rows];
    let mut progress = Progress::new(args.common.output.quiet);
    for (first, batch) in (0..).step_by(BATCH_ROWS).zip(labels.chunks_mut(BATCH_ROWS)) {
        progress.show("predicting", first as f32 / rows as f32);
        model.predict(points(first, batch.len()), FarPoints::Noise, batch)?;
        // That call gives -1 to far and invalid rows alike; the other kind tells them apart.
        for (row, label) in (first..).zip(batch).filter(|(_, label)| **label == NOISE) {
            let mut nearest = [NOISE];
            match model.predict(points(row, 1), FarPoints::Nearest, &mut nearest) {
                Err(error) if !job.table.skips_invalid => {
                    return Err(job.explain(error.kind(), Some(row)));
                }
                Ok(()) if !args.noise => *label = nearest[0],
                _ => {}
            }
        }
    }
    Ok(labels)
}
