//! Writes the rows as a PLY point cloud, coloured by cluster.

use std::collections::{BTreeMap, HashSet};
use std::io::{self, BufWriter, Write};

use anyhow::{bail, Result};

use super::findings::Findings;
use crate::input::{Table, KNOWN_COLUMN, LABEL_COLUMN};
use crate::label_names::ClusterNames;
use crate::palette::colour;
use crate::wording::{plain_name, quoted};

const AXES: [&str; 3] = ["x", "y", "z"];
const NORMALS: [&str; 3] = ["nx", "ny", "nz"];
/// Viewers take these for the colour, so the table's own are renamed.
const CHANNELS: [&str; 4] = ["red", "green", "blue", "alpha"];
/// Whole numbers stay as they are, and so do the millimetres of a length in metres.
const LARGEST_FLOAT_ERROR: f64 = 0.0005;

/// Which columns of a table become which properties of a vertex.
pub struct Cloud<'a> {
    table: &'a Table,
    /// The name and column of each. An axis that the table lacks has no column, and is 0.
    properties: Vec<(String, Option<usize>)>,
}

impl<'a> Cloud<'a> {
    pub fn of(table: &'a Table) -> Result<Self> {
        let names = &table.columns.names;
        let numeric = || (0..names.len()).filter(|&column| table.is_numeric[column]);
        let named = AXES.map(|axis| numeric().find(|&c| names[c].eq_ignore_ascii_case(axis)));
        let position = match named {
            [Some(_), Some(_), Some(_)] => named,
            _ if table.dim() <= 3 => [0, 1, 2].map(|axis| table.used.get(axis).copied()),
            [Some(_), Some(_), None] => named,
            _ => bail!(
                "a PLY file needs positions, but {} columns are used and none are named x and y; \
                 choose up to three with --columns, or write a .csv file",
                table.dim()
            ),
        };
        let reserved = AXES.iter().chain(&CHANNELS).map(|&name| name.to_owned());
        let mut taken: HashSet<String> = reserved.collect();
        let mut properties = Vec::from_iter(AXES.map(String::from).into_iter().zip(position));
        let others = || numeric().filter(|&column| !position.contains(&Some(column)));
        let normal = AXES.map(|axis| others().find(|&c| is_normal_along(axis, &names[c])));
        let has_normal = !normal.contains(&None);
        if has_normal {
            taken.extend(NORMALS.map(String::from));
            properties.extend(NORMALS.map(String::from).into_iter().zip(normal));
        }
        for column in others().filter(|&column| !has_normal || !normal.contains(&Some(column))) {
            let mut name = plain_name(&table.columns.title(column));
            if CHANNELS.contains(&name.to_lowercase().as_str()) {
                name.insert_str(0, "original_");
            }
            while !taken.insert(name.to_lowercase()) {
                name += &format!("_{}", column + 1);
            }
            properties.push((name, Some(column)));
        }
        Ok(Self { table, properties })
    }

    /// Says what PLY has no place for.
    pub fn warnings(&self) -> io::Result<Vec<String>> {
        let mut warnings = Vec::from_iter(self.columns_left_out());
        warnings.extend(self.first_changed_value()?);
        Ok(warnings)
    }

    /// Text among numbers, or a whole number that is too long even for a double.
    fn first_changed_value(&self) -> io::Result<Option<String>> {
        let (table, mut first) = (self.table, None);
        table.visit_rows(|row, cell_in| {
            for column in self.properties.iter().filter_map(|(_, column)| *column) {
                let (cell, number) = (cell_in(column), table.number(cell_in(column), column));
                let is_kept = |n: f64| cell.parse().ok().is_none_or(|whole: i128| whole == n as i128);
                if first.is_none() && !number.is_some_and(is_kept) {
                    first = Some(format!(
                        "{}: PLY cannot hold {}, so it is written as {:.0}; a .csv file keeps such values",
                        table.columns.place(&table.document, table.rows[row].start, column),
                        quoted(cell),
                        number.unwrap_or(f64::NAN)
                    ));
                }
            }
            Ok(())
        })?;
        Ok(first)
    }

    fn columns_left_out(&self) -> Option<String> {
        let is_numeric = &self.table.is_numeric;
        let text = Vec::from_iter((0..is_numeric.len()).filter(|&column| !is_numeric[column]));
        let titles = self.table.columns.titles(&text);
        (!text.is_empty()).then(|| format!("PLY holds only numbers, so it leaves out {titles}"))
    }

