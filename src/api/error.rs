//! What can go wrong, with one pinned number and one message for each cause.

use core::ffi::CStr;
use core::fmt;

/// The cause of a failed call. The numbers never change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(i32)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A required pointer is NULL.
    NullPointer = 1,
    /// A pointer is not aligned for its type.
    Misaligned = 2,
    /// A `struct_size` is wrong, or a struct from a newer header sets a field unknown here.
    StructSize = 3,
    /// `dim` is 0.
    ZeroDim = 4,
    /// A size does not fit the address space.
    SizeOverflow = 5,
    /// There are more points than the method's limit.
    TooManyPoints = 6,
    /// The scratch buffer is smaller than the size reported for it.
    ScratchTooSmall = 7,
    /// A buffer's length does not fit the data.
    BufferLength = 8,
    /// The strides make rows or columns overlap.
    BadStride = 9,
    /// A row holds NaN or infinity.
    NonFinite = 10,
    /// A weight is negative, NaN or infinite.
    BadWeight = 11,
    /// Every weight is zero.
    ZeroWeights = 12,
    /// Under the cosine metric, a row is all zeros.
    ZeroVector = 13,
    /// Under the haversine metric, a latitude lies outside -90 to 90.
    BadLatitude = 14,
    /// The haversine metric was given other than two columns.
    HaversineDim = 15,
    /// `method` is unknown.
    BadMethod = 16,
    /// `metric` is unknown.
    BadMetric = 17,
    /// `greedy_distance` is unknown.
    BadGreedyDistance = 18,
    /// `neighbors` is 1.
    BadNeighbors = 19,
    /// `threshold` is negative or not finite.
    BadThreshold = 20,
    /// `randomness` is negative or not finite.
    BadRandomness = 21,
    /// `threads` is above 1024.
    BadThreads = 22,
    /// A flag, element type or other choice holds an unknown number.
    BadOption = 23,
    /// `clusters` is more than the number of distinct points.
    TooFewPoints = 24,
    /// A cut asks for more clusters than the model has sub-clusters.
    TooFewSubclusters = 25,
    /// The method, the metric, a setting or the use of a pool was left out of this build.
    NotBuilt = 26,
    /// The progress callback cancelled the run.
    Cancelled = 27,
    /// The bytes are not a model, or are truncated or altered.
    BadModel = 28,
    /// The model has a newer format than this library reads.
    ModelVersion = 29,
    /// The model was exported for prediction only.
    NoHierarchy = 30,
    /// The model was opened read-only.
    ReadOnly = 31,
    /// The points' `dim` differs from the model's.
    DimMismatch = 32,
    /// A merge index is past the last merge.
    BadIndex = 33,
    /// A call that owns its memory could not allocate it.
    OutOfMemory = 34,
    /// `join_distance` or `split_distance` is negative or not finite.
    BadDistance = 35,
    /// `join_distance` is above `split_distance`.
    JoinAboveSplit = 36,
    /// `max_cluster_size` is below `min_cluster_size`.
    MaxBelowMin = 37,
    /// `split_distance` or `max_cluster_size` leaves more than `clusters` groups.
    TooFewClusters = 38,
    /// `join_distance` leaves fewer than `clusters` groups.
    TooManyClusters = 39,
    /// A cut asks for other distances than the fit had, or for a `max_cluster_size` that would
    /// part a sub-cluster.
    NeedsNewFit = 40,
    /// A neighbour graph has 0 entries to a row.
    ZeroGraphWidth = 41,
    /// A row of a neighbour graph holds an index that is neither a row nor -1.
    BadNeighborIndex = 42,
    /// A row of a neighbour graph holds a negative or NaN distance.
    BadNeighborDistance = 43,
    /// A neighbour graph was given with a `metric` or `greedy_distance` that needs coordinates.
    NeedsCoordinates = 44,
    /// The model was fitted to a neighbour graph, and the call needs coordinates.
    NoCoordinates = 45,
    /// The Mahalanobis metric was given more than 512 columns.
    TooManyColumns = 46,
    /// `max_move` is negative or not finite.
    BadMaxMove = 47,
    /// The lasting ids are not those of the previous model.
    BadIds = 48,
    /// Two models that are compared have different metrics.
    MetricMismatch = 49,
    /// `min_clusters` is above `max_clusters`, or `clusters` lies outside them.
    BadRange = 50,
    /// `level` is past the model's last level.
    BadLevel = 51,
    /// A stream's capacity is below 128 or above 2^24.
    BadCapacity = 52,
    /// A stream's buffer is smaller than the size reported for it.
    StreamTooSmall = 53,
    /// A stream was given the standardized or the Mahalanobis metric.
    StreamMetric = 54,
    /// A stream was given the paper method.
    StreamMethod = 55,
    /// A stream was given `join_distance` or `split_distance`.
    StreamDistance = 56,
    /// A stream was given `max_cluster_size`.
    StreamMaxSize = 57,
    /// The points' `dim` differs from the stream's.
    StreamDim = 58,
    /// The `metric` of a fit differs from the stream's.
    StreamMetricChanged = 59,
    /// Two streams that are merged differ in `dim`, metric or half-life.
    StreamMismatch = 60,
    /// A stream was to be merged with itself.
    SameStream = 61,
    /// The bytes are not a stream, or are truncated or altered.
    BadStream = 62,
    /// The saved stream has a newer format than this library reads.
    StreamVersion = 63,
    /// The stream has not been fitted, and so has no model.
    NotFitted = 64,
    /// A known label is below -1.
    BadKnownLabel = 65,
    /// A must-link or a cannot-link names a row that is not there.
    BadPair = 66,
    /// Something is known of a row that is invalid, and so is skipped.
    KnownRowSkipped = 67,
    /// Must-links and known labels tie together two rows that must stay apart.
    KnownConflict = 68,
    /// Equal rows tie together two rows that must stay apart.
    KnownEqualRows = 69,
    /// `join_distance` ties together two rows that must stay apart.
    KnownJoined = 70,
    /// No chain of steps within `split_distance` connects two rows that must share a cluster.
    KnownSplit = 71,
    /// Known labels and cannot-links leave more groups than the count.
    KnownTooMany = 72,
    /// Known labels and must-links leave fewer groups than the count.
    KnownTooFew = 73,
    /// A stream was given known labels or pairs.
    StreamKnown = 74,
    /// `mean_distance` is negative or not finite.
    BadMeanDistance = 75,
    /// A mean distance was given with a setting that cannot go with it.
    MeanDistanceSetting = 76,
    /// A neighbour graph holds similarities in place of distances.
    Similarities = 77,
    /// The call for small frames was given more than 1,024 rows or 8 columns.
    NotSmall = 78,
}

