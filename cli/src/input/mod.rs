//! Reads a table as people save it.
//!
//! `document` decodes the bytes, `records` splits the text, `sample`, `layout` and `decimal_mark` work
//! out the format, `columns` applies the flags, `scan` parses every row, and `table` judges the
//! result.

mod columns;
mod decimal_mark;
mod document;
mod formula;
mod layout;
mod number;
mod options;
mod parsed;
mod records;
mod sample;
mod scan;
mod table;
mod warnings;

pub use columns::{Role, LABEL_COLUMN, SCORE_COLUMN};
pub use document::Document;
pub use options::{Format, Selection};
pub use records::Span;
pub use table::Table;
