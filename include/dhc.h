/* dhc-ecs: clustering that needs no parameters and no heap. MIT OR Apache-2.0.
 * Generated from src/ffi by `make header`; do not edit.
 *
 * It labels the groups in rows of numbers, whatever their number, shape or size. Each point is linked to
 * its nearest neighbours, and linked points are gathered into small groups, the sub-clusters. Groups that
 * touch are merged into a tree, the most alike first. A small fitted network scores each merge from the
 * gap, the neck and the dip in density between its sides. The tree is cut where the answer depends least
 * on the exact score. DHC_METHOD_PAPER selects the published method, DHC-ECS, in place of that default.
 *
 * Start with dhc_scratch_size() and dhc_cluster(). Scratch is the buffer of yours that a call works in.
 * dhc_fit() also keeps a model, to label new rows, cut again or save. dhc_cluster_small() suits a small
 * frame on a small device, and dhc_stream_init() takes rows for ever.
 *
 * Conventions
 * - A function returns DHC_OK, or a DHC_ERROR_ number that dhc_status_message() explains.
 * - Inputs come before outputs. Outputs change only on success, except for scratch and dhc_result.
 * - The library keeps no state and, on one thread, allocates nothing. Calls on separate buffers can
 *   run at the same time. What a call writes must not overlap its other arguments.
 * - Scratch and output arrays may be uninitialised. An array of length 0 may be NULL.
 * - Structs start with struct_size and only grow at the end, and numbers never change, so a program
 *   built with an older header keeps working.
 */

#ifndef DHC_H
#define DHC_H

#include <stddef.h>
#include <stdint.h>

/** The version of this header. dhc_version() gives that of the linked library. */
#define DHC_VERSION "0.4.0"

/** The call succeeded. */
#define DHC_OK 0

/** The label of a row that belongs to no cluster. */
#define DHC_NOISE -1

/** dhc_result.bad_row when no row is at fault. */
#define DHC_NO_ROW SIZE_MAX

/** The most levels that a model lists. */
#define DHC_MAX_LEVELS 5

/**
 * At least dhc_scratch_size() for up to n points of dim coordinates, as a constant for static buffers.
 * It covers the adaptive method on one thread with neighbors, subclusters and min_cluster_size at 0,
 * clusters up to 10, min_clusters up to n / 3, and any metric but Mahalanobis; count haversine as 3
 * coordinates. Each further cluster of either count adds at most 1 KiB. It also covers join_distance equal
 * to split_distance. It does not cover any other use of those two or of max_cluster_size, or a graph: take
 * 4 times the bound, with a graph counted as 3 coordinates. Nor does it cover known or mean_distance. No other setting
 * changes the size.
 *
 * A buffer of this size also serves every later library: for the settings that it covers,
 * dhc_scratch_size() never passes the value that this macro had in 0.1.0. It is an unsigned long long, so
 * that an array too large for the target fails to compile.
 */
#define DHC_SCRATCH_BOUND(n, dim) \
    (((n) + 16ULL) * ((dim) > 2 ? 7ULL * (dim) + 184 : (n) <= 1024 ? 122 : 134) + 7000)

/**
 * Like DHC_SCRATCH_BOUND, but about a third lower for up to 1,024 points of up to 3 coordinates. It does not
 * cover join_distance, split_distance or max_cluster_size.
 */
#define DHC_TIGHT_SCRATCH_BOUND(n, dim) \
    ((n) >= 27 && (n) <= 1024 && (dim) <= 3 ? ((dim) == 3 ? 140ULL : 82ULL) * (n) + 10000 : DHC_SCRATCH_BOUND(n, dim))

/** The bytes of scratch that dhc_cluster_small() needs, whatever its settings. */
#define DHC_SMALL_SCRATCH_BOUND(n, dim) ((4ULL * (dim) + 52) * ((n) < 160 ? (n) * 3 / 2 + 16 : (n) < 256 ? 256 : (n)))

/** At least dhc_track_scratch_size(), as a constant for static buffers. */
#define DHC_TRACK_SCRATCH_BOUND(n, clusters) (16ULL * (n) + 56ULL * (clusters) + 8)

/** The usual dhc_track_memory.patience, which the trackers of C++ and Python have. */
#define DHC_DEFAULT_PATIENCE 10

/** At least dhc_track_memory_size(), as a constant for static buffers. */
#define DHC_TRACK_MEMORY_BOUND(ids, dim) (8 + (ids) * (168 + 16ULL * ((dim) < 3 ? 3 : (dim))))

/** At least dhc_track_memory_scratch_size(), as a constant for static buffers. */
#define DHC_TRACK_MEMORY_SCRATCH_BOUND(n, ids, dim) (36ULL * (n) + ((ids) + 1) * (480 + 48ULL * ((dim) < 3 ? 3 : (dim))))

/** Below this agreement, no mean distance reproduces the clusters of a model. */
#define DHC_LEAST_AGREEMENT 0.7f

/** At least dhc_question_scratch_size(), as a constant for static buffers. */
#define DHC_QUESTION_SCRATCH_BOUND(subclusters) (52ULL * (subclusters) + 64)

/** At least dhc_stream_size(), as a constant for static buffers. Count haversine as 3 coordinates. */
#define DHC_STREAM_BOUND(capacity, dim) (8 * ((capacity) + 16ULL) * (((dim) < 8 ? 4ULL : 6ULL) * (dim) + 26) + 7)

/** Initialises a struct of this header to zeros with its struct_size set. */
#ifdef __cplusplus
#define DHC_STRUCT_INIT(type) ([] { type value = {}; value.struct_size = sizeof value; return value; }())
#else
#define DHC_STRUCT_INIT(type) { .struct_size = sizeof(type) }
#endif

/**
 * The cause of a failed call. The numbers never change.
 */