    pub fn write(&self, found: Findings, out: &mut dyn Write) -> io::Result<()> {
        let (labels, measures) = (found.labels, found.measures);
        let known = found.names.and_then(as_numbers);
        let mut out = BufWriter::new(out);
        let needs_double = self.properties_that_need_double()?;
        let added_name = |base| self.table.columns.unused_name(base);
        writeln!(out, "ply\nformat binary_little_endian 1.0")?;
        writeln!(out, "element vertex {}", labels.len())?;
        for ((name, _), &is_double) in self.properties.iter().zip(&needs_double) {
            let kind = if is_double { "double" } else { "float" };
            writeln!(out, "property {kind} {name}")?;
        }
        for channel in &CHANNELS[..3] {
            writeln!(out, "property uchar {channel}")?;
        }
        writeln!(out, "property int {}", added_name(LABEL_COLUMN))?;
        if known.is_some() {
            writeln!(out, "property int {}", added_name(KNOWN_COLUMN))?;
        }
        for measure in measures {
            writeln!(out, "property float {}", added_name(measure.name))?;
        }
        writeln!(out, "end_header")?;
        self.visit_vertices(|row, values| {
            for (&value, &is_double) in values.iter().zip(&needs_double) {
                match is_double {
                    true => out.write_all(&value.to_le_bytes())?,
                    false => out.write_all(&(value as f32).to_le_bytes())?,
                }
            }
            out.write_all(&colour(labels[row]))?;
            out.write_all(&labels[row].to_le_bytes())?;
            if let Some(known) = &known {
                out.write_all(&known.get(&labels[row]).unwrap_or(&-1).to_le_bytes())?;
            }
            (measures.iter())
                .try_for_each(|measure| out.write_all(&measure.values[row].to_le_bytes()))
        })?;
        out.flush()
    }

    /// Every viewer reads floats, but map coordinates and times would lose digits in them.
    fn properties_that_need_double(&self) -> io::Result<Vec<bool>> {
        let mut needs_double = vec![false; self.properties.len()];
        self.visit_vertices(|_, values| {
            for (&value, needs) in values.iter().zip(&mut needs_double) {
                *needs = *needs || !fits_float(value);
            }
            Ok(())
        })?;
        // Viewers take the parts of a vector to be of one type.
        for vector in [AXES, NORMALS] {
            let names = self.properties.iter().map(|(name, _)| name.as_str());
            let parts = needs_double
                .iter_mut()
                .zip(names)
                .filter(|p| vector.contains(&p.1));
            let parts = Vec::from_iter(parts.map(|(needs, _)| needs));
            let any = parts.iter().any(|needs| **needs);
            parts.into_iter().for_each(|needs| *needs = any);
        }
        Ok(needs_double)
    }

    fn visit_vertices(
        &self,
        mut visit: impl FnMut(usize, &[f64]) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut values = Vec::new();
        self.table.visit_rows(|row, cell_in| {
            let number_in = |c| self.table.number(cell_in(c), c).unwrap_or(f64::NAN);
            values.clear();
            values.extend(
                self.properties
                    .iter()
                    .map(|(_, column)| column.map_or(0.0, number_in)),
            );
            visit(row, &values)
        })
    }
}

/// `None` if PLY cannot hold the known labels.
pub fn as_numbers(names: &ClusterNames) -> Option<BTreeMap<i32, i32>> {
    let number = |(&id, name): (&i32, &String)| Some((id, name.parse().ok()?));
    names.iter().map(number).collect()
}

/// Whether a float has the value's digits, and is near it too: the shortest spelling of the float
/// 1700003584 is 1.7000036e9.
fn fits_float(value: f64) -> bool {
    let float = value as f32;
    let has_same_digits = || ryu::Buffer::new().format(float).parse() == Ok(value);
    let error = (f64::from(float) - value).abs();
    !value.is_finite() || error == 0.0 || (error < LARGEST_FLOAT_ERROR && has_same_digits())
}

/// PCL writes `normal_x`, and CloudCompare `Nx`.
fn is_normal_along(axis: &str, name: &str) -> bool {
    let letters = name.to_lowercase().replace(['_', '.', ' ', '-'], "");
    matches!(letters.strip_suffix(axis), Some("n" | "normal" | "normals"))
}
