//! Flattens points of any dimension to the two of a picture.

/// The directions are estimated from about this many values, which bounds the cost.
const SAMPLED_VALUES: usize = 400_000;
const FEWEST_SAMPLED_POINTS: usize = 200;
const POWER_ITERATIONS: usize = 60;

/// How the points were compared, so that the picture can show them in the same way.
#[derive(Clone, Copy, PartialEq)]
pub enum View {
    Plain,
    /// Each column on its own scale.
    Standardized,
    /// Only the direction from the origin counts.
    Directions,
    /// Latitude, then longitude.
    Map,
}

pub struct Projection {
    /// One for each point; not finite for a point with a missing value.
    pub positions: Vec<[f64; 2]>,
    pub axis_titles: [String; 2],
    /// Whether a unit is the same length along both axes.
    pub has_common_unit: bool,
}

impl Projection {
    pub fn new(coordinates: &[f64], names: &[String], view: View) -> Self {
        let points = coordinates.chunks_exact(names.len());
        let (positions, axis_titles) = match names {
            [only] => {
                let by_row = points.enumerate().map(|(row, p)| [p[0], (row + 1) as f64]);
                (by_row.collect(), [only.clone(), "row".to_owned()])
            }
            [_, _] => {
                let [x, y] = if view == View::Map { [1, 0] } else { [0, 1] };
                let positions = points.map(|point| [point[x], point[y]]).collect();
                (positions, [names[x].clone(), names[y].clone()])
            }
            _ => principal_components(coordinates, names.len(), view),
        };
        Self {
            positions,
            axis_titles,
            has_common_unit: names.len() > 2 || (names.len() == 2 && view != View::Standardized),
        }
    }
}

fn principal_components(
    coordinates: &[f64],
    dim: usize,
    view: View,
) -> (Vec<[f64; 2]>, [String; 2]) {
    let mut points = coordinates.to_vec();
    if view == View::Directions {
        points.chunks_exact_mut(dim).for_each(normalize);
    }
    let unit = centre_and_scale(&mut points, dim, view == View::Standardized);
    let wanted = (SAMPLED_VALUES / dim).max(FEWEST_SAMPLED_POINTS);
    let stride = (points.len() / dim).div_ceil(wanted).max(1);
    let sample: Vec<&[f64]> = complete(&points, dim).step_by(stride).collect();
    let first = widest_direction(&sample, &vec![0.0; dim]);
    let second = widest_direction(&sample, &first);
    let total: f64 = sample.iter().map(|point| dot(point, point)).sum();
    let title = |number: u8, direction: &[f64]| {
        let spread: f64 = sample.iter().map(|p| dot(p, direction).powi(2)).sum();
        let percent = 100.0 * spread / total.max(f64::MIN_POSITIVE);
        format!("principal component {number} ({percent:.0}% of the variance)")
    };
    let position = |point: &[f64]| [unit * dot(point, &first), unit * dot(point, &second)];
    let positions = points.chunks_exact(dim).map(position).collect();
    (positions, [title(1, &first), title(2, &second)])
}

fn complete(points: &[f64], dim: usize) -> impl Iterator<Item = &[f64]> {
    (points.chunks_exact(dim)).filter(|point| point.iter().all(|value| value.is_finite()))
}

/// Brings the values near 1, so that squares stay in range. Returns the factor that undoes it.
fn centre_and_scale(points: &mut [f64], dim: usize, standardize: bool) -> f64 {
    let count = complete(points, dim).count() as f64;
    let mut means = vec![0.0; dim];
    for point in complete(points, dim) {
        (means.iter_mut().zip(point)).for_each(|(mean, value)| *mean += value / count);
    }
    // The mean of a constant column is off by rounding, which standardizing would magnify.
    if let Some(first) = complete(points, dim).next() {
        for (axis, mean) in means.iter_mut().enumerate() {
            if complete(points, dim).all(|point| point[axis] == first[axis]) {
                *mean = first[axis];
            }
        }
    }
    update(points, &means, |value, mean| value - mean);
    let magnitudes = complete(points, dim).flatten().map(|value| value.abs());
    let largest = magnitudes.fold(f64::MIN_POSITIVE, f64::max);
    points.iter_mut().for_each(|value| *value /= largest);
    if !standardize {
        return largest;
    }
    let mut variances = vec![f64::MIN_POSITIVE; dim];
    for point in complete(points, dim) {
        (variances.iter_mut().zip(point)).for_each(|(sum, value)| *sum += value * value / count);
    }
    update(points, &variances, |value, variance| {
        value / variance.sqrt()
    });
    1.0
}

