//! Small sets of numbers, as the bits of a word.

/// The bits in a word.
pub(crate) const RUN: usize = u32::BITS as usize;

/// The places of the bits that are set, lowest first.
pub(crate) struct Bits(pub u32);

impl Iterator for Bits {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        // The remainder changes nothing, but spares the callers a check of bounds.
        let place = (self.0 != 0).then_some(self.0.trailing_zeros() as usize % RUN);
        self.0 &= self.0.wrapping_sub(1);
        place
    }
}
