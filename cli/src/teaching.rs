//! What the user knows of the rows: a column of labels, and files of pairs.

use std::borrow::Cow;

use anyhow::{ensure, Context, Result};

use crate::args::{input_name, ClusterArgs};
use crate::input::pairs::{Pair, PairFile};
use crate::input::{KnownLabels, Role, RowKeys, Table};
use crate::job::Job;
use crate::wording::counted;

pub struct Teaching {
    pub keys: RowKeys,
    pub labels: Option<KnownLabels>,
    files: Vec<PairFile>,
    same: Vec<[usize; 2]>,
    different: Vec<[usize; 2]>,
}

impl Teaching {
    pub fn read(args: &ClusterArgs, job: &mut Job) -> Result<Self> {
        let (table, paths) = (&job.table, &args.teaching.pairs);
        let inputs = paths.iter().chain([&args.common.file]);
        ensure!(
            inputs.filter(|path| path.as_os_str() == "-").count() < 2,
            "standard input can be read only once; give --pairs a file"
        );
        let keys = RowKeys::of(table).with_context(|| input_name(&args.common.file))?;
        let files = paths.iter().map(|path| PairFile::read(path, &keys));
        let column = table.columns.with_role(Role::KnownLabels);
        let mut all = Self {
            files: files.collect::<Result<_>>()?,
            labels: column.map(|column| KnownLabels::of(table, column)),
            keys,
            same: Vec::new(),
            different: Vec::new(),
        };
        for pair in all.files.iter().flat_map(|file| &file.answered) {
            match pair.is_same {
                true => all.same.push(pair.rows),
                false => all.different.push(pair.rows),
            }
        }
        all.report(job);
        Ok(all)
    }

    /// `None` if nothing was told.
    pub fn known(&self) -> Option<dhc::Known<'_>> {
        let known = dhc::Known::new()
            .with_must_link(&self.same)
            .with_cannot_link(&self.different);
        match self.labels.as_ref().filter(|it| !it.names.0.is_empty()) {
            Some(labels) => Some(known.with_labels(&labels.numbers)),
            None => self.pairs().next().map(|_| known),
        }
    }

    /// Those with an answer, each with its file.
    pub fn pairs(&self) -> impl Iterator<Item = (&PairFile, &Pair)> {
        (self.files.iter()).flat_map(|file| file.answered.iter().map(move |pair| (file, pair)))
    }

    fn report(&self, job: &mut Job) {
        let mut warnings = Vec::new();
        if let Some(labels) = &self.labels {
            let rows = labels.numbers.iter().filter(|&&number| number >= 0).count();
            let text = format!(
                "{} on {}, from {}",
                counted(labels.names.0.len(), "label"),
                counted(rows, "row"),
                job.table.columns.title(labels.column)
            );
            job.note("known", &text);
            warnings.extend(labels.warning(&job.table));
        }
        if !self.files.is_empty() {
            let (same, different) = (self.same.len(), self.different.len());
            let open: usize = self.files.iter().map(|file| file.open).sum();
            let text = format!("{same} same, {different} different, {open} not answered");
            job.note("pairs", &text);
        }
        let unanswered = self.files.iter().filter(|file| file.answered.is_empty());
        warnings.extend(unanswered.map(|file| format!("{} has no answers", file.name)));
        warnings.extend(self.other_numbering(&job.table));
        warnings.iter().for_each(|warning| job.warn(warning));
    }

    /// pandas' index counts from 0 and keeps its gaps, so a user may well have meant that.
    fn other_numbering(&self, table: &Table) -> Option<String> {
        let has_names = table.has_row_names || table.has_words;
        let may_mean_names = |file: &&PairFile| !file.answered.is_empty() && !file.is_headed;
        let file = self.files.iter().find(may_mean_names)?;
        let is_other_number =
            |(name, own): (Cow<str>, usize)| name.parse().is_ok_and(|n: usize| n != own);
        let differs = || table.texts_in(0).zip(1..).any(is_other_number);
        (has_names && !self.keys.are_names() && differs()).then(|| {
            format!(
                "the rows in {} are counted from 1, and not by the numbers in column 1; pass \
                 --row-names 1 if those are meant",
                file.name
            )
        })
    }
}
