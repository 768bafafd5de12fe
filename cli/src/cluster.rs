//! `dhc cluster`.

use std::ops::ControlFlow;
use std::path::Path;

use anyhow::{anyhow, ensure, Context, Result};
use dhc::{Contents, Model};

use crate::args::ClusterArgs;
use crate::input::{Needs, SCORE_COLUMN, STRENGTH_COLUMN};
use crate::job::{Job, OtherFiles};
use crate::lasting_ids::{self, Ids};
use crate::memory;
use crate::output::cluster_table::Summaries;
use crate::output::files::{compress_by_name, PendingFiles};
use crate::output::rows::Measure;
use crate::progress::{activity, Progress};
use crate::saved_model::SavedModel;
use crate::wording::byte_size;
use crate::{summary, units};

pub fn run(args: &ClusterArgs) -> Result<()> {
    let mut config = args.config();
    let previous = args
        .keep_ids
        .as_deref()
        .map(|path| read_previous(path, config.metric));
    let previous = previous.transpose()?;
    // Ids that were left beside an earlier model of the same name have to be replaced with it.
    let ids_path = args.save_model.as_deref().map(lasting_ids::path_beside);
    let ids_path = ids_path.filter(|path| previous.is_some() || path.exists());
    let mut job = start(args, config.metric, ids_path.as_deref())?;
    if let Some(previous) = &previous {
        previous.check_columns(&job.table, &args.common.source_name())?;
    }
    config.skip_invalid_rows = job.table.skips_invalid;

    let bytes = dhc::scratch_size(job.table.rows.len(), job.table.dim(), &config);
    let mut scratch = allocate(bytes.map_err(|error| job.explain(error.kind(), None))?)?;
    let model = fit(&job, &config, args.common.output.quiet, &mut scratch)?;
    if model.summary().is_crowded {
        job.warn(
            "more groups stand apart than the fit has room for, so the smallest were merged; \
             --min-cluster-size 1 gives room for all",
        );
    }
    if let Some(levels) = summary::other_levels(model.levels()?, model.summary().clusters) {
        job.note("levels", &levels);
    }
    let mut ids = Ids::of_labels(&model);
    if let Some(previous) = &previous {
        let max_move = args.max_move.unwrap_or(0.0);
        let followed = (previous.ids).follow(&previous.model, &model, job.points(), max_move);
        let file = lasting_ids::path_beside(Path::new(&previous.name));
        ids = followed.with_context(|| file.display().to_string())?;
        job.note("ids", &ids.changes_since(&previous.ids));
    }
    let mut labels = vec![0; model.rows()];
    model.labels(&mut labels)?;
    ids.relabel(&mut labels);

    let mut files = PendingFiles::default();
    if let Some(path) = &args.save_model {
        let bytes = model.export_owned(Contents::Prediction)?;
        files.write(path, |out| out.write_all(&bytes))?;
        if let Some(path) = &ids_path {
            files.write(path, |out| ids.write(&bytes, out))?;
        }
    }
    if let Some(path) = &args.cluster_table {
        let summaries = Summaries::of(&model, job.points())?;
        let keep_formulas = args.common.output.keep_formulas;
        files.write(path, |out| {
            compress_by_name(path, out, |out| {
                summaries.write(&job.table, ids.by_label(), keep_formulas, out)
            })
        })?;
    }
    job.finish(&labels, &measures(args, &model)?, config.metric, files)
}

fn read_previous(path: &Path, metric: dhc::Metric) -> Result<SavedModel> {
    let previous = SavedModel::read(path)?;
    ensure!(
        previous.model.metric() == metric,
        "--keep-ids needs the metric that {} was fitted with; pass --metric {}",
        previous.name,
        format!("{:?}", previous.model.metric()).to_lowercase()
    );
    Ok(previous)
}

fn start<'a>(
    args: &'a ClusterArgs,
    metric: dhc::Metric,
    ids_path: Option<&Path>,
) -> Result<Job<'a>> {
    let needs = Needs {
        weights: args.weights.as_deref(),
        is_geographic: metric == dhc::Metric::Haversine,
        ..Needs::default()
    };
    // A daily run may replace the previous model with the new one, but with nothing else.
    let full_name = |path: &Path| path.canonicalize().ok();
    let replaced = args.save_model.as_deref().and_then(full_name);
    let others = OtherFiles {
        model_read: args
            .keep_ids
            .as_deref()
            .filter(|path| full_name(path) != replaced),
        written: &[
            ("--save-model", args.save_model.as_deref()),
            ("the ids of --save-model", ids_path),
            ("--cluster-table", args.cluster_table.as_deref()),
        ],
    };
    let mut job = Job::start(&args.common, &needs, others)?;
    job.check_axis_order(metric)?;
    if metric == dhc::Metric::Euclidean {
        if let Some(warning) = units::warning(&job.table) {
            job.warn(&warning);
        }
    }
    Ok(job)
}

fn fit<'a>(
    job: &Job,
    config: &dhc::Config,
    quiet: bool,
    scratch: &'a mut [u8],
) -> Result<Model<&'a mut [u8]>> {
    let mut progress = Progress::new(quiet);
    let mut report = |stage, fraction| {
        progress.show(activity(stage), fraction);
        ControlFlow::Continue(())
    };
    let hooks = dhc::Hooks::new().with_progress(&mut report);
    let model = dhc::fit_with(job.points(), config, hooks, scratch);
    model.map_err(|error| job.explain(error.kind(), error.row()))
}

fn measures(args: &ClusterArgs, model: &Model<&mut [u8]>) -> Result<Vec<Measure>> {
    let mut measures = Vec::new();
    if args.outlier_scores {
        let mut values = vec![0.0; model.rows()];
        model.outlier_scores(&mut values)?;
        measures.push(Measure {
            name: SCORE_COLUMN,
            values,
        });
    }
    if args.membership_strengths {
        let mut values = vec![0.0; model.rows()];
        model.strengths(&mut values)?;
        measures.push(Measure {
            name: STRENGTH_COLUMN,
            values,
        });
    }
    Ok(measures)
}

fn allocate(bytes: usize) -> Result<Vec<u8>> {
    memory::try_zeroed(bytes).ok_or_else(|| {
        anyhow!(
            "clustering needs {} of memory, which the system refuses; use fewer rows, columns or \
             --neighbors, and the adaptive method",
            byte_size(bytes)
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_that_cannot_be_had_is_an_error() {
        let error = allocate(isize::MAX as usize).unwrap_err();
        assert!(error.to_string().starts_with("clustering needs"));
    }
}
