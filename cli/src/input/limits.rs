//! Sizes that no real table reaches. Past them a file is refused before it can use up the memory.

use anyhow::{ensure, Result};

use crate::wording::byte_size;

pub const MOST_COLUMNS: usize = 100_000;
pub const LONGEST_LINE: usize = 16_000_000;

pub fn check_columns(count: usize) -> Result<()> {
    ensure!(
        count <= MOST_COLUMNS,
        "has more than {MOST_COLUMNS} columns, which is the limit; give each point a row of its own"
    );
    Ok(())
}

/// Watches the length of the current line while a file arrives in pieces.
#[derive(Default)]
pub struct LineWatch {
    length: usize,
}

impl LineWatch {
    /// A piece has to be shorter than the limit: lines that lie within it are not measured.
    pub fn add(&mut self, piece: &[u8]) -> Result<()> {
        let first_end = memchr::memchr2(b'\r', b'\n', piece);
        self.length += first_end.unwrap_or(piece.len());
        ensure!(
            self.length <= LONGEST_LINE,
            "has a line longer than {}, which is the limit; give each point a line of its own",
            byte_size(LONGEST_LINE)
        );
        if let Some(last_end) = memchr::memrchr2(b'\r', b'\n', piece) {
            self.length = piece.len() - last_end - 1;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_measured_across_pieces() {
        let half = vec![b'1'; LONGEST_LINE / 2];
        let mut watch = LineWatch::default();
        for piece in [&half[..], &half, b"\r\n1", &half] {
            watch.add(piece).unwrap();
        }
        assert!(watch.add(&half).is_err());
    }
}