enum dhc_error
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * A required pointer is NULL.
   */
  DHC_ERROR_NULL_POINTER = 1,
  /**
   * A pointer is not aligned for its type.
   */
  DHC_ERROR_MISALIGNED = 2,
  /**
   * A `struct_size` is wrong, or a struct from a newer header sets a field unknown here.
   */
  DHC_ERROR_STRUCT_SIZE = 3,
  /**
   * `dim` is 0.
   */
  DHC_ERROR_ZERO_DIM = 4,
  /**
   * A size does not fit the address space.
   */
  DHC_ERROR_SIZE_OVERFLOW = 5,
  /**
   * There are more points than the method's limit.
   */
  DHC_ERROR_TOO_MANY_POINTS = 6,
  /**
   * The scratch buffer is smaller than the size reported for it.
   */
  DHC_ERROR_SCRATCH_TOO_SMALL = 7,
  /**
   * A buffer's length does not fit the data.
   */
  DHC_ERROR_BUFFER_LENGTH = 8,
  /**
   * The strides make rows or columns overlap.
   */
  DHC_ERROR_BAD_STRIDE = 9,
  /**
   * A row holds NaN or infinity.
   */
  DHC_ERROR_NON_FINITE = 10,
  /**
   * A weight is negative, NaN or infinite.
   */
  DHC_ERROR_BAD_WEIGHT = 11,
  /**
   * Every weight is zero.
   */
  DHC_ERROR_ZERO_WEIGHTS = 12,
  /**
   * Under the cosine metric, a row is all zeros.
   */
  DHC_ERROR_ZERO_VECTOR = 13,
  /**
   * Under the haversine metric, a latitude lies outside -90 to 90.
   */
  DHC_ERROR_BAD_LATITUDE = 14,
  /**
   * The haversine metric was given other than two columns.
   */
  DHC_ERROR_HAVERSINE_DIM = 15,
  /**
   * `method` is unknown.
   */
  DHC_ERROR_BAD_METHOD = 16,
  /**
   * `metric` is unknown.
   */
  DHC_ERROR_BAD_METRIC = 17,
  /**
   * `greedy_distance` is unknown.
   */
  DHC_ERROR_BAD_GREEDY_DISTANCE = 18,
  /**
   * `neighbors` is 1.
   */
  DHC_ERROR_BAD_NEIGHBORS = 19,
  /**
   * `threshold` is negative or not finite.
   */
  DHC_ERROR_BAD_THRESHOLD = 20,
  /**
   * `randomness` is negative or not finite.
   */
  DHC_ERROR_BAD_RANDOMNESS = 21,
  /**
   * `threads` is above 1024.
   */
  DHC_ERROR_BAD_THREADS = 22,
  /**
   * A flag, element type or other choice holds an unknown number.
   */
  DHC_ERROR_BAD_OPTION = 23,
  /**
   * `clusters` is more than the number of distinct points.
   */
  DHC_ERROR_TOO_FEW_POINTS = 24,
  /**
   * A cut asks for more clusters than the model has sub-clusters.
   */
  DHC_ERROR_TOO_FEW_SUBCLUSTERS = 25,
  /**
   * The method, the metric, a setting or the use of a pool was left out of this build.
   */
  DHC_ERROR_NOT_BUILT = 26,
  /**
   * The progress callback cancelled the run.
   */
  DHC_ERROR_CANCELLED = 27,
  /**
   * The bytes are not a model, or are truncated or altered.
   */
  DHC_ERROR_BAD_MODEL = 28,
  /**
   * The model has a newer format than this library reads.
   */
  DHC_ERROR_MODEL_VERSION = 29,
  /**
   * The model was exported for prediction only.
   */
  DHC_ERROR_NO_HIERARCHY = 30,
  /**
   * The model was opened read-only.
   */
  DHC_ERROR_READ_ONLY = 31,
  /**
   * The points' `dim` differs from the model's.
   */
  DHC_ERROR_DIM_MISMATCH = 32,
  /**
   * A merge index is past the last merge.
   */
  DHC_ERROR_BAD_INDEX = 33,
  /**
   * A call that owns its memory could not allocate it.
   */
  DHC_ERROR_OUT_OF_MEMORY = 34,
  /**
   * `join_distance` or `split_distance` is negative or not finite.
   */
  DHC_ERROR_BAD_DISTANCE = 35,
  /**
   * `join_distance` is above `split_distance`.
   */
  DHC_ERROR_JOIN_ABOVE_SPLIT = 36,
  /**
   * `max_cluster_size` is below `min_cluster_size`.
   */
  DHC_ERROR_MAX_BELOW_MIN = 37,
  /**
   * `split_distance` or `max_cluster_size` leaves more than `clusters` groups.
   */
  DHC_ERROR_TOO_FEW_CLUSTERS = 38,
  /**
   * `join_distance` leaves fewer than `clusters` groups.
   */
  DHC_ERROR_TOO_MANY_CLUSTERS = 39,
  /**
   * A cut asks for other distances than the fit had, or for a `max_cluster_size` that would
   * part a sub-cluster.
   */
  DHC_ERROR_NEEDS_NEW_FIT = 40,
  /**
   * A neighbour graph has 0 entries to a row.
   */
  DHC_ERROR_ZERO_GRAPH_WIDTH = 41,
  /**
   * A row of a neighbour graph holds an index that is neither a row nor -1.
   */
  DHC_ERROR_BAD_NEIGHBOR_INDEX = 42,
  /**
   * A row of a neighbour graph holds a negative or NaN distance.
   */
  DHC_ERROR_BAD_NEIGHBOR_DISTANCE = 43,
  /**
   * A neighbour graph was given with a `metric` or `greedy_distance` that needs coordinates.
   */
  DHC_ERROR_NEEDS_COORDINATES = 44,
  /**
   * The model was fitted to a neighbour graph, and the call needs coordinates.
   */
  DHC_ERROR_NO_COORDINATES = 45,
  /**
   * The Mahalanobis metric was given more than 512 columns.
   */
  DHC_ERROR_TOO_MANY_COLUMNS = 46,
  /**
   * `max_move` is negative or not finite.
   */
  DHC_ERROR_BAD_MAX_MOVE = 47,
  /**
   * The lasting ids are not those of the previous model.
   */
  DHC_ERROR_BAD_IDS = 48,
  /**
   * Two models that are compared have different metrics.
   */
  DHC_ERROR_METRIC_MISMATCH = 49,
  /**
   * `min_clusters` is above `max_clusters`, or `clusters` lies outside them.
   */
  DHC_ERROR_BAD_RANGE = 50,
  /**
   * `level` is past the model's last level.
   */
  DHC_ERROR_BAD_LEVEL = 51,
  /**
   * A stream's capacity is below 128 or above 2^24.
   */
  DHC_ERROR_BAD_CAPACITY = 52,
  /**
   * A stream's buffer is smaller than the size reported for it.
   */
  DHC_ERROR_STREAM_TOO_SMALL = 53,
  /**
   * A stream was given the standardized or the Mahalanobis metric.
   */
  DHC_ERROR_STREAM_METRIC = 54,
  /**
   * A stream was given the paper method.
   */
  DHC_ERROR_STREAM_METHOD = 55,
  /**
   * A stream was given `join_distance` or `split_distance`.
   */
  DHC_ERROR_STREAM_DISTANCE = 56,
  /**
   * A stream was given `max_cluster_size`.
   */
  DHC_ERROR_STREAM_MAX_SIZE = 57,
  /**
   * The points' `dim` differs from the stream's.
   */
  DHC_ERROR_STREAM_DIM = 58,
  /**
   * The `metric` of a fit differs from the stream's.
   */
  DHC_ERROR_STREAM_METRIC_CHANGED = 59,
  /**
   * Two streams that are merged differ in `dim`, metric or half-life.
   */
  DHC_ERROR_STREAM_MISMATCH = 60,
  /**
   * A stream was to be merged with itself.
   */
  DHC_ERROR_SAME_STREAM = 61,
  /**
   * The bytes are not a stream, or are truncated or altered.
   */
  DHC_ERROR_BAD_STREAM = 62,
  /**
   * The saved stream has a newer format than this library reads.
   */
  DHC_ERROR_STREAM_VERSION = 63,
  /**
   * The stream has not been fitted, and so has no model.
   */
  DHC_ERROR_NOT_FITTED = 64,
  /**
   * A known label is below -1.
   */
  DHC_ERROR_BAD_KNOWN_LABEL = 65,
  /**
   * A must-link or a cannot-link names a row that is not there.
   */
  DHC_ERROR_BAD_PAIR = 66,
  /**
   * Something is known of a row that is invalid, and so is skipped.
   */
  DHC_ERROR_KNOWN_ROW_SKIPPED = 67,
  /**
   * Must-links and known labels tie together two rows that must stay apart.
   */
  DHC_ERROR_KNOWN_CONFLICT = 68,
  /**
   * Equal rows tie together two rows that must stay apart.
   */
  DHC_ERROR_KNOWN_EQUAL_ROWS = 69,
  /**
   * `join_distance` ties together two rows that must stay apart.
   */
  DHC_ERROR_KNOWN_JOINED = 70,
  /**
   * No chain of steps within `split_distance` connects two rows that must share a cluster.
   */
  DHC_ERROR_KNOWN_SPLIT = 71,
  /**
   * Known labels and cannot-links leave more groups than the count.
   */
  DHC_ERROR_KNOWN_TOO_MANY = 72,
  /**
   * Known labels and must-links leave fewer groups than the count.
   */
  DHC_ERROR_KNOWN_TOO_FEW = 73,
  /**
   * A stream was given known labels or pairs.
   */
  DHC_ERROR_STREAM_KNOWN = 74,
  /**
   * `mean_distance` is negative or not finite.
   */
  DHC_ERROR_BAD_MEAN_DISTANCE = 75,
  /**
   * A mean distance was given with a setting that cannot go with it.
   */
  DHC_ERROR_MEAN_DISTANCE_SETTING = 76,
  /**
   * A neighbour graph holds similarities in place of distances.
   */
  DHC_ERROR_SIMILARITIES = 77,
  /**
   * The call for small frames was given more than 1,024 rows or 8 columns.
   */
  DHC_ERROR_NOT_SMALL = 78,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum dhc_error dhc_error;
