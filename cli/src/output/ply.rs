//! Writes the rows as a PLY point cloud, coloured by cluster.

use std::collections::HashSet;
use std::io::{self, BufWriter, Write};

use anyhow::{bail, Result};

use super::rows::Measure;
use crate::input::{Table, LABEL_COLUMN};
use crate::palette::colour;
use crate::wording::plain_name;

const AXES: [&str; 3] = ["x", "y", "z"];
/// Viewers take these for the colour, so the table's own are renamed.
const CHANNELS: [&str; 4] = ["red", "green", "blue", "alpha"];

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
        for column in numeric().filter(|&column| !position.contains(&Some(column))) {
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

    /// Names the columns that PLY has no place for.
    pub fn warning(&self) -> Option<String> {
        let is_numeric = &self.table.is_numeric;
        let text = Vec::from_iter((0..is_numeric.len()).filter(|&column| !is_numeric[column]));
        let titles = self.table.columns.titles(&text);
        (!text.is_empty()).then(|| format!("PLY holds only numbers, so it leaves out {titles}"))
    }

    pub fn write(
        &self,
        labels: &[i32],
        measures: &[Measure],
        out: &mut dyn Write,
    ) -> io::Result<()> {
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
            (measures.iter())
                .try_for_each(|measure| out.write_all(&measure.values[row].to_le_bytes()))
        })?;
        out.flush()
    }

    /// Every viewer reads floats, but map coordinates and times would lose digits in them.
    fn properties_that_need_double(&self) -> io::Result<Vec<bool>> {
        let mut needs_double = vec![false; self.properties.len()];
        let mut digits = ryu::Buffer::new();
        self.visit_vertices(|_, values| {
            for (&value, needs) in values.iter().zip(&mut needs_double).filter(|v| !*v.1) {
                let is_exact = value.is_nan() || f64::from(value as f32) == value;
                *needs = !is_exact && digits.format(value as f32).parse() != Ok(value);
            }
            Ok(())
        })?;
        let any_axis = needs_double[..AXES.len()].contains(&true);
        needs_double[..AXES.len()].fill(any_axis);
        Ok(needs_double)
    }

    fn visit_vertices(
        &self,
        mut visit: impl FnMut(usize, &[f64]) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut values = Vec::new();
        self.table.visit_rows(|row, number_in| {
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
