//! What each column is for, from the names and numbers given on the command line.

use anyhow::{bail, ensure, Context, Result};

use super::document::Document;
use super::options::{Needs, Selection};
use crate::wording::{counted, listed, printable, quoted};

pub const LABEL_COLUMN: &str = "cluster";
pub const KNOWN_COLUMN: &str = "known_label";
pub const SCORE_COLUMN: &str = "outlier_score";
pub const STRENGTH_COLUMN: &str = "membership_strength";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// Clustered if it turns out to hold numbers.
    Candidate,
    /// Named by `--columns`, so it has to hold numbers.
    Chosen,
    Weights,
    Truth,
    KnownLabels,
    RowNames,
    Carried,
}

impl Role {
    pub fn is_parsed(self) -> bool {
        matches!(self, Self::Candidate | Self::Chosen | Self::Weights)
    }
}

pub struct Columns {
    pub names: Vec<String>,
    pub roles: Vec<Role>,
    /// The columns of `--columns`, in its order.
    pub chosen: Vec<usize>,
}

impl Columns {
    /// A column that the file sets aside is used only if `--columns` names it.
    pub fn assign(
        names: &[String],
        is_set_aside: &[bool],
        selection: &Selection,
        needs: &Needs,
    ) -> Result<Self> {
        let default_role = |(name, &is_set_aside): (&String, &bool)| {
            if selection.columns.is_empty() && !is_set_aside && !is_earlier_result(name) {
                Role::Candidate
            } else {
                Role::Carried
            }
        };
        let mut columns = Self {
            names: names.to_vec(),
            roles: names.iter().zip(is_set_aside).map(default_role).collect(),
            chosen: Vec::new(),
        };
        let mut ignored = columns.find_all(&selection.ignore).context("--ignore")?;
        ignored.sort_unstable();
        for &column in &ignored {
            columns.roles[column] = Role::Carried;
        }
        let mut chosen = columns.find_all(&selection.columns).context("--columns")?;
        chosen.retain(|column| ignored.binary_search(column).is_err());
        for &column in &chosen {
            columns.claim(column, Role::Chosen).context("--columns")?;
        }
        columns.chosen = chosen;
        for (flag, name, role) in [
            ("--truth", selection.truth.as_deref(), Role::Truth),
            ("--weights", needs.weights, Role::Weights),
            ("--known-labels", needs.known_labels, Role::KnownLabels),
            ("--row-names", needs.row_names, Role::RowNames),
        ] {
            if let Some(name) = name {
                let column = columns.find(name).context(flag)?;
                columns.claim(column, role).context(flag)?;
            }
        }
        Ok(columns)
    }

    pub fn candidates(&self, is_numeric: impl Fn(usize) -> bool) -> Vec<usize> {
        let is_candidate =
            |&column: &usize| self.roles[column] == Role::Candidate && is_numeric(column);
        (0..self.roles.len()).filter(is_candidate).collect()
    }

    /// Uses these candidates, in this order, and carries the others.
    pub fn narrow_to(&mut self, chosen: &[usize]) {
        for role in self
            .roles
            .iter_mut()
            .filter(|role| **role == Role::Candidate)
        {
            *role = Role::Carried;
        }
        for &column in chosen {
            self.roles[column] = Role::Chosen;
        }
        self.chosen = chosen.to_vec();
    }

