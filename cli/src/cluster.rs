//! `dhc cluster`.

use std::ops::ControlFlow;

use anyhow::{anyhow, Result};
use dhc::Contents;

use crate::args::ClusterArgs;
use crate::input::{Needs, SCORE_COLUMN};
use crate::job::{Job, OtherFiles};
use crate::memory;
use crate::output::files::PendingFiles;
use crate::output::rows::Measure;
use crate::progress::{activity, Progress};
use crate::wording::byte_size;

pub fn run(args: &ClusterArgs) -> Result<()> {
    let mut config = args.config();
    let needs = Needs {
        weights: args.weights.as_deref(),
        is_geographic: config.metric == dhc::Metric::Haversine,
        model_columns: None,
    };
    let others = OtherFiles {
        read: None,
        written: &[("--save-model", args.save_model.as_deref())],
    };
    let job = Job::start(&args.common, &needs, others)?;
    config.skip_invalid_rows = job.table.skips_invalid;
    job.check_axis_order(config.metric)?;
    let explain = |error: dhc::Error| job.explain(error.kind(), error.row());
    let rows = job.table.rows.len();

    let bytes = dhc::scratch_size(rows, job.table.dim(), &config).map_err(explain)?;
    let mut scratch = allocate(bytes)?;
    let mut progress = Progress::new(args.common.output.quiet);
    let mut report = move |stage, fraction| {
        progress.show(activity(stage), fraction);
        ControlFlow::Continue(())
    };
    let hooks = dhc::Hooks::new().with_progress(&mut report);
    let model = dhc::fit_with(job.points(), &config, hooks, &mut scratch).map_err(explain)?;
    // Clears the bar.
    drop(report);

    let mut labels = vec![0; rows];
    model.labels(&mut labels).map_err(explain)?;
    let mut measures = Vec::new();
    if args.outlier_scores {
        let mut values = vec![0.0; rows];
        model.outlier_scores(&mut values).map_err(explain)?;
        measures.push(Measure {
            name: SCORE_COLUMN,
            values,
        });
    }
    let mut files = PendingFiles::default();
    if let Some(path) = &args.save_model {
        let bytes = model.export_owned(Contents::Prediction)?;
        files.write(path, |out| out.write_all(&bytes))?;
    }
    job.finish(&labels, &measures, config.metric, files)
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