#else
typedef int32_t dhc_error;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * Which clustering method runs.
 */
enum dhc_method
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * The default: needs no parameters, ignores the unit of measure, and takes linear memory.
   */
  DHC_METHOD_ADAPTIVE = 0,
  /**
   * DHC-ECS as published. It needs a threshold that suits the data and 2*n*n bytes, and takes
   * at most 65,536 points.
   */
  DHC_METHOD_PAPER = 1,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum dhc_method dhc_method;
#else
typedef uint32_t dhc_method;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * How the distance between two points is measured.
 */
enum dhc_metric
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * The straight-line distance.
   */
  DHC_METRIC_EUCLIDEAN = 0,
  /**
   * Euclidean after each column is divided by its standard deviation. Constant columns count
   * for nothing.
   */
  DHC_METRIC_STANDARDIZED = 1,
  /**
   * Euclidean after the columns are decorrelated and standardized. Columns that earlier ones
   * determine count for nothing. It takes at most 512 columns.
   */
  DHC_METRIC_MAHALANOBIS = 2,
  /**
   * By direction alone. A row of zeros has none, and is an invalid row.
   */
  DHC_METRIC_COSINE = 3,
  /**
   * Over the globe. Rows are latitude then longitude, in degrees.
   */
  DHC_METRIC_HAVERSINE = 4,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum dhc_metric dhc_metric;
#else
typedef uint32_t dhc_metric;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * The distance that the paper method's greedy stage averages.
 */
enum dhc_greedy_distance
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * The shortest path through the neighbour graph: the paper's choice.
   */
  DHC_GREEDY_DISTANCE_GEODESIC = 0,
  /**
   * The metric's own distance.
   */
  DHC_GREEDY_DISTANCE_DIRECT = 1,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum dhc_greedy_distance dhc_greedy_distance;
#else
typedef uint32_t dhc_greedy_distance;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * The part of a run that is under way.
 */
enum dhc_stage
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * Checking the rows and indexing them.
   */
  DHC_STAGE_PREPARE = 0,
  /**
   * Finding each point's nearest neighbours.
   */
  DHC_STAGE_NEIGHBORS = 1,
  /**
   * Merging points into sub-clusters.
   */
  DHC_STAGE_GREEDY = 2,
  /**
   * Merging sub-clusters by the similarity of their connection regions.
   */
  DHC_STAGE_MERGE = 3,
  /**
   * Completing the hierarchy and cutting it.
   */
  DHC_STAGE_CUT = 4,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum dhc_stage dhc_stage;
#else
typedef uint32_t dhc_stage;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * The type of a coordinate.
 */
enum dhc_element
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * `float`.
   */
  DHC_ELEMENT_F32 = 0,
  /**
   * `double`. Values are centred before they are narrowed, so a large offset costs no precision.
   */
  DHC_ELEMENT_F64 = 1,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum dhc_element dhc_element;
#else
typedef uint32_t dhc_element;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * The type of a graph's indices.
 */
enum dhc_index
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * `int32_t`.
   */
  DHC_INDEX_I32 = 0,
  /**
   * `int64_t`, as FAISS and NumPy give them. It also reads `uint64_t`, such as hnswlib's labels.
   */
  DHC_INDEX_I64 = 1,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum dhc_index dhc_index;
#else
typedef uint32_t dhc_index;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * What prediction gives a point that is far from every cluster.
 */
enum dhc_far
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * The label of the nearest fitted point, however far. An invalid row is an error, unless the
   * model was fitted with `skip_invalid_rows`.
   */
  DHC_FAR_NEAREST = 0,
  /**
   * The label -1, which invalid rows get too.
   */
  DHC_FAR_NOISE = 1,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum dhc_far dhc_far;
#else
typedef uint32_t dhc_far;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * How much of a model to export.
 */
enum dhc_contents
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /**
   * What prediction under the current cut needs.
   */
  DHC_CONTENTS_PREDICTION = 0,
  /**
   * Also the merges and the fitted rows, so that it can be inspected and cut again.
   */
  DHC_CONTENTS_EVERYTHING = 1,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum dhc_contents dhc_contents;
#else
typedef uint32_t dhc_contents;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/**
 * `DHC_OK` or one of the `DHC_ERROR_` numbers.
 */
typedef int32_t dhc_status;

/**
 * Hears of progress, on the calling thread. `stage` is a `DHC_STAGE_` number, and `fraction` is the
 * part of the whole run that is done: it never falls, and ends at 1. Return 0 to go on, or anything
 * else to end the run with `DHC_ERROR_CANCELLED`.
 */
typedef int32_t (*dhc_progress_fn)(void *user, uint32_t stage, float fraction);

/**
 * One piece of parallel work.
 */
typedef void (*dhc_task_fn)(void *context, size_t index);

/**
 * A host's parallel-for. It must call `task(context, i)` exactly once for each `i` below `count`,
 * on any threads, and return when all those calls have returned.
 */
typedef void (*dhc_parallel_for_fn)(void *user, dhc_task_fn task, void *context, size_t count);

/**
 * Promises about rows, which a fit keeps exactly and so does every later cut. They also say which level is
 * meant, so a few improve the rest. Start it as `dhc_known known = DHC_STRUCT_INIT(dhc_known);`, and point
 * `dhc_config.known` to it before you ask for the size of the scratch.
 */
typedef struct dhc_known {
  /**
   * `sizeof(dhc_known)`.
   */
  size_t struct_size;
  /**
   * NULL, or for each row a label of 0 or more, or -1 for none. Rows with the same label share a cluster
   * and are not noise, and rows with different ones do not share one.
   */
  const int32_t *labels;
  /**
   * Two row numbers for each pair that shares a cluster, and so is not noise.
   */
  const size_t *must_link;
  /**
   * The number of those pairs.
   */
  size_t must_link_count;
  /**
   * Two row numbers for each pair that does not share a cluster. Either may be noise.
   */
  const size_t *cannot_link;
  /**
   * The number of those pairs. Of all that is here, only this changes the size of the scratch.
   */
  size_t cannot_link_count;
} dhc_known;

