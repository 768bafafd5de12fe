//! The table of neighbours. It is the largest buffer, so among few points its indices are packed.

use crate::runtime::scratch::{as_bytes, as_bytes_mut};

/// Of a packed index. It always lies within two bytes.
const BITS: usize = 10;
pub(crate) const MOST_PACKED_POINTS: usize = 1 << BITS;

/// The words that hold `len` indices.
pub(crate) fn words_for(len: usize, is_packed: bool) -> usize {
    if is_packed {
        (len * BITS).div_ceil(32)
    } else {
        len
    }
}

/// Packs whole words into the front of their own memory.
pub(crate) fn pack(words: &mut [u32]) {
    let mut unfinished = 0;
    for edge in 0..words.len() {
        let bit = edge * BITS;
        let pair = unfinished | (words[edge] << (bit % 8));
        let bytes = &mut as_bytes_mut(words)[bit / 8..bit / 8 + 2];
        (bytes[0], bytes[1]) = (pair as u8, (pair >> 8) as u8);
        // The next index starts in the second byte, unless this one fills it.
        unfinished = pair >> ((bit % 8 + BITS) & !7);
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Table<'a> {
    pub words: &'a [u32],
    pub is_packed: bool,
}

impl Table<'_> {
    pub fn get(&self, edge: usize) -> usize {
        if !self.is_packed {
            return self.words[edge] as usize;
        }
        let (bytes, bit) = (as_bytes(self.words), edge * BITS);
        let (high, low) = (bytes[bit / 8 + 1], bytes[bit / 8]);
        (usize::from(u16::from_le_bytes([low, high])) >> (bit % 8)) % MOST_PACKED_POINTS
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;

    #[test]
    fn packed_indices_read_back() {
        let index_at = |edge: usize| MOST_PACKED_POINTS - 1 - edge / 2 * 389 % MOST_PACKED_POINTS;
        for len in 0..70 {
            let mut words: Vec<u32> = (0..len).map(|edge| index_at(edge) as u32).collect();
            pack(&mut words);
            let table = Table {
                words: &words[..words_for(len, true)],
                is_packed: true,
            };
            assert!((0..len).all(|edge| table.get(edge) == index_at(edge)));
        }
    }
}
