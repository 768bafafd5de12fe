//! `dhc cluster`.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::{anyhow, ensure, Context, Result};
use dhc::{Contents, Model, Points};

use crate::args::ClusterArgs;
use crate::input::{Needs, SCORE_COLUMN, STRENGTH_COLUMN};
use crate::job::{Job, OtherFiles};
use crate::lasting_ids::Ids;
use crate::output::cluster_table::Summaries;
use crate::output::destination::Destination;
use crate::output::files::{compress_by_name, PendingFiles};
use crate::output::findings::{Findings, Measure};
use crate::output::questions;
use crate::progress::{activity, Progress};
use crate::saved_model::SavedModel;
use crate::teaching::Teaching;
use crate::wording::byte_size;
use crate::{beside_model, contradictions, memory, summary, units};

pub fn run(args: &ClusterArgs) -> Result<()> {
    let mut config = args.config();
    let previous = args
        .keep_ids
        .as_deref()
        .map(|path| read_previous(path, config.metric));
    let previous = previous.transpose()?;
    let beside = FilesBesideModel::of(args);
    let mut job = start(args, config.metric, &beside)?;
    if let Some(previous) = &previous {
        previous.check_columns(&job.table, &args.common.source_name())?;
    }
    config.skip_invalid_rows = job.table.skips_invalid;

    let teaching = Teaching::read(args, &mut job)?;
    let known = teaching.known();
    let (rows, dim) = (job.table.rows.len(), job.table.dim());
    let bytes = match &known {
        Some(known) => known.scratch_size(rows, dim, &config),
        None => dhc::scratch_size(rows, dim, &config),
    };
    let mut scratch = allocate(bytes.map_err(|error| job.explain(error.kind(), None))?)?;
    let points = (known.iter()).fold(job.points(), |points, known| points.with_known(known));
    let model = fit(points, &config, args.common.output.quiet, &mut scratch).map_err(|error| {
        match contradictions::explain(error, &teaching, &job.table) {
            Some(cause) => cause.context(args.common.source_name()),
            None => job.explain(error.kind(), error.row()),
        }
    })?;
    if model.summary().is_crowded {
        job.warn(
            "more groups stand apart than the fit has room for, so the smallest were merged; \
             --min-cluster-size 1 gives room for all",
        );
    }
    if let Some(levels) = summary::other_levels(model.levels()?, model.summary().clusters) {
        job.note("levels", &levels);
    }
    if args.suggest_mean_distance {
        let found = model.suggest_mean_distance_owned(None);
        let found = found.map_err(|error| job.explain(error.kind(), None))?;
        job.answer("suggested", &summary::suggestion(found));
    }
    let mut ids = Ids::of_labels(&model);
    if let Some(previous) = &previous {
        let max_move = args.max_move.unwrap_or(0.0);
        let followed = (previous.ids).follow(&previous.model, &model, job.points(), max_move);
        let file = beside_model::path(Path::new(&previous.name), beside_model::IDS);
        ids = followed.with_context(|| file.display().to_string())?;
        job.note("ids", &ids.changes_since(&previous.ids));
    }
    let mut labels = vec![0; model.rows()];
    model.labels(&mut labels)?;
    ids.relabel(&mut labels);
    let label_names = teaching.labels.as_ref().map(|labels| &labels.names);
    let names = label_names.map(|names| names.of_clusters(&model, &ids));
    let names = names.transpose()?;

    let mut files = PendingFiles::default();
    if let Some(path) = &args.save_model {
        let bytes = model.export_owned(Contents::Prediction)?;
        files.write(path, |out| out.write_all(&bytes))?;
        if let Some(path) = &beside.ids {
            files.write(path, |out| ids.write(&bytes, out))?;
        }
        if let Some((path, names)) = beside.label_names.as_ref().zip(label_names) {
            files.write(path, |out| names.write(&bytes, out))?;
        }
    }
    if let Some(path) = &args.cluster_table {
        let summaries = Summaries::of(&model, job.points())?;
        let keep_formulas = args.common.output.keep_formulas;
        files.write(path, |out| {
            compress_by_name(path, out, |out| {
                summaries.write(
                    &job.table,
                    ids.by_label(),
                    names.as_ref(),
                    keep_formulas,
                    out,
                )
            })
        })?;
    }
    ask(args, &model, &teaching, &mut job, &mut files)?;
    let found = Findings {
        labels: &labels,
        names: names.as_ref(),
        measures: &measures(args, &model)?,
    };
    job.finish(found, config.metric, files)
}

/// Those that are written with `--save-model`.
struct FilesBesideModel {
    ids: Option<PathBuf>,
    label_names: Option<PathBuf>,
}

impl FilesBesideModel {
    fn of(args: &ClusterArgs) -> Self {
        let model = args.save_model.as_deref();
        let ids = model.map(|model| beside_model::path(model, beside_model::IDS));
        let is_file = |model: &&Path| matches!(Destination::of(model), Ok(Destination::File(_)));
        let taught = model.filter(|model| args.teaching.known_labels.is_some() && is_file(model));
        Self {
            // Ids that were left beside an earlier model of the same name have to be replaced with it.
            ids: ids.filter(|path| args.keep_ids.is_some() || path.exists()),
            label_names: taught.map(|model| beside_model::path(model, beside_model::LABEL_NAMES)),
        }
    }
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
    beside: &FilesBesideModel,
) -> Result<Job<'a>> {
    let needs = Needs {
        weights: args.weights.as_deref(),
        known_labels: args.teaching.known_labels.as_deref(),
        row_names: args.teaching.row_names.as_deref(),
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
        pairs_read: &args.teaching.pairs,
        written: &[
            ("--save-model", args.save_model.as_deref()),
            ("the ids of --save-model", beside.ids.as_deref()),
            (
                "the known labels of --save-model",
                beside.label_names.as_deref(),
            ),
            ("--questions", args.teaching.questions.as_deref()),
            ("--cluster-table", args.cluster_table.as_deref()),
        ],
    };
    let mut job = Job::start(&args.common, &needs, others)?;
    if let Some(path) = &args.teaching.questions {
        questions::check_replaceable(path)?;
    }
    job.check_axis_order(metric)?;
    if metric == dhc::Metric::Euclidean && !args.has_distance() {
        if let Some(warning) = units::warning(&job.table) {
            job.warn(&warning);
        }
    }
    Ok(job)
}

fn fit<'a>(
    points: Points,
    config: &dhc::Config,
    quiet: bool,
    scratch: &'a mut [u8],
) -> Result<Model<&'a mut [u8]>, dhc::Error> {
    let mut progress = Progress::new(quiet);
    let mut report = |stage, fraction| {
        progress.show(activity(stage), fraction);
        ControlFlow::Continue(())
    };
    let hooks = dhc::Hooks::new().with_progress(&mut report);
    dhc::fit_with(points, config, hooks, scratch)
}

fn ask(
    args: &ClusterArgs,
    model: &Model<&mut [u8]>,
    teaching: &Teaching,
    job: &mut Job,
    files: &mut PendingFiles,
) -> Result<()> {
    let Some(path) = &args.teaching.questions else {
        return Ok(());
    };
    let pairs = model.questions_owned(args.teaching.question_count)?;
    let keep_formulas = args.common.output.keep_formulas;
    files.write(path, |out| {
        compress_by_name(path, out, |out| {
            questions::write(&pairs, &job.table, &teaching.keys, keep_formulas, out)
        })
    })?;
    let count = pairs.len();
    job.note(
        "questions",
        &format!("{count} written to {}", path.display()),
    );
    Ok(())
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
