//! Reads a table as people save it.
//!
//! `source` finds out what a file is. `document` decodes plain text, and `formats` turns the other
//! formats into CSV. Then `records` splits the text, `sample`, `layout` and `decimal_mark` work out
//! how it is written, `columns` applies the flags, `scan` parses every row, and `table` holds the
//! result. `pairs` reads the file of `--pairs` with the same decoding and splitting.

mod answer;
mod columns;
mod decimal_mark;
mod document;
mod formats;
mod formula;
mod geographic;
mod gzip;
mod known_labels;
mod layout;
mod limits;
mod lost_rows;
mod number;
mod options;
mod pair_layout;
pub mod pairs;
mod parsed;
mod records;
mod row_count;
mod row_keys;
mod row_names;
mod sample;
mod scan;
mod schema;
mod source;
mod table;
mod unsupported;
mod warnings;
mod word_vectors;

pub use columns::{Role, KNOWN_COLUMN, LABEL_COLUMN, SCORE_COLUMN, STRENGTH_COLUMN};
#[cfg(test)]
pub use document::Document;
pub use formula::defused;
pub use known_labels::KnownLabels;
pub use options::{Format, Needs, Selection};
pub use records::{cell_text, Record, Records, Separator, Span};
pub use row_keys::RowKeys;
pub use source::read;
pub use table::Table;
