//! Restates the library's errors, which speak of rows and fields, in lines, columns and flags.

use anyhow::{anyhow, Error};
use dhc::ErrorKind;

use crate::input::Table;

const OR_SKIP: &str = "pass --skip-invalid to label such rows -1";

pub fn explain(kind: ErrorKind, row: Option<usize>, table: &Table) -> Error {
    let used = table.columns.titles(&table.used);
    let cause = match kind {
        ErrorKind::ZeroVector => {
            anyhow!("{used} are all zero, which has no direction for the cosine metric; {OR_SKIP}")
        }
        ErrorKind::BadLatitude => anyhow!(
            "{} is not a latitude from -90 to 90; put latitude first with --columns, or {OR_SKIP}",
            table.columns.describe(table.used[0])
        ),
        ErrorKind::TooFewClusters => anyhow!(
            "--split-distance or --max-cluster-size leaves more groups than --clusters asks for; \
             ask for more, or raise that limit"
        ),
        ErrorKind::TooManyClusters => anyhow!(
            "--join-distance leaves fewer groups than --clusters asks for; ask for fewer, or lower it"
        ),
        ErrorKind::TooManyColumns => anyhow!(
            "--metric mahalanobis takes at most 512 columns, not {}; choose fewer with --columns, \
             or use --metric standardized",
            table.dim()
        ),
        ErrorKind::BadLevel => {
            anyhow!("the data has no such --level; run without it to see the levels that it has")
        }
        ErrorKind::BadThreads => anyhow!("--threads is above 1024; use fewer"),
        kind => anyhow!("{kind}"),
    };
    match row.and_then(|row| table.rows.get(row)) {
        Some(row) => cause.context(table.document.place(row.start)),
        None => cause,
    }
}
