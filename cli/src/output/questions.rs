//! Writes the pairs that are most worth asking about, in a form that `--pairs` reads back.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{ensure, Result};

use super::destination::Destination;
use crate::csv::text_cell;
use crate::input::pairs::{self, ANSWER_HEAD};
use crate::input::{RowKeys, Table};
use crate::wording::printable;

/// Running the first command again must not cost the answers that were given since.
pub fn check_replaceable(path: &Path) -> Result<()> {
    let is_file = matches!(Destination::of(path), Ok(Destination::File(file)) if file.exists());
    ensure!(
        !is_file || pairs::is_unanswered(path),
        "--questions {} would replace a file that holds answers or other data; choose another \
         name, and give answers to --pairs",
        path.display()
    );
    Ok(())
}

pub fn write(
    questions: &[[usize; 2]],
    table: &Table,
    keys: &RowKeys,
    keep_formulas: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let ([a, b], ending) = (keys.heads(), table.document.line_ending());
    // The answer comes last, so that it can be typed at the end of a line.
    let mut text = format!("{a},{b},about_a,about_b,{ANSWER_HEAD}{ending}");
    for rows in questions {
        let cells = [
            rows.map(|row| keys.key(row)),
            rows.map(|row| about(table, row)),
        ];
        for cell in cells.as_flattened() {
            text.extend([&text_cell(cell, ',', keep_formulas), ","]);
        }
        text += ending;
    }
    table.document.write_mark(out)?;
    out.write_all(&table.document.encode(&text))
}

/// Where a row is and how it starts. Carried cells come first, as they say best what it is.
fn about(table: &Table, row: usize) -> String {
    let mut cells = Vec::from_iter(table.texts_of(row).into_iter().enumerate());
    cells.retain(|(_, cell)| !cell.is_empty());
    let used: HashSet<&usize> = table.used.iter().collect();
    cells.sort_by_key(|(column, _)| used.contains(column));
    let cells = Vec::from_iter(cells.into_iter().map(|(_, cell)| cell));
    let place = table.document.place(table.rows[row].start);
    format!("{place}: {}", printable(&cells.join(" | ")))
}
