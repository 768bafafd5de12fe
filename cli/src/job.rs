//! What `cluster` and `predict` share: everything before and after the call to the library.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{ensure, Context, Result};

use crate::args::{CommonArgs, Output};
use crate::input::{self, Needs, Separator, Table, KNOWN_COLUMN, LABEL_COLUMN};
use crate::output::destination;
use crate::output::files::{compress_by_name, PendingFiles};
use crate::output::findings::Findings;
use crate::output::names::has_format;
use crate::output::ply::{self, Cloud};
use crate::output::rows::LabelledRows;
use crate::plot::{self, View};
use crate::{beside_model, library_errors, summary, tell};

pub struct Job<'a> {
    args: &'a CommonArgs,
    pub table: Table,
    /// Lines for standard error that rows on the same terminal would scroll away.
    held_back: String,
}

/// The files of one command beyond those of [`CommonArgs`].
pub struct OtherFiles<'a> {
    pub model_read: Option<&'a Path>,
    pub pairs_read: &'a [PathBuf],
    /// Each with its flag.
    pub written: &'a [(&'a str, Option<&'a Path>)],
}

impl<'a> Job<'a> {
    pub fn start(args: &'a CommonArgs, needs: &Needs, others: OtherFiles) -> Result<Self> {
        let output = &args.output;
        check_files(args, others)?;
        let table = input::read(&args.file, &args.format)
            .and_then(|document| Table::parse(document, &args.format, &args.selection, needs))
            .with_context(|| args.source_name())?;

        let mut report = String::new();
        if !output.quiet {
            report += &summary::reading(&table);
        }
        for warning in table
            .warnings
            .iter()
            .chain(&output_warnings(&table, output)?)
        {
            report += &format!("warning: {warning}\n");
        }
        if output.rows_file().is_some() || !io::stdout().is_terminal() {
            tell(&std::mem::take(&mut report));
        }
        Ok(Self {
            args,
            table,
            held_back: report,
        })
    }