/// In the order of `ErrorKind`'s numbers.
const MESSAGES: [&CStr; ErrorKind::NotSmall as usize] = [
    c"a required pointer is NULL; pass a valid one",
    c"a pointer is not aligned for its type; align it",
    c"a struct_size is wrong or the struct sets a field this library lacks; initialise the struct with its sizeof",
    c"dim is 0; give each point at least one coordinate",
    c"a size overflows the address space; use fewer points, dimensions or neighbors",
    c"too many points for this method (paper: 65,536; adaptive: 2^28); use the adaptive method or a sample",
    c"the scratch buffer is too small; give it the size that the library reports",
    c"a buffer's length does not fit the data; give whole rows, one weight and one output a row, and the reported export size",
    c"the row stride is shorter than a row, or the column stride than a column; give the distance from one to the next",
    c"a row holds NaN or infinity; remove it or set skip_invalid_rows",
    c"a weight is negative, NaN or infinite; use finite weights of 0 or more",
    c"every weight is zero; give some row a positive weight",
    c"a row is all zeros, so it has no direction for the cosine metric; remove it or set skip_invalid_rows",
    c"a latitude lies outside -90 to 90; give latitude then longitude, in degrees",
    c"the haversine metric needs dim 2; give latitude then longitude, in degrees",
    c"unknown method; use a DHC_METHOD constant",
    c"unknown metric; use a DHC_METRIC constant",
    c"unknown greedy_distance; use a DHC_GREEDY_DISTANCE constant",
    c"neighbors is 1; use 2 or more, or 0 for the default",
    c"threshold is negative or not finite; use a finite value of 0 or more",
    c"randomness is negative or not finite; use a finite value of 0 or more",
    c"threads is above 1024; use fewer, or 0 for every core",
    c"a flag or choice holds an unknown number; use 0 or 1 for a flag and a named constant for a choice",
    c"there are fewer distinct points than the clusters asked for; ask for fewer",
    c"the model has fewer sub-clusters than the clusters asked for; fit again with that count",
    c"this build leaves out the method, metric, setting or pool; build with its cargo feature",
    c"the progress callback cancelled the run",
    c"the bytes are not a whole, unaltered model; export it again and pass its exact length",
    c"the model's format is newer than this library; upgrade the library",
    c"the model was exported for prediction only; export everything to cut or inspect it",
    c"the model is read-only; open it in writable memory to cut it",
    c"the points' dim differs from the model's; give the columns it was fitted on",
    c"the merge index is out of range; a model has one merge fewer than sub-clusters",
    c"the scratch buffer could not be allocated; use fewer points or the adaptive method",
    c"join_distance or split_distance is negative or not finite; use a finite length, or 0 for none",
    c"join_distance is above split_distance; make it the same or smaller",
    c"max_cluster_size is below min_cluster_size; make it the same or larger",
    c"split_distance or max_cluster_size leaves more groups than the clusters asked for; ask for more, or raise that limit",
    c"join_distance leaves fewer groups than the clusters asked for; ask for fewer, or lower it",
    c"a cut cannot change the distances, or part a sub-cluster for max_cluster_size; fit again with these settings",
    c"the graph's k is 0; give each row at least one entry, padded with -1 if need be",
    c"a neighbour's index is not a row of the graph; count rows from 0, and pad with -1",
    c"a neighbour's distance is negative or NaN; give distances of 0 or more, not similarities",
    c"a neighbour graph has no coordinates to measure; leave metric and greedy_distance at their defaults",
    c"the model was fitted to a neighbour graph and has no coordinates; fit it to points for this call",
    c"the Mahalanobis metric takes at most 512 columns; reduce them first, or use the standardized metric",
    c"max_move is negative or not finite; use a finite distance, or 0 for the default",
    c"the ids do not belong to the previous model; keep its ids, their count and next_id as the last call left them",
    c"the two models have different metrics; fit both with the same one",
    c"min_clusters is above max_clusters, or clusters lies outside them; put them in order, or use 0 for none",
    c"the model has no such level; list its levels and count from 0",
    c"a stream's capacity is out of range; use 128 to 16,777,216 points",
    c"the stream's buffer is too small; give it the size that the library reports",
    c"a stream cannot take the standardized or Mahalanobis metric, whose scales change with each row; scale the rows yourself and use the Euclidean one",
    c"a stream cannot take the paper method, whose threshold does not carry over to a summary; use the adaptive method",
    c"a stream cannot honour join_distance or split_distance, as its summary moves the rows; leave them unset",
    c"a stream cannot honour max_cluster_size, as its summary cannot be parted into rows again; leave it unset",
    c"the points' dim differs from the stream's; give the columns that it was started with",
    c"the metric differs from the stream's; keep the one that it was started with",
    c"the two streams differ in dim, metric or half_life; start both with the same",
    c"a stream cannot be merged with itself; give another one",
    c"the bytes are not a whole, unaltered stream; save it again and pass its exact length",
    c"the stream's format is newer than this library; upgrade the library",
    c"the stream has no model yet; fit it first",
    c"a known label is below -1; use 0 or more, or -1 for none",
    c"a must-link or cannot-link names a row past the last; count rows from 0",
    c"the row is invalid and skipped, yet has a known label or is in a pair; mend it, or say nothing of it",
    c"the rows must stay apart, yet must-links or known labels tie them together; take one of those out",
    c"the rows must stay apart, yet they are equal, or are tied together through equal rows; take a promise out",
    c"the rows must stay apart, yet join_distance ties them together; lower it, or take a promise out",
    c"the rows must share a cluster, yet no free chain of steps within split_distance connects them; raise it, or take a promise out",
    c"these and other rows must stay apart, which with any limits leaves more groups than the clusters asked for; ask for more",
    c"these and other rows must share a cluster, which leaves fewer sub-clusters than the clusters asked for; ask for fewer, or fit again with that count",
    c"a stream cannot honour known labels or pairs, as its summary merges the rows; use a plain fit",
    c"mean_distance is negative or not finite; use 0 for none",
    c"mean_distance cannot go with the paper method, threshold, subclusters, join_distance or split_distance; leave one out",
    c"the entries are similarities, as a row's entry for itself is its largest; give distances, such as one minus the cosine",
    c"a small frame has at most 1024 rows of at most 8 columns; use the general call for more",
];

