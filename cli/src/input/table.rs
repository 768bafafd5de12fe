//! A file's rows and the points that they stand for, or the first reason why they stand for none.

use std::borrow::Cow;
use std::io;

use anyhow::{bail, ensure, Result};

use super::columns::Columns;
use super::document::{line_number, Document};
use super::formula::Formulas;
use super::layout::{Layout, NO_ROWS};
use super::number::{Content, DecimalMark};
use super::options::{Format, Needs, Selection};
use super::parsed::Parsed;
use super::records::{cell_text, unquoted, Record, Records, Separator, Span};
use super::scan::Scan;
use super::{decimal_mark, geographic, lost_rows, warnings};
use crate::wording::counted;

pub struct Table {
    pub document: Document,
    pub separator: Separator,
    pub mark: DecimalMark,
    pub columns: Columns,
    pub header: Vec<Span>,
    pub rows: Vec<Span>,
    /// Where each title, comment and line of bare separators starts.
    pub skipped: Vec<usize>,
    pub formulas: Formulas,
    pub has_row_names: bool,
    pub has_row_count: bool,
    pub has_words: bool,
    /// For each column, used or not, whether it holds numbers.
    pub is_numeric: Vec<bool>,
    /// The column of each coordinate. Never empty.
    pub used: Vec<usize>,
    /// Row-major. NaN marks a missing or bad value, if those are skipped.
    pub coordinates: Vec<f64>,
    pub weights: Option<Vec<f32>>,
    /// Each row's known class, numbered from 0; `None` for an empty cell.
    pub truth: Option<Vec<Option<i32>>>,
    /// Whether a row with a missing or bad value is to be labelled -1.
    pub skips_invalid: bool,
    pub warnings: Vec<String>,
}

impl Table {
    pub fn parse(
        mut document: Document,
        format: &Format,
        selection: &Selection,
        needs: &Needs,
    ) -> Result<Self> {
        let mut warnings = std::mem::take(&mut document.warnings);
        if let Some(schema) = document.schema.as_ref().filter(|_| format.is_given()) {
            warnings.push(format!(
                "--separator, --decimal, --skip-lines and --header-lines have no effect on {}",
                schema.format
            ));
        }
        let layout = Layout::of(&document, format)?;
        let read = |is_set_aside: &[bool]| {
            let columns = Columns::assign(&layout.names, is_set_aside, selection, needs)?;
            Reading::new(&document, &layout, columns, format, needs)
        };
        let mut reading = read(&layout.is_set_aside)?;
        let falls_short = needs.model_columns > Some(reading.used.len());
        // Release 0.1.0 fitted on row names and classes too, and 0.2.0 on words that are numbers.
        // Their models still have to work.
        let may_have_used_all = needs.is_model_from_first_release || layout.has_words;
        if falls_short && may_have_used_all && layout.is_set_aside.contains(&true) {
            let wider = read(&vec![false; layout.names.len()]).ok();
            if let Some(wider) = wider.filter(|r| Some(r.used.len()) == needs.model_columns) {
                warnings.push(wider.added_for_model(&layout));
                reading = wider;
            }
        }
        let Reading {
            columns,
            mut scan,
            used,
            mark,
            mark_warning,
        } = reading;
        ensure!(
            !used.is_empty(),
            "no column of numbers is left to use; choose some with --columns"
        );
        // Before the cells are checked, as those of the other columns do not matter.
        ensure!(
            !needs.is_geographic || used.len() == 2,
            "the haversine metric takes latitude and longitude, not {} ({}); choose the two with \
             --columns",
            counted(used.len(), "column"),
            columns.titles(&used)
        );
        warnings.extend(mark_warning);

        let parsed = Parsed {
            document: &document,
            columns: &columns,
            scan: &scan,
            used: &used,
            mark,
        };
        let has_holes = document
            .schema
            .as_ref()
            .is_some_and(|schema| schema.has_holes);
        let mut skips_invalid = selection.skip_invalid;
        if let Some(bad) = parsed.first_bad_cell(&used) {
            skips_invalid |= has_holes && bad.is_only_gaps;
            if !skips_invalid {
                bail!("{}; {}", bad.problem, bad.remedy);
            }
            warnings.push(format!("{}; such rows are labelled -1", bad.problem));
        }
        warnings.extend(warnings::about(&parsed, layout.has_words));
        warnings.extend(lost_rows::warnings(&document.text, &layout, &scan));
        let (weights, truth) = (parsed.weights()?, parsed.classes()?);
        let mut coordinates = scan.take_values(&used);
        restore_f32(&document, &used, &mut coordinates);
        let mut is_numeric = layout.shape.is_numeric;
        used.iter().for_each(|&column| is_numeric[column] = true);
        Ok(Self {
            separator: layout.separator,
            has_row_names: layout.row_names > 0,
            has_row_count: layout.row_count.is_some(),
            has_words: layout.has_words,
            header: scan.header,
            rows: scan.rows,
            skipped: scan.skipped,
            formulas: scan.formulas,
            document,
            mark,
            columns,
            is_numeric,
            used,
            coordinates,
            weights,
            truth,
            skips_invalid,
            warnings,
        })
    }

