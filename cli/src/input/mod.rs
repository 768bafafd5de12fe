//! Reads a table as people save it.
//!
//! `source` finds out what a file is. `document` decodes plain text, and `formats` turns the other
//! formats into CSV. Then `records` splits the text, `sample`, `layout` and `decimal_mark` work out
//! how it is written, `columns` applies the flags, `scan` parses every row, and `table` holds the
//! result.

mod columns;
mod decimal_mark;
mod document;
mod formats;
mod formula;
mod geographic;
mod gzip;
mod layout;
mod limits;
mod lost_rows;
mod number;
mod options;
mod parsed;
mod records;
mod row_count;
mod row_names;
mod sample;
mod scan;
mod schema;
mod source;
mod table;
mod unsupported;
mod warnings;
mod word_vectors;

pub use columns::{Role, LABEL_COLUMN, SCORE_COLUMN, STRENGTH_COLUMN};
#[cfg(test)]
pub use document::Document;
pub use formula::defused;
pub use options::{Format, Needs, Selection};
pub use records::{Separator, Span};
pub use source::read;
pub use table::Table;
