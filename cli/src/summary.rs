//! What goes to standard error: how the file was read, and what was found in it.

use anyhow::Result;

use crate::cluster_sizes::ClusterSizes;
use crate::input::{Role, Table};
use crate::label_names::ClusterNames;
use crate::wording::{counted, listed, printable};

pub fn entry(topic: &str, text: &str) -> String {
    format!("{topic:<9} {text}\n")
}

pub fn reading(table: &Table) -> String {
    let mut format = vec![counted(table.rows.len(), "row")];
    match &table.document.schema {
        Some(schema) => format.push(schema.format.to_owned()),
        None => format.extend([
            format!("{}-separated", table.separator.name()),
            match table.header.first() {
                Some(header) => format!("header on line {}", table.line_at(header.start)),
                None => "no header".to_owned(),
            },
        ]),
    }
    if table.has_row_names {
        format.push("row names".to_owned());
    }
    if table.has_words {
        format.push("word vectors".to_owned());
    }
    if table.has_decimal_comma() {
        format.push("decimal comma".to_owned());
    }
    if table.document.is_code_page {
        format.push("not UTF-8 (names shown as Windows-1252)".to_owned());
    }
    let mut lines = entry("read", &format.join(", "));
    if !table.skipped.is_empty() {
        let noun = if table.skipped.len() == 1 {
            "line"
        } else {
            "lines"
        };
        let numbers = listed(
            table
                .skipped
                .iter()
                .map(|&at| table.line_at(at).to_string()),
        );
        let count = if table.has_row_count {
            ", count of rows"
        } else {
            ""
        };
        let text = format!("{noun} {numbers} (title, comment{count} or empty cells)");
        lines += &entry("skipped", &text);
    }
    let columns = &table.columns;
    lines += &entry("used", &columns.titles(&table.used));
    if let Some(column) = columns.with_role(Role::Weights) {
        lines += &entry("weights", &columns.title(column));
    }
    let is_carried = |column: &usize| match columns.roles[*column] {
        Role::Candidate => table.used.binary_search(column).is_err(),
        role => matches!(role, Role::Carried | Role::Truth | Role::RowNames),
    };
    let carried: Vec<usize> = (0..columns.roles.len()).filter(is_carried).collect();
    if !carried.is_empty() {
        lines += &entry("carried", &columns.titles(&carried));
    }
    lines
}

pub fn formula_warning(table: &Table) -> Option<String> {
    let first = table.formulas.offsets.first()?;
    Some(format!(
        "an apostrophe is put before {} that a spreadsheet could run as a formula, from {} on; \
         pass --keep-formulas to leave such text as it is",
        counted(table.formulas.cells, "cell"),
        table.document.place(*first)
    ))
}

pub fn clusters(labels: &[i32], label_column: Option<&str>) -> String {
    let counts = ClusterSizes::of(labels);
    let mut found = counts.headline();
    if counts.unassigned > 0 {
        found += &format!(", {} labelled -1", counts.unassigned);
    }
    if let Some(name) = label_column {
        found += &format!(", written to column {name}");
    }
    let mut lines = entry("found", &found);
    if !counts.sizes.is_empty() {
        let size = |(label, size): &(i32, usize)| format!("{label}: {size}");
        lines += &entry("sizes", &listed(counts.sizes.iter().map(size)));
    }
    lines
}

/// `column` is where they are written, if not under the usual name.
pub fn known_labels(names: &ClusterNames, column: Option<&str>) -> String {
    if names.is_empty() {
        return String::new();
    }
    let named = |(id, name): (&i32, &String)| format!("{id}: {}", printable(name));
    let column = column.map_or(String::new(), |name| format!("; written to column {name}"));
    entry("named", &(listed(names.iter().map(named)) + &column))
}

/// The levels but for one with the count that was found, if there are any.
pub fn other_levels(levels: impl Iterator<Item = dhc::Level>, found: usize) -> Option<String> {
    // Next to no evidence speaks for the last levels, and one cluster is always among them.
    let is_telling = |(_, level): &(usize, dhc::Level)| {
        level.quality > if level.clusters > 1 { 0.015 } else { 0.1 }
    };
    let levels: Vec<_> = levels.enumerate().filter(is_telling).collect();
    let (own, others): (Vec<_>, Vec<_>) = levels.iter().partition(|it| it.1.clusters == found);
    let other = |(index, level): &(usize, dhc::Level)| {
        let count = counted(level.clusters, "cluster");
        format!("--level {index} has {count} ({:.2})", level.quality)
    };
    let own = own
        .iter()
        .map(|it: &(usize, dhc::Level)| format!("quality {:.2}", it.1.quality));
    let parts: Vec<_> = own.chain(others.iter().map(other)).collect();
    (!others.is_empty()).then(|| parts.join("; "))
}

/// The distance keeps every digit, as a rounded one could give other clusters.
pub fn suggestion(found: dhc::Suggestion) -> String {
    let (distance, agreement) = (found.mean_distance, found.agreement);
    let best = format!("--mean-distance {distance:?} (agreement {agreement:.2})");
    match agreement < dhc::Suggestion::LEAST_AGREEMENT {
        true => format!("no mean distance reproduces these clusters; the best is {best}"),
        false => best,
    }
}

/// Rows whose class is unknown are left out. The label -1 counts as one cluster.
pub fn scores(truth: &[Option<i32>], labels: &[i32]) -> Result<String> {
    let pairs = truth.iter().zip(labels);
    let (known, found): (Vec<i32>, Vec<i32>) = pairs
        .filter_map(|(class, &label)| class.map(|class| (class, label)))
        .unzip();
    let mut scratch = vec![0; dhc::metrics::scratch_size(known.len())?];
    let scores = dhc::metrics::score(&known, &found, &mut scratch)?;
    let mut text = format!(
        "NMI {:.4}  ARI {:.4}  FMI {:.4}  purity {:.4}",
        scores.nmi, scores.ari, scores.fmi, scores.purity
    );
    if known.len() < truth.len() {
        let unknown = counted(truth.len() - known.len(), "row");
        text += &format!("  (without {unknown} of no class)");
    }
    Ok(entry("scores", &text))
}