/**
 * The settings of a run. Fill it with `dhc_config_init`, then change fields. For the counts, 0 means
 * "choose for me".
 */
typedef struct dhc_config {
  /**
   * Set by `dhc_config_init`.
   */
  size_t struct_size;
  /**
   * A `DHC_METHOD_` number. Choose it in `dhc_config_init`, which sets `threshold` to suit.
   */
  uint32_t method;
  /**
   * A `DHC_METRIC_` number. The default is Euclidean.
   */
  uint32_t metric;
  /**
   * A `DHC_GREEDY_DISTANCE_` number, for the paper method. The default is geodesic.
   */
  uint32_t greedy_distance;
  /**
   * K, the neighbours of each point in the graph; not 1. It is lowered to fit small inputs, and the
   * adaptive method uses at most 32.
   */
  uint32_t neighbors;
  /**
   * T_n, the number of sub-clusters at which greedy merging stops.
   */
  uint32_t subclusters;
  /**
   * Return exactly this many clusters. It overrides `threshold` and `level`.
   */
  uint32_t clusters;
  /**
   * The fewest rows (or the least weight) in a cluster.
   */
  uint32_t min_cluster_size;
  /**
   * How many threads work at once, up to 1024. The default is 1, and 0 is one for each core. A
   * freestanding build has only those of `parallel_for`. Labels do not depend on it.
   */
  uint32_t threads;
  /**
   * T_s: merging stops when no pair scores above it. For the paper method the default is 0.38. For
   * the adaptive method it is 0, which there means the automatic cut.
   */
  float threshold;
  /**
   * r, how strongly uneven edge weights mute the LS and DS terms. The default is 3.
   */
  float randomness;
  /**
   * 1 labels outliers `DHC_NOISE`. The default is 0.
   */
  uint32_t noise;
  /**
   * 1 labels invalid rows `DHC_NOISE` instead of failing: NaN, infinity, a zero vector under the
   * cosine metric, an impossible latitude, or a bad entry in a graph. The default is 0.
   */
  uint32_t skip_invalid_rows;
  /**
   * May be NULL.
   */
  dhc_progress_fn progress;
  /**
   * Passed to `progress`.
   */
  void *progress_user;
  /**
   * If not NULL, it runs the parallel work and the library starts no thread. Set `threads` to the
   * size of the pool behind it. A freestanding build needs the cargo feature `pool`.
   */
  dhc_parallel_for_fn parallel_for;
  /**
   * Passed to `parallel_for`.
   */
  void *parallel_for_user;
  /**
   * Points this close or closer share a cluster, and so do chains of them. It is in the metric's
   * unit: kilometres for haversine, standard deviations for standardized and Mahalanobis, and one
   * minus the cosine for cosine. 0 is not set. A freestanding build needs the cargo feature `limits`
   * for this and the next two.
   */
  float join_distance;
  /**
   * Every cluster is connected by steps no longer than this. 0 is not set. Equal to `join_distance`,
   * it gives plain Euclidean clustering by that radius.
   */
  float split_distance;
  /**
   * The most rows (or weight) in a cluster. Larger ones are parted at their weakest links, but never
   * between identical rows or within `join_distance`. 0 is not set.
   */
  uint32_t max_cluster_size;
  /**
   * 1 finds the exact neighbours even among many points of many dimensions, where the adaptive
   * method would search approximately. The default is 0.
   */
  uint32_t exact_neighbors;
  /**
   * Return the best level with at least this many clusters, or else exactly this many. 0 is not set.
   */
  uint32_t min_clusters;
  /**
   * Return the best level with at most this many clusters, or else exactly this many. 0 is not set.
   */
  uint32_t max_clusters;
  /**
   * Which of `dhc_model_levels` to cut at. Unless it is 0, the default, it overrides `threshold`,
   * `min_clusters` and `max_clusters`.
   */
  uint32_t level;
  /**
   * Must be 0.
   */
  uint32_t reserved;
  /**
   * NULL, or promises for a fit to keep. A cut ignores it, as the model holds them, and a stream refuses
   * it. A freestanding build needs the cargo feature `known`.
   */
  const struct dhc_known *known;
  /**
   * Two groups are one cluster while the mean distance between their rows is at most this, as in average
   * linkage. That is the root mean square for Euclidean distances, and the mean of one minus the cosine for
   * cosine. Single rows and pairs are clusters, or noise with `noise`. 0 is not set. A freestanding build needs
   * the cargo feature `mean-distance`.
   */
  float mean_distance;
  /**
   * Must be 0.
   */
  uint32_t reserved_2;
} dhc_config;

/**
 * What a call found. Start it as `dhc_result result = DHC_STRUCT_INIT(dhc_result);`.
 */
typedef struct dhc_result {
  /**
   * `sizeof(dhc_result)`.
   */
  size_t struct_size;
  /**
   * Labels run from 0 to one below this. 0 after an error, like the next two.
   */
  size_t clusters;
  /**
   * The leaves of the hierarchy, and so the most clusters that another cut can give.
   */
  size_t subclusters;
  /**
   * The rows labelled `DHC_NOISE`.
   */
  size_t noise_rows;
  /**
   * The first row at fault, counted from 0, or `DHC_NO_ROW`.
   */
  size_t bad_row;
  /**
   * 1 if more groups stood apart than the fit had room for, so that the smallest were merged. A
   * `min_cluster_size` of 1 gives room for all.
   */
  size_t crowded;
  /**
   * The second row of a promise that cannot be kept, or `DHC_NO_ROW`.
   */
  size_t other_row;
} dhc_result;

/**
 * Each row's nearest other rows and its distances to them. Start it as
 * `dhc_graph graph = DHC_STRUCT_INIT(dhc_graph);`, then set `indices`, `distances`, `n` and `k`.
 *
 * A row's entries may come in any order. Those that name the row itself, have the index -1 or have an
 * infinite distance are no edges. An edge need not be listed from both ends. A distance from -1e-5 to 0
 * is rounding, and counts as 0. Similarities as an index returns them, falling from each row's own entry,
 * give `DHC_ERROR_SIMILARITIES`.
 */
typedef struct dhc_graph {
  /**
   * `sizeof(dhc_graph)`.
   */
  size_t struct_size;
  /**
   * `k` row numbers for each row, counted from 0.
   */
  const void *indices;
  /**
   * The distance for each of `indices`.
   */
  const float *distances;
  /**
   * The number of rows.
   */
  size_t n;
  /**
   * The number of entries in a row.
   */
  size_t k;
  /**
   * NULL, or `n` weights, as in `dhc_points`.
   */
  const float *weights;
  /**
   * A `DHC_INDEX_` number.
   */
  uint32_t index_type;
  /**
   * 1 if the distances are squared, as FAISS and hnswlib return them for L2.
   */
  uint32_t squared;
} dhc_graph;