    /// Calls `visit` with the index of each row, and a function from a column to its cell.
    pub fn visit_rows<'a>(
        &'a self,
        mut visit: impl FnMut(usize, &dyn Fn(usize) -> &'a str) -> io::Result<()>,
    ) -> io::Result<()> {
        let text = self.document.text.as_str();
        let mut records = Records::new(text, 0, self.separator);
        let mut record = Record::default();
        for (index, row) in self.rows.iter().enumerate() {
            records.move_to(row.start);
            records.read(&mut record);
            visit(index, &|column| unquoted(text, &record.cells[column]))?;
        }
        Ok(())
    }

    /// The text of each row in one column.
    pub fn texts_in(&self, column: usize) -> impl Iterator<Item = Cow<'_, str>> {
        let text = self.document.text.as_str();
        let mut records = Records::new(text, 0, self.separator);
        let mut record = Record::default();
        self.rows.iter().map(move |row| {
            records.move_to(row.start);
            records.read(&mut record);
            cell_text(text, &record.cells[column])
        })
    }

    /// The text of each cell of one row.
    pub fn texts_of(&self, row: usize) -> Vec<Cow<'_, str>> {
        let line = &self.document.text[self.rows[row].clone()];
        let mut record = Record::default();
        Records::new(line, 0, self.separator).read(&mut record);
        Vec::from_iter(record.cells.iter().map(|cell| cell_text(line, cell)))
    }

    /// NaN if the value is missing, and `None` if the cell holds text.
    pub fn number(&self, cell: &str, column: usize) -> Option<f64> {
        let value = match Content::of(cell, self.mark) {
            Content::Missing => cell.parse().unwrap_or(f64::NAN),
            content => content.value()?,
        };
        Some(match self.document.is_f32(column) {
            true => f64::from(value as f32),
            false => value,
        })
    }

    pub fn dim(&self) -> usize {
        self.used.len()
    }

    pub fn line_at(&self, offset: usize) -> usize {
        line_number(&self.document.text, offset)
    }

    pub fn has_decimal_comma(&self) -> bool {
        self.mark == DecimalMark::Comma
    }
}

/// A file scanned with one choice of columns.
struct Reading {
    columns: Columns,
    scan: Scan,
    used: Vec<usize>,
    mark: DecimalMark,
    mark_warning: Option<String>,
}

impl Reading {
    fn new(
        document: &Document,
        layout: &Layout,
        mut columns: Columns,
        format: &Format,
        needs: &Needs,
    ) -> Result<Self> {
        if needs.is_geographic {
            let numeric = columns.candidates(|column| layout.shape.is_numeric[column]);
            let named = geographic::find(&columns.names, &numeric);
            if let Some(pair) = named.filter(|pair| numeric.len() > 2 || pair.is_sorted()) {
                columns.narrow_to(&pair);
            }
        }
        let (mark, mark_warning) = match format.decimal {
            _ if document.schema.is_some() => (DecimalMark::Point, None),
            Some(mark) => (mark, None),
            None => decimal_mark::find(document, layout, &columns)?,
        };
        let scan = Scan::run(&document.text, layout, &columns, mark)?;
        ensure!(!scan.rows.is_empty(), NO_ROWS);
        let mut used = columns.chosen.clone();
        used.extend(columns.candidates(|column| scan.tallies[column].is_numeric()));
        Ok(Self {
            columns,
            scan,
            used,
            mark,
            mark_warning,
        })
    }

