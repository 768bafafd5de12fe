//! The table of neighbours. It is the largest buffer, so among few points its indices are packed.

use crate::runtime::scratch::{as_bytes, as_bytes_mut};

/// The bits of a packed index, or 0 for too many points to pack. Either width lies within two bytes.
pub(crate) fn index_bits(points: usize) -> usize {
    match points {
        ..=1024 => 10,
        1025..=4096 => 12,
        _ => 0,
    }
}

/// The words that hold `len` indices of `bits` each. A `bits` of 0 stands for whole words.
pub(crate) fn words_for(len: usize, bits: usize) -> usize {
    match bits {
        0 => len,
        _ => (len * bits).div_ceil(32),
    }
}

/// Packs whole words into the front of their own memory.
pub(crate) fn pack(words: &mut [u32], bits: usize) {
    let (mut waiting, mut count, mut written) = (0, 0, 0);
    for edge in 0..words.len() {
        waiting |= words[edge] << count;
        count += bits;
        // The second byte may be unfinished, and is then written again.
        let bytes = &mut as_bytes_mut(words)[written..written + 2];
        (bytes[0], bytes[1]) = (waiting as u8, (waiting >> 8) as u8);
        (waiting, written) = (waiting >> (count & !7), written + count / 8);
        count %= 8;
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Table<'a> {
    pub words: &'a [u32],
    /// What `words` were packed with, or 0.
    pub bits: usize,
}

impl Table<'_> {
    #[inline(always)]
    pub fn get(&self, edge: usize) -> usize {
        if self.bits == 0 {
            return self.words[edge] as usize;
        }
        let (bytes, bit) = (as_bytes(self.words), edge * self.bits);
        let pair = u16::from_le_bytes([bytes[bit / 8], bytes[bit / 8 + 1]]);
        usize::from(pair >> (bit % 8)) & ((1 << self.bits) - 1)
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;

    #[test]
    fn packed_indices_read_back() {
        for points in [2, 1024, 1025, 4096] {
            let bits = index_bits(points);
            for len in 0..70 {
                let index_at = |edge: usize| points - 1 - edge / 2 * 389 % points;
                let mut words: Vec<u32> = (0..len).map(|edge| index_at(edge) as u32).collect();
                pack(&mut words, bits);
                let words = &words[..words_for(len, bits)];
                assert!((0..len).all(|edge| Table { words, bits }.get(edge) == index_at(edge)));
            }
        }
    }
}
