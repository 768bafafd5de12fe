//! Each instruction set against plain arithmetic, and points that are hard to hold in bytes.

use std::vec::Vec;

use rand::Rng;

use super::codes::{Offset, Run, Terms};
use super::*;
use crate::lanes::Portable;
use crate::testing::seeded;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Layout {
    Cloud,
    /// One point in fifty lies a million times as far out.
    Outliers,
    /// Groups of about forty, ten thousand times as far apart as they are wide.
    TightGroups,
    /// One column is a thousand times as wide as the others.
    OneWideColumn,
    /// Zeros and ones, with many equal distances.
    Bits,
    Tiny,
    Huge,
}

pub(crate) const LAYOUTS: [Layout; 7] = [
    Layout::Cloud,
    Layout::Outliers,
    Layout::TightGroups,
    Layout::OneWideColumn,
    Layout::Bits,
    Layout::Tiny,
    Layout::Huge,
];

/// Distinct points, if `dim` is large enough that random bits do not repeat.
pub(crate) fn awkward_points(layout: Layout, count: usize, dim: usize) -> Vec<f32> {
    let mut random = seeded(dim as u64);
    let groups = count.div_ceil(40);
    let centres: Vec<f32> = (0..groups * dim).map(|_| random.random()).collect();
    let value = |index: usize| {
        let (point, axis, value) = (index / dim, index % dim, random.random::<f32>() - 0.5);
        match layout {
            Layout::Outliers if point % 50 == 0 => 1e6 * value,
            Layout::TightGroups => 1e4 * centres[point % groups * dim + axis] + value,
            Layout::OneWideColumn if axis == 1 => 1e3 * value,
            Layout::Bits => f32::from(value > 0.0),
            Layout::Tiny => 1e-16 * value,
            Layout::Huge => 1e13 * value,
            _ => value,
        }
    };
    (0..count * dim).map(value).collect()
}

/// Portable code, AVX2 if there is any, and the fastest there is.
fn run_on_each_instruction_set(kernel: impl WideKernel + Copy) {
    kernel.run::<TwoGroups<Portable>>();
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    crate::lanes::x86::try_run_wide_on_avx2(kernel);
    run_fastest(kernel);
}

/// Sixteen running sums, which are then folded in halves.
fn plain_squared_distance(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; BLOCK];
    for (axis, (a, b)) in a.iter().zip(b).enumerate() {
        sums[axis % BLOCK] += (a - b) * (a - b);
    }
    fold_halves(sums, |a, b| a + b)
}

#[derive(Clone, Copy)]
struct CheckCodes(Layout, usize);

impl WideKernel for CheckCodes {
    #[inline(always)]
    fn run<W: WideLanes>(self) {
        let Self(layout, dim) = self;
        let values = awkward_points(layout, 2 * BLOCK + QUERIES + 1, dim);
        let points: Vec<&[f32]> = values.chunks(dim).collect();
        let (centre, steps) = (points[2 * BLOCK + QUERIES], dim.div_ceil(STEP));
        let mut terms = [Terms::EMPTY; 2];
        let mut stored = [0, 1].map(|_| std::vec![BlockStep::default(); steps]);
        let mut asked = [0; QUERIES].map(|_| std::vec![Run::default(); dim.div_ceil(BLOCK)]);
        let mut plain_codes: Vec<Vec<i32>> = Vec::new();
        for (index, &point) in points[..2 * BLOCK + QUERIES].iter().enumerate() {
            let offset = Offset::measure::<W>(point, centre);
            let expected = plain_squared_distance(point, centre);
            assert_eq!(offset.squared_length, expected);
            assert_eq!(squared_distance::<W>(point, centre), expected);
            let differences = || point.iter().zip(centre).map(|(a, b)| a - b);
            let largest = differences().fold(f32::MIN_POSITIVE, |most, value| {
                f32::max(most, value * value)
            });
            assert_eq!(offset.unit, largest.sqrt() * (1.0 / 63.0));
            let code = |value: f32| (value * (1.0 / offset.unit)).round_ties_even() as i32;
            plain_codes.push(differences().map(code).collect());
            match terms.get_mut(index / BLOCK) {
                Some(terms) => {
                    terms.encode::<W>(index % BLOCK, point, centre, &mut stored[index / BLOCK])
                }
                None => {
                    offset.encode::<W>(point, centre, W::QUERY_OFFSET, &mut asked[index % BLOCK])
                }
            }
        }
        let dots = W::dots(
            asked.each_ref().map(|runs| &runs.as_flattened()[..steps]),
            [0, 1].map(|block| Codes {
                steps: &stored[block],
                corrections: &terms[block].corrections,
            }),
        );
        for (dots, query) in dots.iter().zip(&plain_codes[2 * BLOCK..]) {
            let dots = [dots[0].to_row(), dots[1].to_row()];
            for (&dot, point) in dots.as_flattened().iter().zip(&plain_codes) {
                let expected: i32 = query.iter().zip(point).map(|(a, b)| a * b).sum();
                assert_eq!(dot, expected as f32, "{layout:?}, {dim} axes");
            }
        }
    }
}

#[test]
fn codes_and_their_products_agree_with_plain_arithmetic() {
    for layout in LAYOUTS {
        for dim in [1, 7, 8, 9, 16, 27, 257, 1100] {
            run_on_each_instruction_set(CheckCodes(layout, dim));
        }
    }
}

#[derive(Clone, Copy)]
struct CheckLargestCodes;

impl WideKernel for CheckLargestCodes {
    #[inline(always)]
    fn run<W: WideLanes>(self) {
        const DIM: usize = 1 << 16;
        let [up, down, centre] = [1.0, -1.0, 0.0].map(|value| std::vec![value; DIM]);
        let (mut terms, mut stored) = (Terms::EMPTY, std::vec![BlockStep::default(); DIM / STEP]);
        terms.encode::<W>(0, &up, &centre, &mut stored);
        terms.encode::<W>(1, &down, &centre, &mut stored);
        let mut asked = std::vec![Run::default(); DIM / BLOCK];
        Offset::measure::<W>(&up, &centre).encode::<W>(&up, &centre, W::QUERY_OFFSET, &mut asked);
        let block = Codes {
            steps: &stored,
            corrections: &terms.corrections,
        };
        let [[dots], ..] = W::dots([asked.as_flattened(); QUERIES], [block]);
        let expected = (DIM * usize::from(LARGEST_CODE).pow(2)) as f32;
        assert_eq!(dots.to_row()[..2], [expected, -expected]);
    }
}

#[test]
fn the_largest_codes_do_not_overflow() {
    run_on_each_instruction_set(CheckLargestCodes);
}

#[derive(Clone, Copy)]
struct CheckInsertion;

impl WideKernel for CheckInsertion {
    #[inline(always)]
    fn run<W: WideLanes>(self) {
        let mut random = seeded(0);
        let mut list = [[u64::from(f32::INFINITY.to_bits()) << 32 | u64::from(u32::MAX); WIDTH]; 3];
        let mut expected = list.as_flattened().to_vec();
        for _ in 0..200 {
            let key = random.random_range(0..40) << 56 | random.random_range(0..3);
            W::insert(&mut list, key);
            expected.push(key);
            expected.sort();
            assert_eq!(list.as_flattened(), &expected[..3 * WIDTH]);
        }
    }
}

#[test]
fn insertion_agrees_with_a_sort() {
    run_on_each_instruction_set(CheckInsertion);
}