/**
 * A view of a fitted model, whose bytes stay in the caller's memory; there is nothing to free. Start
 * it as `dhc_model model = DHC_STRUCT_INIT(dhc_model);` and let `dhc_fit` or `dhc_model_open` fill it
 * in. Read its fields but do not change them. Any number of threads may use a model while none cuts it.
 */
typedef struct dhc_model {
  /**
   * `sizeof(dhc_model)`.
   */
  size_t struct_size;
  /**
   * The model itself. It must stay in place and unchanged while the view is used.
   */
  const void *bytes;
  /**
   * The length of `bytes`.
   */
  size_t size;
  /**
   * The number of rows that it was fitted on.
   */
  size_t n;
  /**
   * The number of coordinates in a row, or 0 if it was fitted to a graph.
   */
  size_t dim;
  /**
   * The number of clusters in the current cut.
   */
  size_t clusters;
  /**
   * The number of sub-clusters. There is one merge fewer.
   */
  size_t subclusters;
  /**
   * The `DHC_METHOD_` number that it was fitted with.
   */
  uint32_t method;
  /**
   * The `DHC_METRIC_` number that it was fitted with.
   */
  uint32_t metric;
  /**
   * The `DHC_CONTENTS_` number for what it holds.
   */
  uint32_t contents;
  /**
   * 1 if `dhc_model_cut` may write to `bytes`.
   */
  uint32_t writable;
  /**
   * 1 if the current cut labels outliers `DHC_NOISE`.
   */
  uint32_t noise;
  /**
   * 1 if it was fitted with `skip_invalid_rows`, which `dhc_predict` then follows too.
   */
  uint32_t skip_invalid_rows;
  /**
   * The `join_distance` that it was fitted with, or 0.
   */
  float join_distance;
  /**
   * The `split_distance` that it was fitted with, or 0.
   */
  float split_distance;
  /**
   * The `mean_distance` of the current cut, or 0 if it was fitted without one.
   */
  float mean_distance;
  /**
   * Always 0.
   */
  uint32_t reserved;
} dhc_model;

/**
 * One of a model's levels. It never grows, so it has no `struct_size`.
 */
typedef struct dhc_level {
  /**
   * Its clusters, under the settings of the fit.
   */
  uint32_t n_clusters;
  /**
   * From 0 to 1: the share of the evidence that speaks for about this cut. Fits can be compared by it.
   */
  float quality;
} dhc_level;

/**
 * Points as the caller holds them. Start it as `dhc_points points = DHC_STRUCT_INIT(dhc_points);`,
 * which means packed floats without weights, then set `data`, `n` and `dim`.
 */
typedef struct dhc_points {
  /**
   * `sizeof(dhc_points)`.
   */
  size_t struct_size;
  /**
   * The first coordinate of the first row, at any alignment.
   */
  const void *data;
  /**
   * The number of rows.
   */
  size_t n;
  /**
   * The number of coordinates in a row.
   */
  size_t dim;
  /**
   * The bytes from the start of one row to the next, or 0 if rows have no gap between them. With
   * columns that lie apart, 0 is the size of one coordinate.
   */
  size_t stride;
  /**
   * NULL, or `n` weights. 3 counts as three copies of the row. A row of weight 0 takes no part in
   * the fit, and gets its nearest point's label.
   */
  const float *weights;
  /**
   * A `DHC_ELEMENT_` number.
   */
  uint32_t element;
  /**
   * Must be 0.
   */
  uint32_t reserved;
  /**
   * The bytes from one coordinate of a row to the next, or 0 if they lie next to each other. For a
   * column-major matrix, as in R, Julia, MATLAB and Fortran, set it to the bytes of `n` coordinates.
   * The rows must lie one after another, or else the columns.
   */
  size_t column_stride;
} dhc_points;

/**
 * One merge of the hierarchy. Start it as `dhc_merge merge = DHC_STRUCT_INIT(dhc_merge);`.
 */
typedef struct dhc_merge {
  /**
   * `sizeof(dhc_merge)`.
   */
  size_t struct_size;
  /**
   * What was merged, numbered as in a SciPy linkage matrix: a sub-cluster, or the number of
   * sub-clusters plus the index of an earlier merge.
   */
  uint32_t children[2];
  /**
   * A sub-cluster in each child, where the two touch.
   */
  uint32_t anchors[2];
  /**
   * The rows, or the weight, of each child.
   */
  float sizes[2];
  /**
   * What `threshold` is compared with; higher merges sooner. This and the terms below are 0 where
   * the graph does not connect the children.
   */
  float score;
  /**
   * S, the ECS similarity. The paper method's score is this alone.
   */
  float similarity;
  /**
   * LC, link compactness: the weight of the crossing edges over that of the internal ones.
   */
  float lc;
  /**
   * LS, link similarity: the same ratio for the mean weight of an edge.
   */
  float ls;
  /**
   * DS, density similarity: the mean density of linkage points over that of internal points.
   */
  float ds;
  /**
   * 1 if the current cut has the two anchors in different clusters.
   */
  uint32_t is_cut;
} dhc_merge;

/**
 * How well two labellings agree, by scikit-learn's definitions; each is 1 for identical partitions.
 * Start it as `dhc_scores scores = DHC_STRUCT_INIT(dhc_scores);`.
 */
typedef struct dhc_scores {
  /**
   * `sizeof(dhc_scores)`.
   */
  size_t struct_size;
  /**
   * Always 0. It keeps the doubles aligned alike on every platform.
   */
  size_t reserved;
  /**
   * Mutual information over the arithmetic mean of the two entropies.
   */
  double nmi;
  /**
   * The adjusted Rand index, which is about 0 by chance.
   */
  double ari;
  /**
   * The Fowlkes-Mallows index. It is 0 if no two rows are together in both labellings.
   */
  double fmi;
  /**
   * The share of rows that belong to the most common true class of their found cluster.
   */
  double purity;
} dhc_scores;

/**
 * A view of a stream, which lies wholly in the caller's buffer; there is nothing to free. Start it as
 * `dhc_stream stream = DHC_STRUCT_INIT(dhc_stream);` and let `dhc_stream_init` or `dhc_stream_load` fill
 * it in. The calls keep it up to date. Read its fields but do not change them.
 */
typedef struct dhc_stream {
  /**
   * `sizeof(dhc_stream)`.
   */
  size_t struct_size;
  /**
   * The stream itself. It must stay in place, and only the `dhc_stream_` calls may write to it.
   */
  void *bytes;
  /**
   * The length of `bytes`.
   */
  size_t size;
  /**
   * The most points that a fit sees. Between fits it holds up to twice as many.
   */
  size_t capacity;
  /**
   * The number of coordinates in a row.
   */
  size_t dim;
  /**
   * The number of clusters in the latest fit.
   */
  size_t clusters;
  /**
   * The lasting id of each of them, by its label.
   */
  const int64_t *ids;
  /**
   * The bytes that `dhc_stream_save` writes now. They are fewer than `size`.
   */
  size_t saved_size;
  /**
   * The id that the next new cluster gets.
   */
  int64_t next_id;
  /**
   * The rows that it has taken, with those of merged streams.
   */
  uint64_t rows;
  /**
   * In rows, or 0 if nothing fades.
   */
  uint64_t half_life;
  /**
   * The `DHC_METRIC_` number that it was started with.
   */
  uint32_t metric;
  /**
   * 1 if it was started with `skip_invalid_rows`.
   */
  uint32_t skip_invalid_rows;
} dhc_stream;

