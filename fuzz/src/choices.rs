//! Reads the fuzzer's bytes as decisions. Zeros, which follow the end, are the ordinary ones.

pub struct Choices<'a>(pub &'a [u8]);

impl Choices<'_> {
    pub fn is_spent(&self) -> bool {
        self.0.is_empty()
    }

    pub fn byte(&mut self) -> u8 {
        let (&first, rest) = self.0.split_first().unwrap_or((&0, &[]));
        self.0 = rest;
        first
    }

    pub fn bytes<const N: usize>(&mut self) -> [u8; N] {
        std::array::from_fn(|_| self.byte())
    }

    pub fn below(&mut self, end: usize) -> usize {
        usize::from(self.byte()) % end
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    pub fn among<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }
}

/// Stretches a few bytes into many, so that a short input can stand for many rows.
pub fn stretch(seed: u32, len: usize) -> Vec<u8> {
    let mut state = u64::from(seed);
    let next = |_| {
        state = state
            .wrapping_mul(0x5851_F42D_4C95_7F2D)
            .wrapping_add(0x9E37_79B9_7F4A_7C15);
        (state >> 56) as u8
    };
    (0..len).map(next).collect()
}
