//! The value of a given rank, without moving any.

/// The value that would be at index `rank` if they were sorted. None is negative, so their bits order
/// as they do. It finds a bit a pass, which is quick with vectors and takes next to no flash.
pub(crate) fn value_of_rank(values: &[f32], rank: usize) -> f32 {
    let mut found = 0;
    for bit in (0..31).rev() {
        let trial = found | 1 << bit;
        let is_below = |value: &f32| u32::from((value.to_bits() as i32) < trial);
        if values.iter().map(is_below).sum::<u32>() as usize <= rank {
            found = trial;
        }
    }
    f32::from_bits(found as u32)
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use std::vec::Vec;

    #[test]
    fn agrees_with_sorting() {
        let mut random = crate::testing::seeded(1);
        let mut values: Vec<f32> = (0..200)
            .map(|_| random.random_range(0..99) as f32 / 7.0)
            .collect();
        values.extend([0.0, 1e-45, f32::MAX, f32::INFINITY]);
        let ranked = (0..values.len()).map(|rank| super::value_of_rank(&values, rank));
        let ranked: Vec<f32> = ranked.collect();
        values.sort_by(f32::total_cmp);
        assert_eq!(ranked, values);
    }
}
