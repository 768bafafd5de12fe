//! Turns what is known of rows into groups of points, and finds any contradiction.

use crate::api::error::{Error, ErrorKind, Result};
use crate::api::known::Known;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::disjoint_sets::{DisjointSets, NONE};

plain_struct! {
    /// Points that must share a cluster, or a point that only a cannot-link names.
    pub(crate) struct Group {
        /// Or `NONE`.
        pub label: u32,
        /// 1 if it has a label or a must-link.
        pub is_promised: u32,
        /// Its lowest point.
        pub first: u32,
    }
}

pub(crate) struct Told<'a> {
    pub known: Known<'a>,
    pub point_of_row: &'a [u32],
    /// Or `NONE`. Groups are numbered in the order of their lowest points.
    pub group_of: &'a [u32],
    pub groups: &'a [Group],
}

pub(crate) fn carve<'a>(arena: &mut Arena<'a>, rows: usize) -> (&'a mut [u32], &'a mut [Group]) {
    (arena.take(rows), arena.take(rows))
}

/// The parent of each row, a row for each key, and a table of the first row with each label.
pub(crate) fn carve_work<'a>(arena: &mut Arena<'a>, rows: usize) -> [&'a mut [u32]; 3] {
    [arena.take(rows), arena.take(rows), arena.take(2 * rows + 1)]
}

impl<'a> Told<'a> {
    /// `joined` is each point's group by `join_distance`, or empty. Every row that is known has a point.
    pub fn new<'b: 'a>(
        known: Known<'a>,
        point_of_row: &'a [u32],
        (points, joined): (usize, &[u32]),
        arena: &mut Arena<'b>,
    ) -> Result<Self> {
        let (group_of, groups) = carve(arena, points);
        let [parent, row_of, table] = carve_work(&mut arena.phase(), point_of_row.len());
        let mut sets = DisjointSets::singletons(parent);
        join_labels(&known, &mut sets, table);
        for &[a, b] in known.must_link {
            sets.join(a as u32, b as u32);
        }
        check(&known, &mut sets, row_of, ErrorKind::KnownConflict)?;

        // What cannot be parted is one atom. The causes are added in turn, so that an error names its own.
        let atom_of = |point: usize| joined.get(point).map_or(point, |&group| group as usize);
        let equal = (
            &(|point| point) as &dyn Fn(usize) -> usize,
            ErrorKind::KnownEqualRows,
        );
        for (key_of, kind) in [equal, (&atom_of, ErrorKind::KnownJoined)] {
            row_of.fill(NONE);
            for row in known.rows() {
                let first = &mut row_of[key_of(point_of_row[row] as usize)];
                if *first == NONE {
                    *first = row as u32;
                }
                sets.join(*first, row as u32);
            }
            check(&known, &mut sets, &mut table[..row_of.len()], kind)?;
        }

        let (group_of_root, mut count) = (&mut table[..row_of.len()], 0);
        group_of_root.fill(NONE);
        for (point, group) in group_of.iter_mut().enumerate() {
            *group = match row_of[atom_of(point)] {
                NONE => NONE,
                row => {
                    let number = &mut group_of_root[sets.root(row) as usize];
                    if *number == NONE {
                        groups[count] = Group {
                            label: NONE,
                            is_promised: 0,
                            first: point as u32,
                        };
                        (*number, count) = (count as u32, count + 1);
                    }
                    *number
                }
            };
        }
        let index = |row: usize| group_of[point_of_row[row] as usize] as usize;
        for (row, label) in known.labelled_rows() {
            (groups[index(row)].label, groups[index(row)].is_promised) = (label as u32, 1);
        }
        for &[row, _] in known.must_link {
            groups[index(row)].is_promised = 1;
        }
        Ok(Self {
            known,
            point_of_row,
            group_of,
            groups: &groups[..count],
        })
    }

    pub fn points_of(&self, rows: [usize; 2]) -> [usize; 2] {
        rows.map(|row| self.point_of_row[row] as usize)
    }

    /// Of a point that has a label or a must-link, or is joined to one.
    pub fn promise(&self, point: usize) -> Option<&Group> {
        let group = self.groups.get(self.group_of[point] as usize);
        group.filter(|group| group.is_promised == 1)
    }

    pub fn has_label(&self, point: usize) -> bool {
        self.promise(point).is_some_and(|group| group.label != NONE)
    }

    /// The first two rows of one promised group that `are_chosen` accepts the points of.
    pub fn rows_together(
        &self,
        mut are_chosen: impl FnMut(usize, usize) -> bool,
    ) -> Option<[usize; 2]> {
        let point = |row: usize| self.point_of_row[row] as usize;
        let first_of = |row: usize| self.promise(point(row)).map(|group| group.first as usize);
        let mut rows = self.known.rows();
        let row =
            rows.find(|&row| first_of(row).is_some_and(|first| are_chosen(first, point(row))))?;
        let mut all = 0..self.point_of_row.len();
        Some([all.find(|&other| Some(point(other)) == first_of(row))?, row])
    }

    /// Two rows that must stay apart.
    pub fn rows_apart(&self) -> Option<[usize; 2]> {
        let mut rows = self.known.labelled_rows();
        let of_labels = rows
            .next()
            .and_then(|(first, label)| Some([first, rows.find(|it| it.1 != label)?.0]));
        of_labels.or(self.known.cannot_link.first().copied())
    }
}

/// Joins each labelled row to the first with its label, which a hash table holds.
fn join_labels(known: &Known<'_>, sets: &mut DisjointSets<'_>, table: &mut [u32]) {
    let Some(labels) = known.labels else { return };
    table.fill(NONE);
    for (row, label) in known.labelled_rows() {
        let hash = u64::from((label as u32).wrapping_mul(0x9E37_79B1));
        let mut slot = ((hash * table.len() as u64) >> 32) as usize;
        while table[slot] != NONE && labels[table[slot] as usize] != label {
            slot = (slot + 1) % table.len();
        }
        table[slot] = table[slot].min(row as u32);
        sets.join(table[slot], row as u32);
    }
}

/// Fails if a set holds two rows that must stay apart. `labelled` has room for a row of each set.
fn check(
    known: &Known<'_>,
    sets: &mut DisjointSets<'_>,
    labelled: &mut [u32],
    kind: ErrorKind,
) -> Result<()> {
    if let Some(labels) = known.labels {
        (known.labelled_rows())
            .for_each(|(row, _)| labelled[sets.root(row as u32) as usize] = NONE);
        for (row, label) in known.labelled_rows() {
            let first = &mut labelled[sets.root(row as u32) as usize];
            *first = (*first).min(row as u32);
            if labels[*first as usize] != label {
                return Err(Error::at_rows(kind, [*first as usize, row]));
            }
        }
    }
    let mut pairs = known.cannot_link.iter();
    match pairs.find(|&&[a, b]| sets.root(a as u32) == sets.root(b as u32)) {
        Some(&rows) => Err(Error::at_rows(kind, rows)),
        None => Ok(()),
    }
}
