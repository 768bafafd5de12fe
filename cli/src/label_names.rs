//! The text of known labels. A model holds only their numbers, so it is kept in a file beside it.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use dhc::{Model, NOISE};

use crate::beside_model;
use crate::csv::push_cell;
use crate::input::{cell_text, Record, Records, Separator};
use crate::lasting_ids::Ids;

const DAMAGED: &str =
    "these are not the known labels of that model, or they are damaged; put back \
                       the file that was saved with it, or remove this one to get their numbers";

/// The known label of each cluster that holds one, by the cluster's id.
pub type ClusterNames = BTreeMap<i32, String>;

/// The text of each known label, by its number.
#[derive(Default)]
pub struct LabelNames(pub BTreeMap<i32, String>);

impl LabelNames {
    /// `None` if the model that was read from `model_path` has no such file.
    pub fn read(model_path: &Path, model: &Model<Vec<u8>>) -> Result<Option<Self>> {
        let path = beside_model::path(model_path, beside_model::LABEL_NAMES);
        let held = held_by(model)?;
        let has_all = |names: &Self| held.iter().all(|(_, number)| names.0.contains_key(number));
        beside_model::read(&path, model.as_bytes(), DAMAGED, |text| {
            Self::parse(text).filter(has_all)
        })
    }

    fn parse(text: &str) -> Option<Self> {
        let mut records = Records::new(text, 0, Separator::Comma);
        let (mut record, mut names) = (Record::default(), BTreeMap::new());
        while records.read(&mut record) {
            let ([number, name], false) = (&record.cells[..], record.has_open_quote) else {
                return None;
            };
            let number = cell_text(text, number).parse().ok()?;
            names.insert(number, cell_text(text, name).into_owned());
        }
        Some(Self(names))
    }

    /// `model` is the bytes that are saved with them.
    pub fn write(&self, model: &[u8], out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", beside_model::first_line(model))?;
        self.0.iter().try_for_each(|(number, name)| {
            let mut line = format!("{number},");
            push_cell(name, &mut line);
            writeln!(out, "{line}")
        })
    }

    /// A label without a text goes by its number.
    pub fn of_clusters(&self, model: &Model<impl AsRef<[u8]>>, ids: &Ids) -> Result<ClusterNames> {
        let named = held_by(model)?.into_iter().map(|(cluster, number)| {
            let name = self.0.get(&number).cloned();
            (ids.by_label()[cluster], name.unwrap_or(number.to_string()))
        });
        Ok(named.collect())
    }
}

/// Each cluster that holds a known label, with that label's number.
pub fn held_by(model: &Model<impl AsRef<[u8]>>) -> Result<Vec<(usize, i32)>> {
    let mut numbers = vec![NOISE; model.summary().clusters];
    model.known_labels(&mut numbers)?;
    let held = numbers.into_iter().enumerate();
    Ok(held.filter(|&(_, number)| number != NOISE).collect())
}