/**
 * The ids of the latest model's clusters. Start it as `dhc_tracks tracks = DHC_STRUCT_INIT(dhc_tracks);`
 * and set `ids` and `capacity`; `dhc_track` keeps the rest. To go on in another process, save the ids,
 * `clusters` and `next_id` beside the model.
 */
typedef struct dhc_tracks {
  /**
   * `sizeof(dhc_tracks)`.
   */
  size_t struct_size;
  /**
   * The id of each cluster, by its label.
   */
  int64_t *ids;
  /**
   * The length of `ids`, and so the most clusters that a model may have.
   */
  size_t capacity;
  /**
   * The ids in use: one for each cluster of the latest model.
   */
  size_t clusters;
  /**
   * The id that the next new cluster gets. It only grows, so no id is given twice.
   */
  int64_t next_id;
} dhc_tracks;

/**
 * Lets `dhc_track_with_memory` give an id back after a merge or an absence. Start it as
 * `dhc_track_memory memory = DHC_STRUCT_INIT(dhc_track_memory);` and set `bytes`, `size` and `patience`. To go on
 * in another process, save the first `used` bytes. They are the same on every platform.
 */
typedef struct dhc_track_memory {
  /**
   * `sizeof(dhc_track_memory)`.
   */
  size_t struct_size;
  /**
   * Room of a `dhc_track_memory_size`, at any alignment.
   */
  void *bytes;
  /**
   * The length of `bytes`. When they are full, the ids that have been gone the longest are forgotten.
   */
  size_t size;
  /**
   * The bytes in use, which the call keeps.
   */
  size_t used;
  /**
   * The frames for which a hidden cluster is remembered, such as `DHC_DEFAULT_PATIENCE`. One that has
   * merged into another is remembered for as long as its rows are there, and else for ten times this.
   */
  size_t patience;
} dhc_track_memory;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * `sizeof(dhc_config)` in the linked library, for a binding that does not declare the struct. Give that
 * many bytes, aligned as a pointer, to `dhc_config_init`, and then set fields by name.
 */
size_t dhc_config_size(void);

/**
 * Sets the field of `config` that has this `name`, such as "min_cluster_size", to a number. A distance is
 * rounded up to a float, so that points exactly that far apart are within it. A `threshold` that is at its
 * default follows `method`. Whether the settings go together is checked by the call that uses them.
 *
 * An unknown name, or a value that the field cannot hold, leaves `config` as it was. Unless `problem` is
 * NULL, it is then set to a static string that says more than `dhc_status_message`.
 */
dhc_status dhc_config_set(struct dhc_config *config, const char *name, double value, const char **problem);

/**
 * Like `dhc_config_set`, for `method`, `metric` and `greedy_distance`. `choice` is the end of the constant's
 * name in lower case, such as "cosine".
 */
dhc_status dhc_config_set_choice(struct dhc_config *config,
                                 const char *name,
                                 const char *choice,
                                 const char **problem);

/**
 * Like `dhc_config_set`, for `known`, the callbacks and their user pointers. `value` may be NULL.
 */
dhc_status dhc_config_set_pointer(struct dhc_config *config,
                                  const char *name,
                                  void *value,
                                  const char **problem);

/**
 * A ready `progress` callback, for cancelling from another thread or a signal handler, and for
 * bindings in which a callback is costly. Point `progress_user` at an `int32_t`: the run is cancelled
 * once that is not 0.
 *
 * While a run is under way, set the flag with `dhc_cancel` or another atomic store. A plain assignment
 * from another thread is a data race, even to a `volatile` flag. Between runs, assign it as you like.
 */
int32_t dhc_cancel_if_set(void *flag, uint32_t _stage, float _fraction);

/**
 * Sets a flag that `dhc_cancel_if_set` watches to 1, atomically. Any thread, signal handler or
 * interrupt may call it at any time. It does not wait for the run to end.
 */
dhc_status dhc_cancel(int32_t *flag);

/**
 * Writes the bytes of scratch that `dhc_cluster` or `dhc_fit` needs for `n` points of `dim`
 * coordinates. The size never depends on the values, and never falls as `n` grows. `config` may be
 * NULL for the defaults.
 */
dhc_status dhc_scratch_size(size_t n, size_t dim, const struct dhc_config *config, size_t *bytes);

/**
 * Clusters `n` points of `dim` coordinates, given row by row, and writes `n` labels: from 0 in order
 * of first appearance, or `DHC_NOISE` where the configuration asks for it.
 *
 * `config` may be NULL for the defaults, and `result` may be NULL. `scratch` may be dirty and have
 * any alignment; `dhc_scratch_size` says how much it takes. For doubles, strides or weights, use
 * `dhc_fit` and `dhc_model_labels`.
 */
dhc_status dhc_cluster(const float *points,
                       size_t n,
                       size_t dim,
                       const struct dhc_config *config,
                       void *scratch,
                       size_t scratch_bytes,
                       int32_t *labels,
                       struct dhc_result *result);

/**
 * `dhc_cluster` with a NULL `config`, for firmware that is short of flash: the linker can then drop the
 * code for noise and for a count of clusters.
 */
dhc_status dhc_cluster_default(const float *points,
                               size_t n,
                               size_t dim,
                               void *scratch,
                               size_t scratch_bytes,
                               int32_t *labels,
                               struct dhc_result *result);

/**
 * Fills `config` with the defaults of `method`, a `DHC_METHOD_` number. Pass `sizeof(dhc_config)` as
 * `struct_size`.
 */
dhc_status dhc_config_init(struct dhc_config *config, size_t struct_size, uint32_t method);

/**
 * Writes the bytes of scratch that `dhc_fit_graph` needs for `n` rows of `k` entries. The size never
 * depends on the values, and never falls as `n` grows. `config` may be NULL for the defaults.
 */
dhc_status dhc_graph_scratch_size(size_t n, size_t k, const struct dhc_config *config, size_t *bytes);

/**
 * Like `dhc_fit`, from a neighbour graph. Leave `metric` and `greedy_distance` at their defaults. The
 * model has no coordinates, so it gives labels and can be cut again, but cannot predict or be tracked.
 * A freestanding build needs the cargo feature `graph`.
 */
dhc_status dhc_fit_graph(const struct dhc_graph *graph,
                         const struct dhc_config *config,
                         void *scratch,
                         size_t scratch_bytes,
                         struct dhc_model *model,
                         struct dhc_result *result);

/**
 * Writes the known label that each cluster of the current cut holds, or -1. Index it by a label of
 * `dhc_model_labels` or `dhc_predict`. `capacity` is at least `model->clusters`.
 */
dhc_status dhc_model_known_labels(const struct dhc_model *model, int32_t *known_labels, size_t capacity);

/**
 * Writes the bytes of scratch that `dhc_model_questions` needs for a model of this many sub-clusters.
 */
dhc_status dhc_question_scratch_size(size_t subclusters, size_t *bytes);

/**
 * Lists the pairs of rows most worth asking "do these belong together?" of, best first. It writes two row
 * numbers for each of up to `capacity` pairs, and sets `count` to how many pairs it wrote. Give the answers
 * to a new fit in a `dhc_known`.
 *
 * The rows are typical ones, each pair is about another doubt, and no answer follows from what the model
 * was told. A freestanding build needs the cargo feature `known`.
 */