/// The message for an error number, if there is such an error.
pub(crate) fn message_for(number: i32) -> Option<&'static CStr> {
    let index = usize::try_from(number).ok()?.checked_sub(1)?;
    MESSAGES.get(index).copied()
}

/// A failed call: its cause and, for bad input, the row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    /// Or `NO_ROW`. With an `Option` here, a result would not fit two registers.
    row: usize,
    /// Likewise. Only promises have a second row to name.
    other_row: [usize; cfg!(feature = "known") as usize],
}

const NO_ROW: usize = usize::MAX;

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Error");
        fields
            .field("kind", &self.kind)
            .field("row", &self.row())
            .finish()
    }
}

impl Error {
    pub(crate) fn at_row(kind: ErrorKind, row: usize) -> Self {
        Self::at_rows(kind, [row, NO_ROW])
    }

    pub(crate) fn at_rows(kind: ErrorKind, [row, other]: [usize; 2]) -> Self {
        let other_row = core::array::from_fn(|_| other);
        Self {
            kind,
            row,
            other_row,
        }
    }

    /// The cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The first offending row, counted from 0, if a row is at fault.
    pub fn row(&self) -> Option<usize> {
        (self.row != NO_ROW).then_some(self.row)
    }

    /// The second row of a promise that cannot be kept.
    pub fn other_row(&self) -> Option<usize> {
        self.other_row.first().copied().filter(|&row| row != NO_ROW)
    }
}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Self {
        Self::at_row(kind, NO_ROW)
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let message = message_for(*self as i32).and_then(|text| text.to_str().ok());
        f.write_str(message.unwrap_or_default())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.row(), self.other_row()) {
            (Some(row), Some(other)) => write!(f, "rows {row} and {other}: {}", self.kind),
            (Some(row), None) => write!(f, "row {row}: {}", self.kind),
            _ => self.kind.fmt(f),
        }
    }
}

impl core::error::Error for Error {}

pub(crate) type Result<T> = core::result::Result<T, Error>;

pub(crate) fn ensure(condition: bool, otherwise: ErrorKind) -> Result<()> {
    if condition {
        Ok(())
    } else {
        Err(otherwise.into())
    }
}
