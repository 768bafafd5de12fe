//! The fastest lanes against plain arithmetic.

use rand::Rng;

use super::*;
use crate::testing::seeded;

type Operation<T> = fn(T, T) -> T;

struct CheckOperations;

impl Kernel for CheckOperations {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let mut random = seeded(0);
        for _ in 0..200 {
            // Few values, so that lanes are often equal.
            let [a, b] = [0; 2].map(|_| {
                let mut row = L::splat(0.0).to_row();
                let draw = || random.random_range(0..6) as f32 * 0.37;
                row.as_mut().fill_with(draw);
                row
            });
            let (left, right) = (L::load(&a), L::load(&b));
            let is_less = left.less(right);
            let outcomes: [(L, Operation<f32>); 7] = [
                (left.add(right), |a, b| a + b),
                (left.sub(right), |a, b| a - b),
                (left.mul(right), |a, b| a * b),
                (left.min(right), f32::min),
                (left.max(right), f32::max),
                (left.sqrt(), |a, _| a.sqrt()),
                (L::select(is_less, right, left), f32::max),
            ];
            for (lane, (&a, &b)) in a.as_ref().iter().zip(b.as_ref()).enumerate() {
                for (lanes, plain) in outcomes {
                    assert_eq!(lanes.to_row().as_ref()[lane], plain(a, b));
                }
                assert_eq!(L::bits(is_less) >> lane & 1, u32::from(a < b));
                assert_eq!(sqrt(a), a.sqrt());
            }
            assert_eq!(L::bits(is_less) >> L::COUNT, 0);
        }
    }
}

#[test]
fn each_operation_agrees_with_plain_arithmetic() {
    run_fastest(CheckOperations);
}

struct CheckDotProducts;

impl Kernel for CheckDotProducts {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let mut random = seeded(1);
        for _ in 0..50 {
            let values = [0; TERMS].map(|_| random.random::<i16>());
            let rows = [[0; TERMS]; 8].map(|row| (row.map(|_| random.random::<i8>()), 0.0));
            let product = |(a, b): (i16, i8)| i32::from(a) * i32::from(b);
            let expected = rows.map(|row| values.into_iter().zip(row.0).map(product).sum::<i32>());
            let mut found = [[0; 8]; 2];
            L::dot_products(&values, &rows, |at, sum| found[0][at] = sum);
            Portable::dot_products(&values, &rows, |at, sum| found[1][at] = sum);
            assert_eq!(found, [expected; 2]);
        }
    }
}

#[test]
fn dot_products_agree_with_plain_arithmetic() {
    run_fastest(CheckDotProducts);
}
