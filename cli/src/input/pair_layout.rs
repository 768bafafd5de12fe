//! Finds the pairs in a file: its separator, its header, and the columns of rows and of answers.
//!
//! A table is found by its numbers, but these lines may hold none.

use std::borrow::Cow;
use std::cmp::Reverse;

use anyhow::{bail, ensure, Result};
use clap::ValueEnum;

use super::answer::Answer;
use super::records::{cell_text, comment_marker, Record, Records, Separator};
use super::row_keys::{RowKeys, NAME_HEADS, NUMBER_HEADS};
use super::row_names::unnamed_columns;
use crate::wording::listed;

pub const ANSWER_HEAD: &str = "answer";

pub struct Line<'a> {
    pub start: usize,
    pub cells: Vec<Cow<'a, str>>,
    pub has_open_quote: bool,
}

impl Line<'_> {
    /// Editors drop the empty cells at the end of a line.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    fn column_named(&self, head: &str) -> Option<usize> {
        (self.cells.iter()).position(|cell| cell.eq_ignore_ascii_case(head))
    }

    fn columns_named(&self, [a, b]: [&str; 2]) -> Option<[usize; 2]> {
        Some([self.column_named(a)?, self.column_named(b)?])
    }

    fn count(&self, test: impl Fn(&str) -> bool) -> usize {
        self.cells.iter().filter(|cell| test(cell)).count()
    }
}

pub struct PairLines<'a> {
    header: Option<Line<'a>>,
    pub lines: Vec<Line<'a>>,
}

impl<'a> PairLines<'a> {
    pub fn find(text: &'a str, keys: &RowKeys) -> Self {
        let merit = |lines: &Vec<Line>| {
            let count = |test: &dyn Fn(&Line) -> bool| lines.iter().filter(|it| test(it)).count();
            Reverse((
                count(&|line| line.cells.len() > 2 && is_named_header(line, keys)),
                count(&|line| line.count(|cell| keys.is_key(cell)) > 1),
                count(&|line| line.cells.len() > 2 && line.count(Answer::is_given_in) > 0),
                count(&|line| line.cells.len() > 2),
            ))
        };
        let separators = Separator::value_variants().iter();
        let splits = separators.map(|&separator| split(text, separator, keys));
        let mut lines = splits.min_by_key(merit).unwrap_or_default();
        let first = first_pair(&lines, keys);
        let header = lines.drain(..first).next_back();
        let header = header.filter(|line| line.count(|cell| !cell.is_empty()) > 1);
        // Rounds of questions may have been pasted below each other.
        lines.retain(|line| header.as_ref().is_none_or(|it| it.cells != line.cells));
        Self { header, lines }
    }

    /// The columns of the two rows, and that of the answer.
    pub fn columns(&self, keys: &RowKeys) -> Result<([usize; 2], usize)> {
        let header = self.header.as_ref();
        let width = self.lines.iter().chain(header).map(|it| it.cells.len());
        let width = width.max().unwrap_or(0);
        ensure!(
            width > 2,
            "a pair needs two rows and an answer, such as 3,17,same"
        );
        let heads = header.map(|line| Vec::from_iter(line.cells.iter().map(|c| c.to_string())));
        let columns = unnamed_columns(&heads.unwrap_or_default())..width;
        let holds = |column: usize, test: &dyn Fn(&str) -> bool| {
            let cells = self.lines.iter().map(|line| line.cell(column));
            let filled = cells.filter(|&cell| test(cell) || Answer::of(cell) != Some(Answer::Open));
            let passed = filled.clone().filter(|cell| test(cell)).count();
            passed > 0 && 2 * passed >= filled.count()
        };
        let mut rows = match self.named_rows(keys)? {
            Some(named) => named.to_vec(),
            None => Vec::from_iter(columns.clone().filter(|&c| holds(c, &|it| keys.is_key(it)))),
        };
        // Rows and answers may both be 1.
        let is_answer =
            |c: &usize| !rows.iter().take(2).any(|row| row == c) && holds(*c, &Answer::is_given_in);
        let mut answers = Vec::from_iter(columns.clone().filter(is_answer));
        // If the answers are still to come, a later column such as "checked" must not stand in.
        let is_waiting = |&column: &usize| {
            header.is_some_and(|line| !line.cell(column).is_empty())
                && self.lines.iter().all(|line| line.cell(column).is_empty())
        };
        if let Some(&first) = answers.first() {
            answers.splice(..0, (0..first).filter(is_waiting));
        }
        let named = header.and_then(|line| line.column_named(ANSWER_HEAD));
        let answer = match (named, &answers[..]) {
            (Some(only), _) | (None, &[only]) => only,
            (None, []) => rows.get(1).map_or(columns.start + 2, |second| second + 1),
            (None, several) => bail!(
                "columns {} could each hold the answers; head the right one {ANSWER_HEAD}",
                numbers(several)
            ),
        };
        rows.retain(|&column| column != answer);
        if rows.get(1).is_some_and(|&second| second < answer) {
            rows.retain(|&column| column < answer);
        }
        match rows[..] {
            [a, b] => Ok(([a, b], answer)),
            // The likeliest columns, so that the error names a cell.
            [] | [_] => {
                let other = |n| columns.start + n + usize::from(columns.start + n >= answer);
                Ok(([0, 1].map(other), answer))
            }
            _ => bail!(
                "columns {} could each hold rows; head the right two {}",
                numbers(&rows),
                keys.heads().join(" and ")
            ),
        }
    }

