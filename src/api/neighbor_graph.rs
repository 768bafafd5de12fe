//! The caller's own neighbour graph, as a nearest-neighbour index returns it.

use crate::api::error::{ensure, Error, ErrorKind, Result};
use crate::api::known::Known;

/// One minus a cosine in `f32` can round to a few millionths below 0.
const LEAST_ENTRY: f32 = -1e-5;
/// A row's entry for itself that is more than this many times any other only masks it.
const MASK_RATIO: f32 = 100.0;
/// Fewer rows could look like similarities by chance.
const LEAST_VOTES: isize = 3;

#[derive(Clone, Copy, Debug)]
enum Indices<'a> {
    I32(&'a [i32]),
    I64(&'a [i64]),
}

/// Each row's nearest other rows and its distances to them, `k` entries to a row.
///
/// A row's entries may come in any order. Those that name the row itself, have the index -1 or have
/// an infinite distance are no edges. An edge need not be listed from both ends. A distance from
/// -1e-5 to 0 is rounding, and counts as 0. A shape that does not add up is reported by the call that
/// reads it, and so are similarities as an index returns them, falling from each row's own entry.
///
/// ```
/// // Row 2 has one neighbour, and then padding.
/// let indices = [1, 2, 0, 2, 1, -1];
/// let distances = [1.0, 2.5, 1.0, 1.5, 1.5, 0.0];
/// let graph = dhc::NeighborGraph::new(&indices, &distances, 2);
/// assert_eq!(graph.len(), 3);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct NeighborGraph<'a> {
    indices: Indices<'a>,
    distances: &'a [f32],
    k: usize,
    is_squared: bool,
    pub(crate) weights: Option<&'a [f32]>,
    pub(crate) known: Option<&'a Known<'a>>,
}

impl<'a> NeighborGraph<'a> {
    /// Row-major `indices` and `distances`, `k` of each to a row.
    pub fn new(indices: &'a [i32], distances: &'a [f32], k: usize) -> Self {
        Self::of(Indices::I32(indices), distances, k)
    }

    /// Like [`NeighborGraph::new`], with the 64-bit indices of FAISS and NumPy.
    pub fn from_i64(indices: &'a [i64], distances: &'a [f32], k: usize) -> Self {
        Self::of(Indices::I64(indices), distances, k)
    }

    fn of(indices: Indices<'a>, distances: &'a [f32], k: usize) -> Self {
        Self {
            indices,
            distances,
            k,
            is_squared: false,
            weights: None,
            known: None,
        }
    }

    /// Says that the distances are squared, as FAISS and hnswlib return them for L2.
    #[must_use]
    pub fn with_squared_distances(self) -> Self {
        Self {
            is_squared: true,
            ..self
        }
    }

    /// Gives each row a weight: 3 counts as three copies, and a row of weight 0 takes no part in
    /// the fit but gets the label of its nearest neighbour that does.
    #[must_use]
    pub fn with_weights(self, weights: &'a [f32]) -> Self {
        Self {
            weights: Some(weights),
            ..self
        }
    }

    /// Gives a fit promises to keep. Its scratch is then that of [`Known::graph_scratch_size`].
    /// It needs the feature `known`.
    #[must_use]
    pub fn with_known(self, known: &'a Known<'a>) -> Self {
        Self {
            known: Some(known),
            ..self
        }
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.distances.len() / self.k.max(1)
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.distances.is_empty()
    }

    /// The number of entries in a row.
    pub fn k(&self) -> usize {
        self.k
    }

    pub(crate) fn validate_shape(&self) -> Result<()> {
        ensure(self.k > 0, ErrorKind::ZeroGraphWidth)?;
        let indices = match self.indices {
            Indices::I32(indices) => indices.len(),
            Indices::I64(indices) => indices.len(),
        };
        let rows = self.len();
        ensure(
            indices == self.distances.len()
                && indices == rows * self.k
                && self.weights.is_none_or(|weights| weights.len() == rows),
            ErrorKind::BufferLength,
        )
    }

    /// An index lists the best match first, so similarities fall along every row, from the row's own
    /// entry. Neither sign is enough: distances may come farthest first, or with their own masked.
    pub(crate) fn refuse_similarities(&self) -> Result<()> {
        let (mut votes, mut witness) = (0isize, None);
        for row in 0..self.len() {
            let (mut own, mut ends, mut previous) = (None, None, f32::INFINITY);
            for (index, entry) in self.listed_by(row).filter(|it| it.1.is_finite()) {
                if entry > previous {
                    return Ok(());
                }
                previous = entry;
                if index == row as i64 {
                    own = own.or(Some(entry));
                } else {
                    ends = Some((ends.map_or(entry, |(first, _)| first), entry));
                }
            }
            match own.zip(ends) {
                Some((own, (first, last))) if first > last && own <= last => votes -= 1,
                Some((own, (first, last)))
                    if first > last && (first..=MASK_RATIO * first).contains(&own) =>
                {
                    (votes, witness) = (votes + 1, witness.or(Some(row)));
                }
                _ => {}
            }
        }
        let witness = witness.filter(|_| votes >= LEAST_VOTES);
        witness.map_or(Ok(()), |row| {
            Err(Error::at_row(ErrorKind::Similarities, row))
        })
    }

    /// A row's entries, but for its padding and its edges to itself.
    fn entries_of(&self, row: usize) -> impl Iterator<Item = (i64, f32)> + '_ {
        (self.listed_by(row)).filter(move |&(index, _)| index != row as i64)
    }

    fn listed_by(&self, row: usize) -> impl Iterator<Item = (i64, f32)> + '_ {
        let entries = (row * self.k..(row + 1) * self.k).map(|entry| {
            let index = match self.indices {
                Indices::I32(indices) => indices[entry].into(),
                Indices::I64(indices) => indices[entry],
            };
            (index, self.distances[entry])
        });
        entries.filter(|&(index, _)| index != -1)
    }

    pub(crate) fn check_row(&self, row: usize) -> core::result::Result<(), ErrorKind> {
        let rows = self.len() as i64;
        self.entries_of(row).try_for_each(|(index, entry)| {
            // SciPy's trees pad with the number of rows, at an infinite distance.
            if !(0..rows + i64::from(entry == f32::INFINITY)).contains(&index) {
                Err(ErrorKind::BadNeighborIndex)
            } else if entry >= LEAST_ENTRY {
                Ok(())
            } else {
                Err(ErrorKind::BadNeighborDistance)
            }
        })
    }

    /// The far end and the entry in `distances` of each valid edge of a row.
    pub(crate) fn edges_of(&self, row: usize) -> impl Iterator<Item = (usize, f32)> + '_ {
        let (rows, lengths) = (0..self.len() as i64, LEAST_ENTRY..f32::INFINITY);
        self.entries_of(row)
            .filter(move |&(index, entry)| rows.contains(&index) && lengths.contains(&entry))
            .map(|(index, entry)| (index as usize, if entry > 0.0 { entry } else { 0.0 }))
    }

    /// The distance that an entry stands for.
    pub(crate) fn distance(&self, entry: f32) -> f64 {
        (if self.is_squared {
            libm::sqrtf(entry)
        } else {
            entry
        })
        .into()
    }

    pub(crate) fn is_within(&self, entry: f32, distance: f32) -> bool {
        entry
            <= if self.is_squared {
                distance * distance
            } else {
                distance
            }
    }
}
