//! Maps values to positions along an axis, and picks round numbers to label it with.

const MARGIN: f64 = 1.08;
const WANTED_TICKS: f64 = 7.0;

/// Held as a centre and half a range, which cannot overflow as the full range could.
#[derive(Clone, Copy)]
pub struct Axis {
    centre: f64,
    pub reach: f64,
}

impl Axis {
    pub fn covering(values: impl Iterator<Item = f64>) -> Self {
        let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
        let (low, high) = values.fold((f64::INFINITY, f64::NEG_INFINITY), widen);
        let centre = if low <= high {
            low / 2.0 + high / 2.0
        } else {
            0.0
        };
        let reach = (high - centre).max(centre - low) * MARGIN;
        let reach = match reach > f64::MIN_POSITIVE {
            true => reach.min(f64::MAX),
            false => (centre.abs() / 100.0).max(1.0),
        };
        Self { centre, reach }
    }

    /// From 0 at the low end to 1 at the high end.
    pub fn fraction(&self, value: f64) -> f64 {
        0.5 + (value - self.centre) / self.reach / 2.0
    }

    /// Multiples of 1, 2 or 5 times a power of ten, with their labels.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let rough_step = self.reach / WANTED_TICKS * 2.0;
        let power = 10f64.powf(rough_step.log10().floor());
        let step = match rough_step / power {
            ..1.5 => power,
            ..3.0 => 2.0 * power,
            ..7.0 => 5.0 * power,
            _ => 10.0 * power,
        };
        let first = (self.centre / step - self.reach / step).ceil();
        (0..2 * WANTED_TICKS as u8)
            .map(|index| (first + f64::from(index)) * step)
            .filter(|&value| (0.0..=1.0).contains(&self.fraction(value)))
            .map(|value| (value, label(value, step)))
            .collect()
    }
}

/// As many digits as tell one tick from the next.
fn label(value: f64, step: f64) -> String {
    let exponent = |number: f64| (number.abs().log10() + 1e-9).floor();
    if value == 0.0 {
        "0".to_owned()
    } else if (1e-6..1e8).contains(&step) && value.abs() < 1e11 {
        format!("{value:.*}", -exponent(step) as usize)
    } else {
        format!("{value:.*e}", (exponent(value) - exponent(step)) as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(values: &[f64]) -> String {
        let ticks = Axis::covering(values.iter().copied()).ticks();
        Vec::from_iter(ticks.into_iter().map(|tick| tick.1)).join(" ")
    }

    #[test]
    fn ticks_are_round_and_distinct_at_any_scale() {
        assert_eq!(labels(&[0.0, 10.0]), "0 2 4 6 8 10");
        assert_eq!(labels(&[-0.2, 0.3]), "-0.2 -0.1 0 0.1 0.2 0.3");
        assert_eq!(labels(&[0.0, 5e30]), "0 1e30 2e30 3e30 4e30 5e30");
        assert!(labels(&[5_400_000.0, 5_400_000.05]).starts_with("5400000.00 5400000.01"));
    }

    #[test]
    fn degenerate_ranges_still_have_positions() {
        assert_eq!(Axis::covering([7.0].into_iter()).fraction(7.0), 0.5);
        assert_eq!(Axis::covering([].into_iter()).fraction(0.0), 0.5);
        let next = 1.0 + f64::EPSILON;
        assert!(Axis::covering([1.0, next].into_iter()).fraction(next) < 1.0);
        let widest = Axis::covering([f64::MIN, f64::MAX].into_iter());
        assert_eq!(widest.fraction(f64::MAX), 1.0);
    }
}