    /// Names may be numbers too, so only the header can show that the flags have changed.
    pub fn named_rows(&self, keys: &RowKeys) -> Result<Option<[usize; 2]>> {
        let named = |heads| self.header.as_ref()?.columns_named(heads);
        match (keys.are_names(), named(NUMBER_HEADS), named(NAME_HEADS)) {
            (true, Some(_), None) => bail!(
                "row_a and row_b are the numbers of rows; leave out --row-names, or head the \
                 columns name_a and name_b if they hold names"
            ),
            (false, None, Some(_)) => {
                bail!("name_a and name_b are the names of rows; pass --row-names with their column")
            }
            _ => Ok(named(keys.heads())),
        }
    }

    /// Whether these are questions as they are written, with nothing from the answer's column on.
    pub fn are_open_questions(&self) -> bool {
        let answer = (self.header.as_ref()).and_then(|line| line.column_named(ANSWER_HEAD));
        answer.is_some_and(|answer| {
            let mut rest = self
                .lines
                .iter()
                .flat_map(|it| it.cells.iter().skip(answer));
            rest.all(|cell| cell.is_empty())
        })
    }

    /// The cells of a line that the header has no name for.
    pub fn beyond_header<'b>(&self, line: &'b Line<'a>) -> impl Iterator<Item = &'b Cow<'a, str>> {
        let width = self.header.as_ref().map_or(usize::MAX, |it| it.cells.len());
        line.cells.iter().skip(width)
    }
}

/// The lines that are neither empty nor comments.
fn split<'a>(text: &'a str, separator: Separator, keys: &RowKeys) -> Vec<Line<'a>> {
    let mut records = Records::new(text, 0, separator);
    let (mut record, mut lines) = (Record::default(), Vec::new());
    while records.read(&mut record) {
        let cells = Vec::from_iter(record.cells.iter().map(|cell| cell_text(text, cell)));
        // A name may start like a comment, and so does a spreadsheet's `#REF!`.
        let is_row = keys.is_key(&cells[0]) || Answer::of(&cells[0]) == Some(Answer::Open);
        let is_comment = comment_marker(record.line(text)).is_some() && !is_row;
        if record.filled(text) > 0 && !is_comment {
            lines.push(Line {
                start: record.start,
                cells,
                has_open_quote: record.has_open_quote,
            });
        }
    }
    lines
}

fn is_named_header(line: &Line, keys: &RowKeys) -> bool {
    let has_heads = |heads| line.columns_named(heads).is_some();
    let has_answer = line.cells.len() > 2 && line.column_named(ANSWER_HEAD).is_some();
    [NUMBER_HEADS, NAME_HEADS].into_iter().any(has_heads)
        || (has_answer && line.count(|cell| keys.is_key(cell)) < 2)
}

/// A pair with a slip in it must not pass for a title or a header.
fn first_pair(lines: &[Line], keys: &RowKeys) -> usize {
    let is_sound = |line: &Line| line.count(|cell| keys.is_key(cell)) > 1;
    let sound = lines.iter().position(is_sound).unwrap_or(lines.len());
    if let Some(header) = lines[..sound]
        .iter()
        .position(|it| is_named_header(it, keys))
    {
        return header + 1;
    }
    let has_relation = |line: &Line| line.count(Answer::is_relation_in) > 0;
    let are_yes_or_no = sound < lines.len() && !lines[sound..].iter().any(has_relation);
    let is_like_pair = |line: &&Line| {
        // "same" is a fine heading for yes and no.
        let is_heading = are_yes_or_no && has_relation(line);
        let has_answer = line.count(Answer::is_given_in) > 0 && !is_heading;
        let has_row = line.count(|cell| keys.is_key(cell)) > 0;
        match line.count(|cell| !cell.is_empty()) {
            0 | 1 => false,
            2 => has_answer && has_row,
            _ => has_answer || has_row,
        }
    };
    let first = sound - lines[..sound].iter().rev().take_while(is_like_pair).count();
    // If no line is like a pair, the last one shows why, unless it is a header on its own.
    first - usize::from(first == lines.len() && first > 1)
}

fn numbers(columns: &[usize]) -> String {
    listed(columns.iter().map(|column| (column + 1).to_string()))
}