fn update(points: &mut [f64], per_column: &[f64], change: impl Fn(f64, f64) -> f64) {
    for (value, &operand) in points.iter_mut().zip(per_column.iter().cycle()) {
        *value = change(*value, operand);
    }
}

/// Power iteration at right angles to `excluded`. Zero if the points do not spread that way.
fn widest_direction(sample: &[&[f64]], excluded: &[f64]) -> Vec<f64> {
    // An irregular start, which no pattern in the data is likely to be at right angles to.
    let start = (1..=excluded.len()).map(|axis| 1.5 + (axis as f64).sin());
    let mut direction: Vec<f64> = start.collect();
    for _ in 0..POWER_ITERATIONS {
        let mut next = vec![0.0; direction.len()];
        for point in sample {
            add_multiple(&mut next, dot(point, &direction), point);
        }
        let (length, overlap) = (dot(&next, &next).sqrt(), dot(&next, excluded));
        add_multiple(&mut next, -overlap, excluded);
        if dot(&next, &next).sqrt() <= 1e-12 * length {
            return vec![0.0; next.len()];
        }
        normalize(&mut next);
        direction = next;
    }
    direction
}

fn add_multiple(sum: &mut [f64], factor: f64, vector: &[f64]) {
    (sum.iter_mut().zip(vector)).for_each(|(sum, value)| *sum += factor * value);
}

fn normalize(vector: &mut [f64]) {
    let length = dot(vector, vector).sqrt();
    if length > 0.0 {
        vector.iter_mut().for_each(|value| *value /= length);
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn project(coordinates: &[f64], names: &str, view: View) -> Projection {
        let names: Vec<String> = names.split(' ').map(String::from).collect();
        Projection::new(coordinates, &names, view)
    }

    fn assert_magnitudes(projection: &Projection, expected: &[[f64; 2]]) {
        let found = projection.positions.as_flattened();
        for (value, expected) in found.iter().zip(expected.as_flattened()) {
            assert!((value.abs() - expected).abs() < 1e-6, "{found:?}");
        }
    }

    #[test]
    fn a_tilted_plane_is_laid_flat_and_missing_values_do_not_disturb_it() {
        let cross = [[3., 4., 9.], [-3., -4., 9.], [0., 0., 10.], [0., 0., 8.]];
        let points = [cross.as_flattened(), &[f64::NAN, 0., 0.]].concat();
        let projection = project(&points, "a b c", View::Plain);
        assert_magnitudes(&projection, &[[5., 0.], [5., 0.], [0., 1.], [0., 1.]]);
        assert!(projection.axis_titles[0].contains("96%"));
        assert!(projection.positions[4][0].is_nan());
    }

    #[test]
    fn points_on_a_line_have_no_second_component() {
        let projection = project(&[1., 2., 2., -1., -2., -2.], "a b c", View::Plain);
        assert_magnitudes(&projection, &[[3., 0.], [3., 0.]]);
    }

    #[test]
    fn standardizing_evens_out_units_and_passes_over_a_constant_column() {
        let points = [1000., 1., 0.1, -1000., -1., 0.1, 0., 0., 0.1];
        let projection = project(&points, "a b c", View::Standardized);
        let reach = 3f64.sqrt();
        assert_magnitudes(&projection, &[[reach, 0.], [reach, 0.], [0., 0.]]);
    }

    #[test]
    fn a_map_has_longitude_across_and_one_column_is_spread_by_row() {
        let map = project(&[52.5, 13.4], "lat lon", View::Map);
        assert_eq!(map.positions, [[13.4, 52.5]]);
        assert_eq!(map.axis_titles, ["lon", "lat"]);
        let strip = project(&[7., 9.], "x", View::Plain);
        assert_eq!(strip.positions, [[7., 1.], [9., 2.]]);
    }
}
