//! Shortens results to a number, with FNV-1a.

pub fn of_bytes(bytes: impl IntoIterator<Item = u8>) -> u64 {
    bytes
        .into_iter()
        .fold(0xCBF2_9CE4_8422_2325, |state, byte| {
            (state ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3)
        })
}

pub fn of_labels(labels: &[i32]) -> u64 {
    of_bytes(labels.iter().flat_map(|label| label.to_le_bytes()))
}
