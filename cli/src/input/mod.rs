//! Reads a table as people save it.
//!
//! `document` decodes the bytes, `records` splits the text, `sample`, `layout` and `decimal` work
//! out the format, `columns` applies the flags, `scan` parses every row, and `table` judges the
//! result.

mod advice;
mod columns;
mod decimal;
mod document;
mod formula;
mod layout;
mod number;
mod records;
mod sample;
mod scan;
mod table;

use clap::Args;

pub use columns::{Role, LABEL_COLUMN, SCORE_COLUMN};
pub use document::Document;
pub use records::Span;
pub use table::Table;

#[derive(Args, Default)]
#[command(next_help_heading = "Columns (by name, or by number from 1)")]
pub struct Selection {
    /// The columns to use, in order, such as x,y or 2-5 [default: all that hold numbers]
    #[arg(short, long, value_name = "COLUMNS")]
    pub columns: Vec<String>,

    /// Columns to carry through without using them
    #[arg(long, value_name = "COLUMNS")]
    pub ignore: Vec<String>,

    /// Known classes: print NMI, ARI, FMI and purity against them
    #[arg(long, value_name = "COLUMN")]
    pub truth: Option<String>,

    /// Label a row with a missing or bad value -1 instead of stopping
    #[arg(long)]
    pub skip_invalid: bool,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Input format (found from the file unless given)")]
pub struct Format {
    /// What stands between cells
    #[arg(long, value_name = "NAME")]
    pub separator: Option<records::Separator>,

    /// The decimal mark
    #[arg(long, value_name = "NAME")]
    pub decimal: Option<number::DecimalMark>,

    /// Lines to pass over at the top
    #[arg(long, value_name = "N", default_value_t, hide_default_value = true)]
    pub skip_lines: usize,

    /// Lines of header: 0 for none, 1 for names, 2 for names and units
    #[arg(long, value_name = "N")]
    pub header_lines: Option<usize>,
}
