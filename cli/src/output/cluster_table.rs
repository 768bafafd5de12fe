//! Writes a CSV file with a row for each cluster: its size, a typical row, its centre and its extent.

use std::fmt::Write as _;
use std::io::{self, Write};

use dhc::{Model, Points};

use crate::csv::text_cell;
use crate::input::{Table, KNOWN_COLUMN};
use crate::label_names::ClusterNames;

pub struct Summaries {
    sizes: Vec<f64>,
    exemplars: Vec<usize>,
    centroids: Vec<f64>,
    boxes: Vec<f64>,
}

impl Summaries {
    pub fn of(model: &Model<impl AsRef<[u8]>>, points: Points) -> Result<Self, dhc::Error> {
        let (clusters, dim) = (model.summary().clusters, points.dim());
        let mut all = Self {
            sizes: vec![0.0; clusters],
            exemplars: vec![0; clusters],
            centroids: vec![0.0; clusters * dim],
            boxes: vec![0.0; 2 * clusters * dim],
        };
        let table = dhc::ClusterTable {
            sizes: &mut all.sizes,
            exemplars: &mut all.exemplars,
            centroids: &mut all.centroids,
            boxes: &mut all.boxes,
        };
        model.summarize(Some(points), table)?;
        Ok(all)
    }

    /// `ids` has the number to show for each label.
    pub fn write(
        &self,
        table: &Table,
        ids: &[i32],
        names: Option<&ClusterNames>,
        keep_formulas: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        table.document.write_mark(out)?;
        let known = names.map_or(String::new(), |_| format!(",{KNOWN_COLUMN}"));
        let header = header(table, keep_formulas) + &known + "\n";
        out.write_all(&table.document.encode(&header))?;
        let mut labels = Vec::from_iter(0..ids.len());
        labels.sort_by_key(|&label| ids[label]);
        let (dim, mut digits) = (table.dim(), ryu::Buffer::new());
        for label in labels {
            let (size, exemplar) = (self.sizes[label], self.exemplars[label] + 1);
            let mut line = format!("{},{size},{exemplar}", ids[label]);
            let values = self.centroids[label * dim..][..dim].iter();
            let values = values.chain(&self.boxes[2 * label * dim..][..2 * dim]);
            for (&value, &column) in values.zip(table.used.iter().cycle()) {
                let value = match table.document.is_f32(column) {
                    true => digits.format(value as f32),
                    false => digits.format(value),
                };
                write!(line, ",{value}").expect("writing to a String cannot fail");
            }
            if let Some(names) = names {
                let name = names.get(&ids[label]).map_or("", |name| name);
                line.extend([",", &text_cell(name, ',', keep_formulas)]);
            }
            out.write_all(&table.document.encode(&(line + "\n")))?;
        }
        Ok(())
    }
}

fn header(table: &Table, keep_formulas: bool) -> String {
    let mut line = String::from("cluster,size,exemplar_row");
    for statistic in ["centroid", "min", "max"] {
        for &column in &table.used {
            let name = match table.columns.names[column].as_str() {
                "" => format!("column_{}_{statistic}", column + 1),
                name => format!("{name}_{statistic}"),
            };
            line.extend([",", &text_cell(&name, ',', keep_formulas)]);
        }
    }
    line
}