    pub fn points(&self) -> dhc::Points<'_> {
        let points = dhc::Points::from_f64(&self.table.coordinates, self.table.dim());
        match &self.table.weights {
            Some(weights) => points.with_weights(weights),
            None => points,
        }
    }

    /// Adds a line to the summary.
    pub fn note(&mut self, topic: &str, text: &str) {
        if !self.args.output.quiet {
            self.answer(topic, text);
        }
    }

    /// Adds a line that was asked for, which `--quiet` shows too.
    pub fn answer(&mut self, topic: &str, text: &str) {
        self.held_back += &summary::entry(topic, text);
    }

    /// Adds a line that `--quiet` shows too.
    pub fn warn(&mut self, warning: &str) {
        self.held_back += &format!("warning: {warning}\n");
    }

    /// Swapped columns mostly still lie on the globe, so the library cannot notice them.
    pub fn check_axis_order(&self, metric: dhc::Metric) -> Result<()> {
        if let (dhc::Metric::Haversine, &[first, second]) = (metric, &self.table.used[..]) {
            let name = |column: usize| self.table.columns.names[column].to_lowercase();
            let is_longitude = |name: String| name.contains("lon") || name.contains("lng");
            ensure!(
                !(is_longitude(name(first)) && name(second).contains("lat")),
                "the haversine metric takes latitude then longitude; pass --columns {},{}",
                second + 1,
                first + 1
            );
        }
        Ok(())
    }

    /// The library's error in terms of the file and the flags.
    pub fn explain(&self, kind: dhc::ErrorKind, row: Option<usize>) -> anyhow::Error {
        library_errors::explain(kind, row, &self.table).context(self.args.source_name())
    }

    pub fn finish(
        self,
        found: Findings,
        metric: dhc::Metric,
        mut files: PendingFiles,
    ) -> Result<()> {
        let (table, output) = (&self.table, &self.args.output);
        let (labels, mut report) = (found.labels, self.held_back.clone());
        let is_ply = output
            .rows_file()
            .is_some_and(|path| has_format(path, "ply"));
        if is_ply && found.names.is_some_and(|it| ply::as_numbers(it).is_none()) {
            report += "warning: PLY holds only numbers, so it leaves out the clusters' known \
                       labels; a .csv file keeps them\n";
        }
        if !output.quiet {
            let renamed = |base| Some(table.columns.unused_name(base)).filter(|name| name != base);
            report += &summary::clusters(labels, renamed(LABEL_COLUMN).as_deref());
            if let Some(names) = found.names {
                report += &summary::known_labels(names, renamed(KNOWN_COLUMN).as_deref());
            }
        }
        if let Some(truth) = &table.truth {
            report += &summary::scores(truth, labels)?;
        }
        if let Some(path) = &output.plot {
            files.write(path, |out| self.draw(out, found, metric))?;
        }
        let rows = LabelledRows {
            table,
            found,
            keep_formulas: output.keep_formulas,
        };
        if let Some(path) = output.rows_file() {
            let cloud = is_ply.then(|| Cloud::of(table)).transpose()?;
            files.write(path, |out| {
                compress_by_name(path, out, |out| match cloud {
                    Some(cloud) => cloud.write(found, out),
                    None => rows.write(out),
                })
            })?;
        }
        // Before standard output, so that `| head` does not cost the plot or the model.
        files.publish()?;
        if output.rows_file().is_none() {
            match rows.write(&mut io::stdout().lock()) {
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return Ok(()),
                outcome => outcome.context("cannot write to standard output")?,
            }
        }
        tell(&report);
        Ok(())
    }

    fn draw(
        &self,
        out: &mut dyn io::Write,
        found: Findings,
        metric: dhc::Metric,
    ) -> io::Result<()> {
        let view = match metric {
            dhc::Metric::Standardized | dhc::Metric::Mahalanobis => View::Standardized,
            dhc::Metric::Cosine => View::Directions,
            dhc::Metric::Haversine => View::Map,
            _ => View::Plain,
        };
        let table = &self.table;
        let names = Vec::from_iter(table.used.iter().map(|&c| table.columns.title(c)));
        // Without its folders, which are nobody's business when the picture is shared.
        let source = self.args.source_name();
        let source = source.rsplit(std::path::is_separator).next();
        let source = source.unwrap_or_default();
        plot::write_svg(out, source, &table.coordinates, &names, view, found)
    }
}

fn check_files(args: &CommonArgs, others: OtherFiles) -> Result<()> {
    let output = &args.output;
    // Where the shell has put a file behind a standard stream, these names lead to it.
    let tables = others.pairs_read.iter().chain([&args.file]);
    let mut in_use = Vec::from_iter(tables.map(|path| match path == Path::new("-") {
        true => (Path::new("/dev/stdin"), "an input"),
        false => (path.as_path(), "an input"),
    }));
    let suffixes = ["", beside_model::IDS, beside_model::LABEL_NAMES];
    let model_files = (others.model_read).map(|it| suffixes.map(|end| beside_model::path(it, end)));
    in_use.extend(model_files.iter().flatten().map(|it| (&**it, "an input")));
    if output.rows_file().is_none() {
        in_use.push((Path::new("/dev/stdout"), "standard output"));
    }
    let mut outputs = vec![
        ("--output", output.rows_file()),
        ("--plot", output.plot.as_deref()),
    ];
    outputs.extend(others.written);
    destination::check_all(&in_use, &outputs)
}

/// Fails, before the long run, if the table cannot be written in the format asked for.
fn output_warnings(table: &Table, output: &Output) -> Result<Vec<String>> {
    let is_named = |format| {
        output
            .rows_file()
            .is_some_and(|path| has_format(path, format))
    };
    if is_named("ply") {
        return Ok(Cloud::of(table)?.warnings()?);
    }
    let mut warnings =
        Vec::from_iter(summary::formula_warning(table).filter(|_| !output.keep_formulas));
    if is_named("tsv") && table.separator != Separator::Tab {
        let name = table.separator.name();
        warnings.push(format!(
            "the output is {name}-separated although its name ends in .tsv"
        ));
    }
    Ok(warnings)
}
