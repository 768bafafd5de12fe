//! Reads a file of pairs: two rows, and whether they belong together.

use std::path::Path;

use anyhow::{bail, ensure, Context, Result};

use super::answer::Answer;
use super::document::Document;
use super::options::Format;
use super::pair_layout::{Line, PairLines};
use super::row_keys::RowKeys;
use super::source;
use crate::args::input_name;
use crate::wording::quoted;

pub use super::pair_layout::ANSWER_HEAD;

pub struct PairFile {
    pub name: String,
    pub answered: Vec<Pair>,
    /// How many pairs have no answer yet.
    pub open: usize,
    /// Whether its header says how it gives the rows, as that of questions does.
    pub is_headed: bool,
    document: Document,
}

pub struct Pair {
    /// Counted from 0.
    pub rows: [usize; 2],
    pub is_same: bool,
    start: usize,
}

impl PairFile {
    pub fn read(path: &Path, keys: &RowKeys) -> Result<Self> {
        let name = input_name(path);
        let document = source::read(path, &Format::default()).with_context(|| name.clone())?;
        let found = PairLines::find(&document.text, keys);
        let answered = answered(&found, &document, keys).with_context(|| name.clone())?;
        Ok(Self {
            name,
            open: found.lines.len() - answered.len(),
            answered,
            is_headed: matches!(found.named_rows(keys), Ok(Some(_))),
            document,
        })
    }

    /// `line 3 of pairs.csv`.
    pub fn place(&self, pair: &Pair) -> String {
        format!("{} of {}", self.document.place(pair.start), self.name)
    }
}

/// Whether a file is empty or has only questions, so that nobody's work is lost with it.
pub fn is_unanswered(path: &Path) -> bool {
    let Ok(document) = source::read(path, &Format::default()) else {
        return false;
    };
    let found = PairLines::find(&document.text, &RowKeys::numbers(0));
    document.text.trim().is_empty() || found.are_open_questions()
}

fn answered(found: &PairLines, document: &Document, keys: &RowKeys) -> Result<Vec<Pair>> {
    if found.lines.is_empty() {
        return Ok(Vec::new());
    }
    let (columns, answer) = found.columns(keys)?;
    let mut pairs = Vec::new();
    for line in &found.lines {
        let place = || document.place(line.start);
        let cell_place = |column: usize| format!("{}, column {}", place(), column + 1);
        ensure!(
            !line.has_open_quote,
            "{}: the quote that opens this cell is not closed",
            cell_place(line.cells.len() - 1)
        );
        let [a, b] = columns.map(|c| keys.find(line.cell(c)).with_context(|| cell_place(c)));
        let rows = [a?, b?];
        let is_same = match Answer::of(line.cell(answer)) {
            Some(Answer::Open) => {
                check_open(found, line).with_context(place)?;
                continue;
            }
            Some(answer) => answer == Answer::Same,
            None => bail!(
                "{}: {} is not an answer; write same or different, or leave the cell empty",
                cell_place(answer),
                quoted(line.cell(answer))
            ),
        };
        ensure!(
            is_same || rows[0] != rows[1],
            "{}: a row cannot be different from itself",
            place()
        );
        pairs.push(Pair {
            rows,
            is_same,
            start: line.start,
        });
    }
    Ok(pairs)
}

/// An answer that has slipped out of its column must not pass for no answer.
fn check_open(found: &PairLines, line: &Line) -> Result<()> {
    match found.beyond_header(line).find(|cell| !cell.is_empty()) {
        Some(stray) => bail!(
            "{} is past the last column; put the answer in its own",
            quoted(stray)
        ),
        None => Ok(()),
    }
}