    pub fn with_role(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|&other| other == role)
    }

    /// The name, or `column 3` if there is none.
    pub fn title(&self, column: usize) -> String {
        match self.names[column].as_str() {
            "" => format!("column {}", column + 1),
            name => printable(name),
        }
    }

    pub fn titles(&self, columns: &[usize]) -> String {
        if columns.len() > 1 && columns.iter().all(|&column| self.names[column].is_empty()) {
            let numbers = columns.iter().map(|column| (column + 1).to_string());
            return format!("columns {}", listed(numbers));
        }
        listed(columns.iter().map(|&column| self.title(column)))
    }

    /// `column 3 (name)`.
    pub fn describe(&self, column: usize) -> String {
        match self.names[column].as_str() {
            "" => self.title(column),
            name => format!("column {} ({})", column + 1, printable(name)),
        }
    }

    /// What to type to mean this column: its name if that is a plain word, else its number.
    pub fn argument(&self, column: usize) -> String {
        let name = &self.names[column];
        let is_unique = self.named(name).is_ok_and(|found| found == Some(column));
        if is_unique && name.chars().all(|c| c.is_alphanumeric() || c == '_') {
            name.clone()
        } else {
            (column + 1).to_string()
        }
    }

    /// `line 7, column 3 (name)`.
    pub fn place(&self, document: &Document, offset: usize, column: usize) -> String {
        format!("{}, {}", document.place(offset), self.describe(column))
    }

    /// `base`, or else the first of `base_2`, `base_3` and so on that the file does not have.
    pub fn unused_name(&self, base: &str) -> String {
        let mut name = base.to_owned();
        let mut number = 1;
        while self.names.iter().any(|n| n.eq_ignore_ascii_case(&name)) {
            number += 1;
            name = format!("{base}_{number}");
        }
        name
    }

    fn claim(&mut self, column: usize, role: Role) -> Result<()> {
        let is_free = matches!(self.roles[column], Role::Candidate | Role::Carried);
        ensure!(is_free, "{} is given twice", self.describe(column));
        self.roles[column] = role;
        Ok(())
    }

    fn find_all(&self, lists: &[String]) -> Result<Vec<usize>> {
        let mut found = Vec::new();
        for list in lists {
            // A name may itself hold a comma.
            if let Some(column) = self.named(list)? {
                found.push(column);
                continue;
            }
            for item in list.split(',') {
                match self.range(item)? {
                    Some((first, last)) => found.extend(first..=last),
                    None => found.push(self.find(item)?),
                }
            }
        }
        Ok(found)
    }

    fn range(&self, item: &str) -> Result<Option<(usize, usize)>> {
        let ends = item.trim().split_once('-');
        let numbers = ends.and_then(|(first, last)| first.parse().ok().zip(last.parse().ok()));
        let (Some((first, last)), None) = (numbers, self.named(item)?) else {
            return Ok(None);
        };
        ensure!(first <= last, "the range {} runs backwards", quoted(item));
        Ok(Some((self.numbered(first)?, self.numbered(last)?)))
    }

    fn find(&self, item: &str) -> Result<usize> {
        if let Some(column) = self.named(item)? {
            return Ok(column);
        }
        if let Ok(number) = item.trim().parse() {
            return self.numbered(number);
        }
        let item = quoted(item);
        if self.names.iter().all(String::is_empty) {
            bail!("no column is named {item}: there is no header, so give a number from 1");
        }
        let all: Vec<usize> = (0..self.names.len()).collect();
        bail!("no column is named {item}; there are {}", self.titles(&all))
    }

    fn numbered(&self, number: usize) -> Result<usize> {
        ensure!(
            (1..=self.names.len()).contains(&number),
            "there is no column {number}; the table has {}, counted from 1",
            counted(self.names.len(), "column")
        );
        Ok(number - 1)
    }

    /// An exact match, or failing that one in another letter case.
    fn named(&self, name: &str) -> Result<Option<usize>> {
        let name = name.trim();
        for fold in [str::to_owned, str::to_lowercase] {
            let is_match = |&i: &usize| !name.is_empty() && fold(&self.names[i]) == fold(name);
            let mut matches = (0..self.names.len()).filter(is_match);
            match (matches.next(), matches.next()) {
                (None, _) => {}
                (only, None) => return Ok(only),
                (Some(first), Some(second)) => bail!(
                    "columns {} and {} are both named {}; give the number instead",
                    first + 1,
                    second + 1,
                    quoted(name)
                ),
            }
        }
        Ok(None)
    }
}

/// The columns that this program adds would distort a second run on its output.
fn is_earlier_result(name: &str) -> bool {
    let base = match name.rsplit_once('_') {
        Some((base, suffix)) if suffix.parse::<u32>().is_ok() => base,
        _ => name,
    };
    let added = [LABEL_COLUMN, KNOWN_COLUMN, SCORE_COLUMN, STRENGTH_COLUMN];
    added.iter().any(|added| base.eq_ignore_ascii_case(added))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn choose(list: &str) -> Result<Columns> {
        let names = ["x", "X", "Size, m", "2", "twin", "twin", "cluster"].map(String::from);
        let selection = Selection {
            columns: vec![list.to_owned()],
            ..Selection::default()
        };
        Columns::assign(&names, &[false; 7], &selection, &Needs::default())
    }

    #[test]
    fn columns_are_found_by_name_number_and_range() {
        for (list, expected) in [
            ("X, x", &[1, 0][..]),
            ("size, M", &[2]),
            ("2", &[3]),
            ("5-6,1", &[4, 5, 0]),
        ] {
            assert_eq!(choose(list).unwrap().chosen, expected, "{list}");
        }
    }

    #[test]
    fn a_wrong_column_is_explained() {
        for (list, message) in [
            ("z", "no column is named \"z\"; there are x, X,"),
            ("0", "there is no column 0"),
            ("1-99999999999", "there is no column 99999999999"),
            ("3-1", "runs backwards"),
            ("twin", "columns 5 and 6 are both named"),
            ("x,1", "column 1 (x) is given twice"),
        ] {
            let error = format!("{:#}", choose(list).err().expect(list));
            assert!(error.contains(message), "{error}");
        }
    }

    #[test]
    fn an_added_column_gets_a_name_of_its_own() {
        let columns = choose("x").unwrap();
        assert_eq!(columns.unused_name(LABEL_COLUMN), "cluster_2");
        assert_eq!(columns.unused_name(SCORE_COLUMN), "outlier_score");
    }
}