dhc_status dhc_model_questions(const struct dhc_model *model,
                               void *scratch,
                               size_t scratch_bytes,
                               size_t *pairs,
                               size_t capacity,
                               size_t *count);

/**
 * Lists the clearly different cuts that the data supports, best first; the first is the default. To
 * take one, pass its index as `level` to `dhc_model_cut`. It writes up to `capacity` levels, and sets
 * `count` to how many it wrote. The paper method and models of format versions 1 and 2 have none.
 */
dhc_status dhc_model_levels(const struct dhc_model *model,
                            struct dhc_level *levels,
                            size_t capacity,
                            size_t *count);

/**
 * Fits a model and cuts it as `config` says. The model lies at the front of `scratch`, which is sized
 * as for `dhc_cluster`, and does not refer to the points. `config` and `result` may be NULL.
 */
dhc_status dhc_fit(const struct dhc_points *points,
                   const struct dhc_config *config,
                   void *scratch,
                   size_t scratch_bytes,
                   struct dhc_model *model,
                   struct dhc_result *result);

/**
 * Cuts the model again by the `clusters`, `level`, `min_clusters`, `max_clusters`, `threshold`,
 * `min_cluster_size`, `max_cluster_size` and `noise` of `config`.
 * Labels, prediction and export then follow the new cut. The distances of the fit still
 * hold, and in `config` each must be 0 or the same. `config` may be NULL for the default cut of the
 * model's method, and `result` may be NULL.
 */
dhc_status dhc_model_cut(struct dhc_model *model, const struct dhc_config *config, struct dhc_result *result);

/**
 * Writes the label of each row that the model was fitted on. `n` is `model->n`.
 */
dhc_status dhc_model_labels(const struct dhc_model *model, int32_t *labels, size_t n);

/**
 * Writes each row's sub-cluster, or -1 for an invalid row that was skipped. `n` is `model->n`.
 */
dhc_status dhc_model_subclusters(const struct dhc_model *model, int32_t *subclusters, size_t n);

/**
 * Writes each row's outlier score: 1 for a typical member of its cluster, and above 4 for a stray, in
 * any dimension. A skipped row scores infinity. `n` is `model->n`.
 */
dhc_status dhc_model_outlier_scores(const struct dhc_model *model, float *scores, size_t n);

/**
 * Writes how firmly each row belongs to its cluster: one over its outlier score, and at most 1. It
 * is 0 for noise, and only then. `n` is `model->n`.
 */
dhc_status dhc_model_strengths(const struct dhc_model *model, float *strengths, size_t n);

/**
 * Describes one merge. They are numbered from 0, and a merge comes after those within it.
 */
dhc_status dhc_model_merge(const struct dhc_model *model, size_t index, struct dhc_merge *merge);

/**
 * Writes `points->n` labels, each that of the nearest fitted point, so fitted rows get their own
 * labels back, but for near copies of a point that another lies nearer to.
 * `far_points` is a `DHC_FAR_` number. It needs no scratch and ignores weights. `result`
 * may be NULL; its `noise_rows` counts among these points.
 */
dhc_status dhc_predict(const struct dhc_model *model,
                       const struct dhc_points *points,
                       uint32_t far_points,
                       int32_t *labels,
                       struct dhc_result *result);

/**
 * Like `dhc_predict`, and writes how firmly each point belongs to its cluster, on the scale of
 * `dhc_model_strengths`. A far point has less than 0.25, or 0 as noise.
 */
dhc_status dhc_predict_strengths(const struct dhc_model *model,
                                 const struct dhc_points *points,
                                 uint32_t far_points,
                                 int32_t *labels,
                                 float *strengths,
                                 struct dhc_result *result);

/**
 * Writes the size of an export. `contents` is a `DHC_CONTENTS_` number.
 */
dhc_status dhc_model_export_size(const struct dhc_model *model, uint32_t contents, size_t *bytes);

/**
 * Writes the model to the front of `buffer`, as `dhc_model_export_size` bytes that every platform and
 * every later version of the library opens. `buffer` must not overlap the model.
 */
dhc_status dhc_model_export(const struct dhc_model *model,
                            uint32_t contents,
                            void *buffer,
                            size_t buffer_bytes);

/**
 * Uses an exported model in place and read-only, as from flash, at any alignment. `size` is its exact
 * length. Every byte is read once, and truncated or altered bytes give an error.
 */
dhc_status dhc_model_open(const void *bytes, size_t size, struct dhc_model *model);

/**
 * Like `dhc_model_open`, but the model can be cut again. After a cut the bytes are still a valid export.
 */
dhc_status dhc_model_open_writable(void *bytes, size_t size, struct dhc_model *model);

/**
 * Says what a status means and what to change. The string is static, and never NULL.
 */
const char *dhc_status_message(dhc_status status);

/**
 * The version of the linked library, as a static string such as "1.2.3".
 */
const char *dhc_version(void);

/**
 * Writes the bytes of scratch that `dhc_score` needs for `n` labels.
 */
dhc_status dhc_score_scratch_size(size_t n, size_t *bytes);

/**
 * Compares `n` found labels with the true ones. A label is only a name: -1 is a cluster like any other.
 */
dhc_status dhc_score(const int32_t *truth,
                     const int32_t *found,
                     size_t n,
                     void *scratch,
                     size_t scratch_bytes,
                     struct dhc_scores *scores);

/**
 * Clusters up to 1,024 points of up to 8 coordinates, given row by row, in about half of the flash,
 * scratch and time of `dhc_cluster`. Its `n` labels can differ from that one's, and are the same on
 * every platform. It is in every build.
 *
 * Each setting is 0 for "not set". Two points within `join_distance` share a cluster. Within a cluster,
 * any point can be reached from any other by steps of at most `split_distance`. A group of fewer than
 * `min_cluster_size` rows is `DHC_NOISE`.
 *
 * `scratch` has `DHC_SMALL_SCRATCH_BOUND(n, dim)` bytes, which may be dirty and have any alignment.
 * `result` may be NULL.
 */
dhc_status dhc_cluster_small(const float *points,
                             size_t n,
                             size_t dim,
                             float join_distance,
                             float split_distance,
                             size_t min_cluster_size,
                             void *scratch,
                             size_t scratch_bytes,
                             int32_t *labels,
                             struct dhc_result *result);

/**
 * Writes the bytes of the buffer that `dhc_stream_init` needs. `config` may be NULL for the defaults.
 */
dhc_status dhc_stream_size(size_t capacity, size_t dim, const struct dhc_config *config, size_t *bytes);

/**
 * Starts a stream in `buffer`, which may be dirty and have any alignment. Up to `capacity` rows, which is
 * 128 or more, it keeps them all. Beyond, it keeps a weighted summary of that many points. A row's weight
 * halves with every `half_life` rows that follow it, or never if that is 0.
 *
 * The stream keeps the `metric` and `skip_invalid_rows` of `config`, which may be NULL, and refuses any
 * setting that a summary cannot honour. A freestanding build needs the cargo feature `stream`.
 */
