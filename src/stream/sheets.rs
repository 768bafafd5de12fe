//! Lets the fit see a rounded or clipped column.
//!
//! Rows that share a value in one column lie in a sheet. A fit spreads sheets out, but only those that
//! it finds, and the means of rows from two sheets hide them. So those means go back into a sheet.

use super::summary::Summary;
use crate::support::sort::sort_by;

/// A value is a sheet if one point in this many has it, and at least `LEAST_POINTS`.
const SHEET_ONE_IN: usize = 256;
const LEAST_POINTS: usize = 3;
/// A mean moves by at most this many deviations of its rows along one column.
const DEVIATIONS: f64 = 2.0;

/// Changes the moved rows, and returns whether any column has sheets. `spare` has an entry a point.
pub(super) fn sharpen(summary: &mut Summary<'_>, spare: &mut [f64]) -> bool {
    let (count, dim) = (summary.len(), summary.state.dim());
    let (rows, moved) = summary.rows.split_at_mut(count * dim);
    let column = |column: usize| rows.iter().skip(column).step_by(dim);
    let varying = (0..dim).filter(|&it| column(it).any(|value| *value != rows[it]));
    let share = (DEVIATIONS / libm::sqrt(varying.clone().count() as f64)).min(1.0);
    let mut has_sheets = false;
    for index in varying {
        (spare.iter_mut().zip(column(index))).for_each(|(it, &value)| *it = value);
        let Some(sheets) = find(spare) else { continue };
        has_sheets = true;
        let values = moved.iter_mut().skip(index).step_by(dim);
        for (value, &scatter) in values.zip(&summary.scatters[..count]) {
            let sheet = nearest(sheets, *value);
            if (sheet - *value).abs() <= share * f64::from(scatter) {
                *value = sheet;
            }
        }
    }
    has_sheets
}

/// The sheets among a column's values, in rising order.
fn find(values: &mut [f64]) -> Option<&[f64]> {
    sort_by(values, |a, b| a < b);
    let least = LEAST_POINTS.max(values.len() / SHEET_ONE_IN);
    let (mut sheets, mut start) = (0, 0);
    while let Some(&value) = values.get(start) {
        let equal = values[start..].partition_point(|&it| it <= value);
        if equal >= least {
            (values[sheets], sheets) = (value, sheets + 1);
        }
        start += equal;
    }
    (sheets > 0).then_some(&values[..sheets])
}

fn nearest(sheets: &[f64], value: f64) -> f64 {
    let next = sheets.partition_point(|&it| it < value);
    let [below, above] = [next.max(1) - 1, next.min(sheets.len() - 1)].map(|it| sheets[it]);
    if value - below <= above - value {
        below
    } else {
        above
    }
}
