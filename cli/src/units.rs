//! Notices columns in such different units that Euclidean distance hardly sees half of them.

use crate::input::Table;

/// How many times the widest column may spread as far as the narrower half of the columns together.
const MOST_RATIO: f64 = 10.0;
/// Up to three columns may be a position, and a scanned road is far longer than it is wide.
const MOST_RATIO_OF_POSITIONS: f64 = 500.0;

pub fn warning(table: &Table) -> Option<String> {
    let [widest, middle] = unequal_columns(&table.coordinates, table.dim())?;
    let describe = |column: &Moments| table.columns.describe(table.used[column.index]);
    Some(format!(
        "{} decides the distances, as it spreads {:.0} times as far as {}; if the columns are in \
         different units, pass --metric standardized",
        describe(&widest),
        widest.deviation() / middle.deviation(),
        describe(&middle)
    ))
}

/// The widest column and the widest of the narrower half, if they are too far apart.
fn unequal_columns(coordinates: &[f64], dim: usize) -> Option<[Moments; 2]> {
    let mut columns = Moments::of_columns(coordinates, dim);
    columns.retain(|column| column.variance > 0.0);
    let first = columns.first()?.index;
    columns.sort_by(|a, b| b.variance.total_cmp(&a.variance));
    let (widest, narrower) = (columns[0], &columns[columns.len() / 2..]);
    let together: f64 = narrower.iter().map(|column| column.variance).sum();
    let most = match columns.len() {
        ..=3 => MOST_RATIO_OF_POSITIONS,
        _ => MOST_RATIO,
    };
    // Principal components share a unit, however unequal they are.
    let is_centred = |column: &Moments| column.mean.abs() <= column.deviation() / 2.0;
    let are_components = widest.index == first && columns.iter().all(is_centred);
    (widest.deviation() > most * together.sqrt() && !are_components)
        .then_some([widest, narrower[0]])
}

#[derive(Clone, Copy, Default)]
struct Moments {
    index: usize,
    mean: f64,
    variance: f64,
}

impl Moments {
    /// Over the rows without gaps. Welford's update leaves a constant column's variance at exactly 0.
    fn of_columns(coordinates: &[f64], dim: usize) -> Vec<Self> {
        let mut columns = Vec::from_iter((0..dim).map(|index| Self {
            index,
            ..Self::default()
        }));
        let rows = coordinates.chunks_exact(dim);
        let whole_rows = rows.filter(|row| row.iter().all(|value| value.is_finite()));
        for (before, row) in whole_rows.enumerate() {
            let share = 1.0 / (before + 1) as f64;
            for (column, value) in columns.iter_mut().zip(row) {
                let step = value - column.mean;
                column.mean += share * step;
                column.variance += share * (step * (value - column.mean) - column.variance);
            }
        }
        columns
    }

    fn deviation(&self) -> f64 {
        self.variance.sqrt()
    }
}
