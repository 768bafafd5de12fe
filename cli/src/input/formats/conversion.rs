//! Builds the CSV text that stands for a file of another format.

use anyhow::{bail, ensure, Result};

use crate::csv::push_cell;
use crate::input::document::Document;
use crate::input::limits::check_columns;
use crate::input::schema::{Declared, Schema};
use crate::wording::counted;

pub struct Conversion {
    schema: Schema,
    /// Each finished cell has a comma after it, until its row ends.
    text: String,
    /// The line that is being written, from 1.
    line: usize,
    warnings: Vec<String>,
}

impl Conversion {
    pub fn new(schema: Schema) -> Result<Self> {
        ensure!(!schema.columns.is_empty(), "declares no columns");
        check_columns(schema.columns.len())?;
        let mut text = String::new();
        for column in &schema.columns {
            push_cell(&column.name.replace(char::is_control, " "), &mut text);
            text.push(',');
        }
        let mut conversion = Self {
            schema,
            text,
            line: 1,
            warnings: Vec::new(),
        };
        conversion.end_row();
        Ok(conversion)
    }

    /// Puts the next row on the line that it has in the file, so that messages can name that line.
    pub fn move_to_line(&mut self, line: usize) {
        while self.line < line {
            self.text.push('\n');
            self.line += 1;
        }
    }

    pub fn text_cell(&mut self, cell: &str) {
        self.cell(|text| push_cell(cell, text));
    }

    /// A cell that needs no quotes.
    pub fn cell(&mut self, write: impl FnOnce(&mut String)) {
        write(&mut self.text);
        self.text.push(',');
    }

    pub fn end_row(&mut self) {
        self.text.pop();
        self.text.push('\n');
        self.line += 1;
    }

    /// For data that may be further rows, or just something that a writer added.
    pub fn warn_of_surplus(&mut self, points: usize) {
        self.warnings.push(format!(
            "what follows the first {} does not match the header, and is left out; correct the \
             header if points are missing",
            counted(points, "point")
        ));
    }

    pub fn finish(mut self) -> Document {
        self.text.shrink_to_fit();
        Document {
            text: self.text,
            schema: Some(self.schema),
            warnings: self.warnings,
            ..Document::default()
        }
    }
}

/// In a point cloud only the position is clustered, and not colour, normals or intensity.
pub fn prefer_position(columns: &mut [Declared]) {
    let is_axis = |column: &Declared, axis| column.name.eq_ignore_ascii_case(axis);
    let has = |axis| columns.iter().any(|column| is_axis(column, axis));
    if has("x") && has("y") {
        for column in columns {
            column.is_coordinate = ["x", "y", "z"].iter().any(|axis| is_axis(column, axis));
        }
    }
}

/// `values` for a column of one value, or `values_1`, `values_2` and so on.
pub fn numbered_names(name: &str, count: usize) -> impl Iterator<Item = String> + '_ {
    (1..=count).map(move |number| match count {
        1 => name.to_owned(),
        _ => format!("{name}_{number}"),
    })
}

/// The lines after a header that are not blank, each with its number in the file.
pub fn body_lines<'a>(
    file: &'a [u8],
    body: &'a [u8],
) -> impl Iterator<Item = (usize, std::borrow::Cow<'a, str>)> {
    let header = &file[..file.len() - body.len()];
    let first = memchr::memchr_iter(b'\n', header).count() + 1;
    let lines = body.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let filled = (first..).zip(lines).filter(|(_, line)| !line.is_empty());
    filled.map(|(number, line)| (number, String::from_utf8_lossy(line)))
}

pub fn cut_short<T>(declared: usize, found: usize, noun: &str) -> Result<T> {
    bail!(
        "is cut short: its header declares {} but it holds {found}",
        counted(declared, noun)
    )
}

pub fn wrong_width<T>(line: usize) -> Result<T> {
    bail!("line {line}: the number of values is not what the header declares")
}