    fn added_for_model(&self, layout: &Layout) -> String {
        let mut added = self.used.clone();
        added.retain(|&column| layout.is_set_aside[column]);
        format!(
            "the model has {}, so this run also uses {}, which would otherwise be carried; fit the \
             model again if that was not meant",
            counted(self.used.len(), "column"),
            self.columns.titles(&added)
        )
    }
}

/// Gives back the exact values of a binary file, so that the labels are those of the library.
fn restore_f32(document: &Document, used: &[usize], coordinates: &mut [f64]) {
    if !used.iter().any(|&column| document.is_f32(column)) {
        return;
    }
    for (value, &column) in coordinates.iter_mut().zip(used.iter().cycle()) {
        if document.is_f32(column) {
            *value = f64::from(*value as f32);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse_with(text: &str, selection: &Selection, weights: Option<&str>) -> Result<Table> {
        let document = Document::decode(text.into())?;
        Table::parse(
            document,
            &Format::default(),
            selection,
            &Needs {
                weights,
                ..Needs::default()
            },
        )
    }

    fn parse(text: &str) -> Result<Table> {
        parse_with(text, &Selection::default(), None)
    }

    #[test]
    fn every_spelling_gives_the_same_coordinates() {
        for text in [
            "1234.5,-2\n0.25,4\n",
            "x;y\n1.234,5;-2\n0,25;4\n",
            "x,y\n\"1,234.5\",-2\n.25,4e0",
            "x,y\n\"1234,5\",\"-2\"\n\"0,25\",\"4\"\n",
            "name\tx\ty\na b\t1 234,5\t−2\n\t0,25\t4\n",
            "x,y,\n1234.5,-2,\n,,\n# note\n#9,9,\n0.25,4,\n",
            "colour,x,y\n#f00,1234.5,-2\n# a,9,9\n#0f0,0.25,4\n",
            "x,y,cluster,outlier_score_2\n1234.5,-2,0,1\n0.25,4,1,1\n",
        ] {
            let table = parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
            assert_eq!(table.coordinates, [1234.5, -2.0, 0.25, 4.0], "{text}");
        }
    }

    #[test]
    fn a_bad_cell_is_reported_with_its_line_and_column() {
        for (text, message) in [
            ("x,y\n1,2\n\n3,\n", "line 4, column 2 (y): the cell is"),
            ("x,y\n1,2\n#N/A,4\n", "line 3, column 1 (x): \"#N/A\" is"),
            ("x,y\n1,a\n3,4\n5,6\n", "line 2, column 2 (y): \"a\" is not"),
            ("1,a\n3,4\n5,6\n", "line 1, column 2: \"a\" is not"),
            ("x,y\n(1),2\n(3),4\n5,6\n", "line 2, column 1 (x): \"(1)\""),
            (
                "x;y\n1,5;2,5\n3.5;4\n",
                "line 3, column 1 (x): \"3.5\" does",
            ),
            ("x,y\n1,2\n3\n5,6\n", "line 3, column 2 (y): the line has 1"),
            ("1\n3,4\n5,6\n", "line 1 announces 1 row but 2 follow"),
            ("0.5\n3,4\n5,6\n", "line 1, column 2: the line has 1"),
            ("x,y\noops\n3,4\n", "line 2, column 2 (y): the line has 1"),
            ("x,y\n1,2\n3,4,5\n", "line 3, column 3: the line has 3"),
            ("x,n\n1,a\n2,\"b\n3,c\n", "line 3, column 2: the quote"),
            ("n,x\n\"a\nb\",1\nc,?\n", "line 4, column 2 (x)"),
            ("x,y\n\"1,234\",2\n5,6\n", "line 2, column 1 (x): the comma"),
            ("x;y\n1.234;2\n5;6\n", "line 2, column 1 (x): the point"),
        ] {
            let error = parse(text).err().expect(text).to_string();
            assert!(error.starts_with(message), "{text}: {error}");
        }
    }

    #[test]
    fn evidence_far_down_the_file_still_counts() {
        let table = parse(&format!("x;y\n{}2,5;1\n", "1,234;7\n".repeat(3000))).unwrap();
        assert_eq!(table.coordinates[..2], [1.234, 7.0]);
        let late_column = format!("x,y\n{}2,1\n", "1,\n".repeat(3000));
        let error = parse(&late_column).err().unwrap().to_string();
        assert!(error.starts_with("line 2, column 2 (y)"), "{error}");
    }

    #[test]
    fn doubtful_readings_are_warned_of() {
        for (text, warning) in [
            (
                "n,x\n1,5\n2,3\n3,9\n",
                "column 1 (n) looks like a row number",
            ),
            ("ID,x\n70,5\n12,3\n31,9\n", "column 1 (ID) looks like a row"),
            ("Date,x\n45292,5\n", "looks like a date but is used"),
            ("x,label\n5,1\n", "leave it out with --ignore label"),
            ("x,y\n5,\n3,NA\n", "column 2 (y) has no values"),
            ("x,y\n5,1\n,\n3,2\n,\n", "line 3 has only empty cells"),
            ("p,x\n$1,5\n$2,3\n", "column 1 (p) is carried as text"),
            ("p,x\na,5\nb,3\n7,1\n", "column 1 (p) is carried as text"),
            (
                "n,x\na,5\nb,3\nTotal,8\n",
                "line 4 looks like a row of totals",
            ),
            ("4\n.5\n.2\n.7\n.1\n", "line 1 looks like a count"),
            ("x,,y\n5,70,1\n3,12,1\n", "column 2 looks like an index"),
            ("n,x\n#a,5\nb,3\n", "line 2 starts like a comment"),
            ("n,x\n% up,5\nb,3\n", "line 2 is left out as a title"),
            ("n,x\nb,3\n# of,5\n", "line 3 is left out as a title"),
            ("New York 1 2\nUlm 3 4\nEly 9 1\n", "line 1 is left out"),
            ("n,x\n\"a,5\nb,3\nc\",1\n", "lines 2 to 4 look like rows"),
            (
                "x;n\r\n1,5;\"a\r\n3;b\"\r\n7;c\r\n",
                "lines 2 to 3 look like",
            ),
            ("x\r\n5\r\n\r\n3\r\n", "line 3 is blank"),
            ("x;y\n1,234;5,678\n", "is read with a decimal comma"),
            ("x;y\n1.234;5,5\n", "\"1.234\" is read as 1234"),
        ] {
            let warnings = parse(text).unwrap().warnings;
            assert_eq!(warnings.len(), 1, "{text}: {warnings:?}");
            assert!(warnings[0].contains(warning), "{text}: {warnings:?}");
        }
        for text in [
            "x,y\n1,5\n3,3\n4,9\n",
            "x,n\n1,\"a,\nb, c\"\n3,d\n",
            "x\r\n5\r\n3\r\n\r\n",
            "Survey, spring\n\nn,x\na,5\n# note, long\nb,3\n",
        ] {
            assert_eq!(parse(text).unwrap().warnings, [""; 0], "{text}");
        }
    }

    #[test]
    fn truth_and_weights_are_not_coordinates() {
        let selection = Selection {
            truth: Some("class".into()),
            ..Selection::default()
        };
        let text = "class,w,x\n7,2,10\n3,1,20\n7.0,0.5,30\n,1,40\n";
        let table = parse_with(text, &selection, Some("w")).unwrap();
        assert_eq!(table.coordinates, [10.0, 20.0, 30.0, 40.0]);
        assert_eq!(table.weights.unwrap(), [2.0, 1.0, 0.5, 1.0]);
        assert_eq!(table.truth.unwrap(), [Some(0), Some(1), Some(0), None]);
    }
}
