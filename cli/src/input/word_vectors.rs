//! Recognises the text files of word2vec, fastText and GloVe, whose first column holds the words.

use std::collections::HashSet;

use super::number::Content;
use super::records::unquoted;
use super::row_count::RowCount;
use super::sample::Sample;

/// Published vectors have 25 or more. A narrow table is more likely to be one of named rows.
const FEWEST_DIMENSIONS: usize = 10;

/// Whether a table without a header is one of words. They may all be numbers, as node2vec's are,
/// if the count of coordinates leaves their column out.
pub fn are_in(sample: &Sample, count: Option<RowCount>) -> bool {
    let [starts_with_number, others @ ..] = &sample.shape.is_numeric[..] else {
        return false;
    };
    if !sample.separator.is_blank() || others.contains(&false) {
        return false;
    }
    let is_announced = count.is_some_and(|count| count.coordinates == Some(others.len()));
    if !starts_with_number {
        return is_announced || others.len() >= FEWEST_DIMENSIONS;
    }
    let mut seen = HashSet::new();
    is_announced
        && sample.rows().all(|row| {
            let is_fraction = matches!(row.contents[0], Content::Number(n) if n.fract() != 0.0);
            !is_fraction && seen.insert(unquoted(sample.text, &row.record.cells[0]))
        })
}
