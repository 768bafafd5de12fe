//! A model file from an earlier run, with the ids of its clusters.

use std::path::Path;

use anyhow::{anyhow, ensure, Context, Result};
use dhc::{ErrorKind, Model};

use crate::input::Table;
use crate::lasting_ids::Ids;
use crate::wording::counted;

pub struct SavedModel {
    pub name: String,
    pub model: Model<Vec<u8>>,
    pub ids: Ids,
}

impl SavedModel {
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let bytes = std::fs::read(path).context("cannot be read");
        let model = bytes.and_then(open).with_context(|| name.clone())?;
        let ids = Ids::read(path, &model)?;
        Ok(Self { name, model, ids })
    }

    /// The second word of a model is the version of its format, which was 1 in release 0.1.0.
    pub fn is_from_first_release(&self) -> bool {
        self.model.as_bytes()[4..8] == 1u32.to_le_bytes()
    }

    /// `source` is the name of the table's file.
    pub fn check_columns(&self, table: &Table, source: &str) -> Result<()> {
        ensure!(
            table.dim() == self.model.dim(),
            "{} was fitted on {} but {source} gives {} ({}); pass --columns with the model's, in \
             their order",
            self.name,
            counted(self.model.dim(), "column"),
            table.dim(),
            table.columns.titles(&table.used)
        );
        Ok(())
    }
}

fn open(bytes: Vec<u8>) -> Result<Model<Vec<u8>>> {
    let model = Model::open(bytes).map_err(|error| match error.kind() {
        ErrorKind::BadModel => anyhow!(
            "this is not a model, or it is damaged; make one with `dhc cluster --save-model`, and \
             name it before the table"
        ),
        _ => error.into(),
    })?;
    ensure!(
        model.dim() > 0,
        "this model was fitted to a neighbour graph, so it cannot place the rows of a table"
    );
    Ok(model)
}