dhc_status dhc_stream_init(size_t capacity,
                           size_t dim,
                           uint64_t half_life,
                           const struct dhc_config *config,
                           void *buffer,
                           size_t buffer_bytes,
                           struct dhc_stream *stream);

/**
 * Adds any number of rows. How they are divided among calls makes no difference. A row of weight 0 is
 * checked and then left out, like a skipped one. On an error none is added. `result` may be NULL, and
 * holds only `bad_row`.
 */
dhc_status dhc_stream_add(struct dhc_stream *stream,
                          const struct dhc_points *points,
                          struct dhc_result *result);

/**
 * Adds all that `other` holds. It has the same `dim`, `metric` and `half_life`, and any capacity. The ids
 * stay those of `stream`.
 */
dhc_status dhc_stream_merge(struct dhc_stream *stream, const struct dhc_stream *other);

/**
 * Thins the stream to its capacity, fits its points as `dhc_fit` does, and moves `stream->ids` on to that
 * model. `scratch` is sized for as many rows as the capacity. `max_move` is that of `dhc_track`, and 0 is
 * the default. `config` has the stream's metric, or is NULL for the defaults with it. `result` may be NULL.
 *
 * On an error the stream stays as it was. The ids do not follow `dhc_model_cut`; fit again instead.
 */
dhc_status dhc_stream_fit(struct dhc_stream *stream,
                          const struct dhc_config *config,
                          float max_move,
                          void *scratch,
                          size_t scratch_bytes,
                          struct dhc_model *model,
                          struct dhc_result *result);

/**
 * Views the model of the latest fit, which the stream keeps as an export for prediction. It outlasts the
 * fit's scratch and is saved with the stream. The view is good until the next fit.
 */
dhc_status dhc_stream_model(const struct dhc_stream *stream, struct dhc_model *model);

/**
 * Views the points that the stream holds, as doubles, with what each weighs now. Just after a fit they
 * stand for the model's rows, in order, for `dhc_model_summarize`. The view is good until the next call that
 * can change the stream, and must not be given to that call.
 */
dhc_status dhc_stream_points(struct dhc_stream *stream, struct dhc_points *points);

/**
 * Writes the stream, with its ids and latest model, to the front of `buffer`, as `stream->saved_size`
 * bytes that every platform and every later version of the library loads.
 */
dhc_status dhc_stream_save(const struct dhc_stream *stream, void *buffer, size_t buffer_bytes);

/**
 * Writes the bytes of the buffer that `dhc_stream_load` needs for a saved stream. It is the
 * `dhc_stream_size` of that stream.
 */
dhc_status dhc_stream_load_size(const void *saved, size_t size, size_t *bytes);

/**
 * Copies a saved stream to `buffer`, where it goes on exactly as it would have. `size` is its exact
 * length, and truncated or altered bytes give an error. `buffer` is then untouched.
 */
dhc_status dhc_stream_load(const void *saved,
                           size_t size,
                           void *buffer,
                           size_t buffer_bytes,
                           struct dhc_stream *stream);

/**
 * Writes the bytes of scratch that `dhc_model_suggest_mean_distance` needs.
 */
dhc_status dhc_suggestion_scratch_size(const struct dhc_model *model,
                                       const struct dhc_graph *graph,
                                       size_t *bytes);

/**
 * Writes the `mean_distance` whose clusters are most like those of the current cut, and their adjusted Rand
 * index with those. Below `DHC_LEAST_AGREEMENT` no distance reproduces them, as for rings.
 *
 * `graph` is NULL unless the model was fitted to one. Every row counts once, whatever it weighed, and noise
 * counts as rows that stand alone. A freestanding build needs the cargo feature `mean-distance`.
 */
dhc_status dhc_model_suggest_mean_distance(const struct dhc_model *model,
                                           const struct dhc_graph *graph,
                                           void *scratch,
                                           size_t scratch_bytes,
                                           float *mean_distance,
                                           float *agreement);

/**
 * Describes each cluster of the current cut, in the order of the labels and in the caller's own
 * coordinates. Noise and rows of weight 0 take no part. It needs no scratch.
 *
 * `points` are the rows and weights that the model was fitted on; for a model of a graph, they may
 * have any `dim`. Each array has room for `capacity` clusters, at least `model->clusters`, and gets
 * for each:
 * - `sizes`: its rows, or their weight.
 * - `exemplars`: a typical row. Of its strongest members, it is the nearest to its centre.
 * - `centroids`: `dim` values, the weighted mean of its rows. For haversine it is taken on the globe.
 * - `boxes`: the least value of each column, then the greatest: 2 * `dim` values. Longitudes are the
 *   western and then the eastern edge, so across the date line the first is the greater.
 *
 * If `points` is NULL, every row counts once, an exemplar is the row with the closest neighbours, and
 * `centroids` and `boxes` are not used.
 */
dhc_status dhc_model_summarize(const struct dhc_model *model,
                               const struct dhc_points *points,
                               size_t capacity,
                               double *sizes,
                               size_t *exemplars,
                               double *centroids,
                               double *boxes);

/**
 * Writes the bytes of scratch that `dhc_track` needs for a model of up to `n` rows, if neither model
 * has more than `clusters` clusters.
 */
dhc_status dhc_track_scratch_size(size_t n, size_t clusters, size_t *bytes);

/**
 * Moves `tracks` on from `previous`, whose ids it holds, to `model`, which was fitted on `points`. A
 * cluster that persists keeps its id, and the others get fresh ones. Of a split or a merge, the part
 * that shares the most points keeps the id. A row's id is then `tracks->ids[label]`.
 *
 * `previous` may be an export for prediction. If it is NULL, as for the first frame, every id is fresh
 * and `points`, `max_move` and `scratch` are not used.
 *
 * `max_move` is how far a point may lie from the previous cluster and still count for it, in the unit
 * of `join_distance`. With 0, it is the typical distance between two points of the narrower of the two
 * clusters, and at least `join_distance` and `mean_distance`. Set it for objects that move by more.
 */
dhc_status dhc_track(const struct dhc_model *previous,
                     const struct dhc_model *model,
                     const struct dhc_points *points,
                     float max_move,
                     void *scratch,
                     size_t scratch_bytes,
                     struct dhc_tracks *tracks);

/**
 * Writes the bytes of a `dhc_track_memory` for `ids` ids, present, merged and hidden, with rows of `dim`
 * columns.
 */
dhc_status dhc_track_memory_size(size_t ids, size_t dim, size_t *bytes);

/**
 * Writes the bytes of scratch that `dhc_track_with_memory` needs for up to `n` rows of `dim` columns, if
 * neither the memory nor either model has more than `ids` ids.
 */
dhc_status dhc_track_memory_scratch_size(size_t n, size_t ids, size_t dim, size_t *bytes);

/**
 * Like `dhc_track`, but an id stays with the rows that earned it through a merge that later parts, and
 * comes back after its cluster was hidden for a few frames. If `previous` is NULL, `memory` is emptied.
 */
dhc_status dhc_track_with_memory(const struct dhc_model *previous,
                                 const struct dhc_model *model,
                                 const struct dhc_points *points,
                                 float max_move,
                                 void *scratch,
                                 size_t scratch_bytes,
                                 struct dhc_tracks *tracks,
                                 struct dhc_track_memory *memory);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* DHC_H */
