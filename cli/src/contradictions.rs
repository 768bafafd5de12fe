//! Says which of the user's labels and pairs cannot be kept, and where each was given.

use std::collections::{HashMap, VecDeque};

use anyhow::anyhow;
use dhc::ErrorKind;

use crate::input::Table;
use crate::teaching::Teaching;
use crate::wording::{listed, quoted};

/// `None` for an error that is not about what was told.
pub fn explain(error: dhc::Error, teaching: &Teaching, table: &Table) -> Option<anyhow::Error> {
    let told = Told { teaching, table };
    let first = told.row(error.row()?);
    if error.kind() == ErrorKind::KnownRowSkipped {
        return Some(anyhow!(
            "{first} has a known label or is in a pair, but is skipped as invalid; correct the row, \
             or take back what is said of it"
        ));
    }
    let rows = [error.row()?, error.other_row()?];
    let both = format!("{first} and {}", told.row(rows[1]));
    let apart = || format!("{both} must stay apart{}", because(told.parting(rows)));
    let together = || format!("{both} must share a cluster{}", because(told.chain(rows)));
    Some(match error.kind() {
        ErrorKind::KnownConflict => anyhow!(
            "{}, yet are tied together{}; correct one of these",
            apart(),
            because(told.chain(rows))
        ),
        ErrorKind::KnownEqualRows => anyhow!(
            "{}, yet they are equal in the used columns, or are tied to rows that are; correct a \
             label or a pair",
            apart()
        ),
        ErrorKind::KnownJoined => anyhow!(
            "{}, yet --join-distance ties them together; lower it, or correct a label or a pair",
            apart()
        ),
        ErrorKind::KnownSplit => anyhow!(
            "{}, yet no free chain of steps within --split-distance connects them; raise it, or \
             correct a label or a pair",
            together()
        ),
        ErrorKind::KnownTooMany => anyhow!(
            "{}; with the other labels, pairs and limits, that leaves more groups than --clusters \
             or --max-clusters allows; ask for more",
            apart()
        ),
        ErrorKind::KnownTooFew => anyhow!(
            "{}; with the other labels and pairs, that leaves fewer groups than --clusters or \
             --min-clusters asks for; ask for fewer",
            together()
        ),
        _ => return None,
    })
}

fn because(reasons: Vec<String>) -> String {
    match reasons.is_empty() {
        true => String::new(),
        false => format!(" by {}", listed(reasons.into_iter())),
    }
}

struct Told<'a> {
    teaching: &'a Teaching,
    table: &'a Table,
}

impl Told<'_> {
    fn row(&self, row: usize) -> String {
        self.teaching.keys.describe(row, self.table)
    }

    fn label(&self, row: usize) -> Option<&str> {
        let labels = self.teaching.labels.as_ref()?;
        labels.names.0.get(&labels.numbers[row]).map(String::as_str)
    }

    /// The labels or the pair that keep two rows apart, if any name just these two.
    fn parting(&self, [a, b]: [usize; 2]) -> Vec<String> {
        let labels = self.label(a).zip(self.label(b)).filter(|(a, b)| a != b);
        let labels = labels.map(|(a, b)| format!("the labels {} and {}", quoted(a), quoted(b)));
        let pair = (self.teaching.pairs())
            .find(|(_, pair)| !pair.is_same && [[a, b], [b, a]].contains(&pair.rows));
        Vec::from_iter(labels.or(pair.map(|(file, pair)| file.place(pair))))
    }

    /// The fewest pairs and labels that tie two rows together, in order.
    fn chain(&self, [from, to]: [usize; 2]) -> Vec<String> {
        let same = Vec::from_iter(self.teaching.pairs().filter(|(_, pair)| pair.is_same));
        let mut ties = HashMap::<Node, Vec<(Node, Option<usize>)>>::new();
        let mut tie = |a, b, pair| {
            ties.entry(a).or_default().push((b, pair));
            ties.entry(b).or_default().push((a, pair));
        };
        for (index, (_, pair)) in same.iter().enumerate() {
            tie(
                Node::Row(pair.rows[0]),
                Node::Row(pair.rows[1]),
                Some(index),
            );
        }
        for row in 0..self.table.rows.len() {
            if let Some(label) = self.label(row) {
                tie(Node::Row(row), Node::Label(label), None);
            }
        }
        // Searching from the end leaves each node with its step towards it.
        let (mut steps, mut queue) = (HashMap::new(), VecDeque::from([Node::Row(to)]));
        while let Some(node) = queue.pop_front() {
            for (next, pair) in ties.remove(&node).unwrap_or_default() {
                if ties.contains_key(&next) && !steps.contains_key(&next) {
                    steps.insert(next, (node, pair));
                    queue.push_back(next);
                }
            }
        }
        let path = std::iter::successors(steps.get(&Node::Row(from)), |step| steps.get(&step.0));
        Vec::from_iter(path.filter_map(|&step| match step {
            (_, Some(index)) => Some(same[index].0.place(same[index].1)),
            (Node::Label(label), _) => Some(format!("the label {}", quoted(label))),
            _ => None,
        }))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node<'a> {
    Row(usize),
    Label(&'a str),
}
