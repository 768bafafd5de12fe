//! A heapsort. The standard sorts take kilobytes of flash and stack for each element type.

pub(crate) fn sort_by<T>(values: &mut [T], is_less: impl Fn(&T, &T) -> bool) {
    let len = values.len();
    // The first `len / 2` turns build the heap, and the others empty it.
    for turn in (1..len + len / 2).rev() {
        let (mut parent, end) = if turn >= len {
            (turn - len, len)
        } else {
            values.swap(0, turn);
            (0, turn)
        };
        while 2 * parent + 1 < end {
            let mut child = 2 * parent + 1;
            if child + 1 < end && is_less(&values[child], &values[child + 1]) {
                child += 1;
            }
            if !is_less(&values[parent], &values[child]) {
                break;
            }
            values.swap(parent, child);
            parent = child;
        }
    }
}

/// The same order for numbers, several times as fast where flash and stack are plenty.
pub(crate) fn sort_numbers(values: &mut [f32]) {
    if crate::lanes::SPECIALIZE {
        values.sort_unstable_by(f32::total_cmp);
    } else {
        sort_by(values, |a, b| a < b);
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use std::vec::Vec;

    #[test]
    fn agrees_with_the_standard_sort() {
        let mut random = crate::testing::seeded(1);
        for len in 0..70 {
            let mut values: Vec<u8> = (0..len).map(|_| random.random_range(0..20)).collect();
            let mut expected = values.clone();
            expected.sort();
            super::sort_by(&mut values, |a, b| a < b);
            assert_eq!(values, expected);
        }
    }
}
