/* The published numbers, layouts and signatures. Add lines; never change one. A break fails to compile. */
#include <dhc.h>
#include <stddef.h>

/* C99 has no static assertion. */
#define PIN(condition) extern char pinned[(condition) ? 1 : -1]

#define WORD sizeof(void *)

/* Subtracting the pointers compiles only if the field has that type. */
#define FIELD(owner, type, name, offset) \
    PIN(offsetof(owner, name) == (offset) && sizeof(&((owner *)0)->name - (type *)pinned))

/* A struct may grow past its size in the frozen header. */
#ifdef FROZEN
#define SIZE(type, size) PIN(sizeof(type) == (size))
#else
#define SIZE(type, size) PIN(sizeof(type) >= (size))
#endif

PIN(DHC_OK == 0);
PIN(DHC_NOISE == -1);
PIN(DHC_NO_ROW == (size_t)-1);

PIN(DHC_ERROR_NULL_POINTER == 1);
PIN(DHC_ERROR_MISALIGNED == 2);
PIN(DHC_ERROR_STRUCT_SIZE == 3);
PIN(DHC_ERROR_ZERO_DIM == 4);
PIN(DHC_ERROR_SIZE_OVERFLOW == 5);
PIN(DHC_ERROR_TOO_MANY_POINTS == 6);
PIN(DHC_ERROR_SCRATCH_TOO_SMALL == 7);
PIN(DHC_ERROR_BUFFER_LENGTH == 8);
PIN(DHC_ERROR_BAD_STRIDE == 9);
PIN(DHC_ERROR_NON_FINITE == 10);
PIN(DHC_ERROR_BAD_WEIGHT == 11);
PIN(DHC_ERROR_ZERO_WEIGHTS == 12);
PIN(DHC_ERROR_ZERO_VECTOR == 13);
PIN(DHC_ERROR_BAD_LATITUDE == 14);
PIN(DHC_ERROR_HAVERSINE_DIM == 15);
PIN(DHC_ERROR_BAD_METHOD == 16);
PIN(DHC_ERROR_BAD_METRIC == 17);
PIN(DHC_ERROR_BAD_GREEDY_DISTANCE == 18);
PIN(DHC_ERROR_BAD_NEIGHBORS == 19);
PIN(DHC_ERROR_BAD_THRESHOLD == 20);
PIN(DHC_ERROR_BAD_RANDOMNESS == 21);
PIN(DHC_ERROR_BAD_THREADS == 22);
PIN(DHC_ERROR_BAD_OPTION == 23);
PIN(DHC_ERROR_TOO_FEW_POINTS == 24);
PIN(DHC_ERROR_TOO_FEW_SUBCLUSTERS == 25);
PIN(DHC_ERROR_NOT_BUILT == 26);
PIN(DHC_ERROR_CANCELLED == 27);
PIN(DHC_ERROR_BAD_MODEL == 28);
PIN(DHC_ERROR_MODEL_VERSION == 29);
PIN(DHC_ERROR_NO_HIERARCHY == 30);
PIN(DHC_ERROR_READ_ONLY == 31);
PIN(DHC_ERROR_DIM_MISMATCH == 32);
PIN(DHC_ERROR_BAD_INDEX == 33);
PIN(DHC_ERROR_OUT_OF_MEMORY == 34);

PIN(DHC_METHOD_ADAPTIVE == 0);
PIN(DHC_METHOD_PAPER == 1);

PIN(DHC_METRIC_EUCLIDEAN == 0);
PIN(DHC_METRIC_STANDARDIZED == 1);
PIN(DHC_METRIC_MAHALANOBIS == 2);
PIN(DHC_METRIC_COSINE == 3);
PIN(DHC_METRIC_HAVERSINE == 4);

PIN(DHC_GREEDY_DISTANCE_GEODESIC == 0);
PIN(DHC_GREEDY_DISTANCE_DIRECT == 1);

PIN(DHC_STAGE_PREPARE == 0);
PIN(DHC_STAGE_NEIGHBORS == 1);
PIN(DHC_STAGE_GREEDY == 2);
PIN(DHC_STAGE_MERGE == 3);
PIN(DHC_STAGE_CUT == 4);

PIN(DHC_ELEMENT_F32 == 0);
PIN(DHC_ELEMENT_F64 == 1);

PIN(DHC_FAR_NEAREST == 0);
PIN(DHC_FAR_NOISE == 1);

PIN(DHC_CONTENTS_PREDICTION == 0);
PIN(DHC_CONTENTS_EVERYTHING == 1);

FIELD(dhc_config, size_t, struct_size, 0);
FIELD(dhc_config, uint32_t, method, WORD);
FIELD(dhc_config, uint32_t, metric, WORD + 4);
FIELD(dhc_config, uint32_t, greedy_distance, WORD + 8);
FIELD(dhc_config, uint32_t, neighbors, WORD + 12);
FIELD(dhc_config, uint32_t, subclusters, WORD + 16);
FIELD(dhc_config, uint32_t, clusters, WORD + 20);
FIELD(dhc_config, uint32_t, min_cluster_size, WORD + 24);
FIELD(dhc_config, uint32_t, threads, WORD + 28);
FIELD(dhc_config, float, threshold, WORD + 32);
FIELD(dhc_config, float, randomness, WORD + 36);
FIELD(dhc_config, uint32_t, noise, WORD + 40);
FIELD(dhc_config, uint32_t, skip_invalid_rows, WORD + 44);
FIELD(dhc_config, dhc_progress_fn, progress, WORD + 48);
FIELD(dhc_config, void *, progress_user, 2 * WORD + 48);
FIELD(dhc_config, dhc_parallel_for_fn, parallel_for, 3 * WORD + 48);
FIELD(dhc_config, void *, parallel_for_user, 4 * WORD + 48);
SIZE(dhc_config, 5 * WORD + 48);

FIELD(dhc_result, size_t, struct_size, 0);
FIELD(dhc_result, size_t, clusters, WORD);
FIELD(dhc_result, size_t, subclusters, 2 * WORD);
FIELD(dhc_result, size_t, noise_rows, 3 * WORD);
FIELD(dhc_result, size_t, bad_row, 4 * WORD);
SIZE(dhc_result, 5 * WORD);

FIELD(dhc_points, size_t, struct_size, 0);
FIELD(dhc_points, const void *, data, WORD);
FIELD(dhc_points, size_t, n, 2 * WORD);
FIELD(dhc_points, size_t, dim, 3 * WORD);
FIELD(dhc_points, size_t, stride, 4 * WORD);
FIELD(dhc_points, const float *, weights, 5 * WORD);
FIELD(dhc_points, uint32_t, element, 6 * WORD);
FIELD(dhc_points, uint32_t, reserved, 6 * WORD + 4);
SIZE(dhc_points, 6 * WORD + 8);

FIELD(dhc_model, size_t, struct_size, 0);
FIELD(dhc_model, const void *, bytes, WORD);
FIELD(dhc_model, size_t, size, 2 * WORD);
FIELD(dhc_model, size_t, n, 3 * WORD);
FIELD(dhc_model, size_t, dim, 4 * WORD);
FIELD(dhc_model, size_t, clusters, 5 * WORD);
FIELD(dhc_model, size_t, subclusters, 6 * WORD);
FIELD(dhc_model, uint32_t, method, 7 * WORD);
FIELD(dhc_model, uint32_t, metric, 7 * WORD + 4);
FIELD(dhc_model, uint32_t, contents, 7 * WORD + 8);
FIELD(dhc_model, uint32_t, writable, 7 * WORD + 12);
FIELD(dhc_model, uint32_t, noise, 7 * WORD + 16);
FIELD(dhc_model, uint32_t, skip_invalid_rows, 7 * WORD + 20);
SIZE(dhc_model, 7 * WORD + 24);

FIELD(dhc_merge, size_t, struct_size, 0);
FIELD(dhc_merge, uint32_t, children[0], WORD);
FIELD(dhc_merge, uint32_t, anchors[0], WORD + 8);
FIELD(dhc_merge, float, sizes[0], WORD + 16);
FIELD(dhc_merge, float, score, WORD + 24);
FIELD(dhc_merge, float, similarity, WORD + 28);
FIELD(dhc_merge, float, lc, WORD + 32);
FIELD(dhc_merge, float, ls, WORD + 36);
FIELD(dhc_merge, float, ds, WORD + 40);
FIELD(dhc_merge, uint32_t, is_cut, WORD + 44);
SIZE(dhc_merge, WORD + 48);

FIELD(dhc_scores, size_t, struct_size, 0);
FIELD(dhc_scores, size_t, reserved, WORD);
FIELD(dhc_scores, double, nmi, 2 * WORD);
FIELD(dhc_scores, double, ari, 2 * WORD + 8);
FIELD(dhc_scores, double, fmi, 2 * WORD + 16);
FIELD(dhc_scores, double, purity, 2 * WORD + 24);
SIZE(dhc_scores, 2 * WORD + 32);

/* A second declaration compiles only if it agrees with the header's. */
extern dhc_progress_fn progress;
extern int32_t (*progress)(void *, uint32_t, float);
extern dhc_parallel_for_fn parallel_for;
extern void (*parallel_for)(void *, void (*)(void *, size_t), void *, size_t);

int32_t dhc_cancel_if_set(void *, uint32_t, float);
int32_t dhc_cluster(const float *, size_t, size_t, const dhc_config *, void *, size_t, int32_t *, dhc_result *);
int32_t dhc_cluster_default(const float *, size_t, size_t, void *, size_t, int32_t *, dhc_result *);
int32_t dhc_config_init(dhc_config *, size_t, uint32_t);
int32_t dhc_fit(const dhc_points *, const dhc_config *, void *, size_t, dhc_model *, dhc_result *);
int32_t dhc_model_cut(dhc_model *, const dhc_config *, dhc_result *);
int32_t dhc_model_export(const dhc_model *, uint32_t, void *, size_t);
int32_t dhc_model_export_size(const dhc_model *, uint32_t, size_t *);
int32_t dhc_model_labels(const dhc_model *, int32_t *, size_t);
int32_t dhc_model_merge(const dhc_model *, size_t, dhc_merge *);
int32_t dhc_model_open(const void *, size_t, dhc_model *);
int32_t dhc_model_open_writable(void *, size_t, dhc_model *);
int32_t dhc_model_outlier_scores(const dhc_model *, float *, size_t);
int32_t dhc_model_subclusters(const dhc_model *, int32_t *, size_t);
int32_t dhc_predict_strengths(const dhc_model *, const dhc_points *, uint32_t, int32_t *, float *, dhc_result *);
int32_t dhc_predict(const dhc_model *, const dhc_points *, uint32_t, int32_t *, dhc_result *);
int32_t dhc_score(const int32_t *, const int32_t *, size_t, void *, size_t, dhc_scores *);
int32_t dhc_score_scratch_size(size_t, size_t *);
int32_t dhc_scratch_size(size_t, size_t, const dhc_config *, size_t *);
const char *dhc_status_message(int32_t);
const char *dhc_version(void);

/* What 0.2.0 added. FROZEN stands for the header of 0.1.0, and FROZEN_0_2 for that of 0.2.0. */
#ifndef FROZEN

#ifdef FROZEN_0_2
#undef SIZE
#define SIZE(type, size) PIN(sizeof(type) == (size))
#endif

PIN(DHC_ERROR_BAD_DISTANCE == 35);
PIN(DHC_ERROR_JOIN_ABOVE_SPLIT == 36);
PIN(DHC_ERROR_MAX_BELOW_MIN == 37);
PIN(DHC_ERROR_TOO_FEW_CLUSTERS == 38);
PIN(DHC_ERROR_TOO_MANY_CLUSTERS == 39);
PIN(DHC_ERROR_NEEDS_NEW_FIT == 40);
PIN(DHC_ERROR_ZERO_GRAPH_WIDTH == 41);
PIN(DHC_ERROR_BAD_NEIGHBOR_INDEX == 42);
PIN(DHC_ERROR_BAD_NEIGHBOR_DISTANCE == 43);
PIN(DHC_ERROR_NEEDS_COORDINATES == 44);
PIN(DHC_ERROR_NO_COORDINATES == 45);
PIN(DHC_ERROR_TOO_MANY_COLUMNS == 46);
PIN(DHC_ERROR_BAD_MAX_MOVE == 47);
PIN(DHC_ERROR_BAD_IDS == 48);
PIN(DHC_ERROR_METRIC_MISMATCH == 49);

PIN(DHC_INDEX_I32 == 0);
PIN(DHC_INDEX_I64 == 1);

FIELD(dhc_config, float, join_distance, 5 * WORD + 48);
FIELD(dhc_config, float, split_distance, 5 * WORD + 52);
FIELD(dhc_config, uint32_t, max_cluster_size, 5 * WORD + 56);
FIELD(dhc_config, uint32_t, exact_neighbors, 5 * WORD + 60);
SIZE(dhc_config, 5 * WORD + 64);

FIELD(dhc_model, float, join_distance, 7 * WORD + 24);
FIELD(dhc_model, float, split_distance, 7 * WORD + 28);
SIZE(dhc_model, 7 * WORD + 32);

FIELD(dhc_graph, size_t, struct_size, 0);
FIELD(dhc_graph, const void *, indices, WORD);
FIELD(dhc_graph, const float *, distances, 2 * WORD);
FIELD(dhc_graph, size_t, n, 3 * WORD);
FIELD(dhc_graph, size_t, k, 4 * WORD);
FIELD(dhc_graph, const float *, weights, 5 * WORD);
FIELD(dhc_graph, uint32_t, index_type, 6 * WORD);
FIELD(dhc_graph, uint32_t, squared, 6 * WORD + 4);
SIZE(dhc_graph, 6 * WORD + 8);

FIELD(dhc_tracks, size_t, struct_size, 0);
FIELD(dhc_tracks, int64_t *, ids, WORD);
FIELD(dhc_tracks, size_t, capacity, 2 * WORD);
FIELD(dhc_tracks, size_t, clusters, 3 * WORD);
FIELD(dhc_tracks, int64_t, next_id, 4 * WORD);
SIZE(dhc_tracks, 4 * WORD + 8);

int32_t dhc_cancel(int32_t *);
int32_t dhc_fit_graph(const dhc_graph *, const dhc_config *, void *, size_t, dhc_model *, dhc_result *);
int32_t dhc_graph_scratch_size(size_t, size_t, const dhc_config *, size_t *);
int32_t dhc_model_strengths(const dhc_model *, float *, size_t);
int32_t dhc_model_summarize(const dhc_model *, const dhc_points *, size_t, double *, size_t *, double *, double *);
int32_t dhc_track(const dhc_model *, const dhc_model *, const dhc_points *, float, void *, size_t, dhc_tracks *);
int32_t dhc_track_scratch_size(size_t, size_t, size_t *);

#endif

#if !defined(FROZEN) && !defined(FROZEN_0_2)
/* What 0.3.0 added. FROZEN_0_3 stands for its header. */

#ifdef FROZEN_0_3
#undef SIZE
#define SIZE(type, size) PIN(sizeof(type) == (size))
#endif

PIN(DHC_ERROR_BAD_RANGE == 50);
PIN(DHC_ERROR_BAD_LEVEL == 51);
PIN(DHC_MAX_LEVELS == 5);
FIELD(dhc_config, uint32_t, min_clusters, 5 * WORD + 64);
FIELD(dhc_config, uint32_t, max_clusters, 5 * WORD + 68);
FIELD(dhc_config, uint32_t, level, 5 * WORD + 72);
SIZE(dhc_config, 5 * WORD + 80);
FIELD(dhc_result, size_t, crowded, 5 * WORD);
SIZE(dhc_result, 6 * WORD);
FIELD(dhc_level, uint32_t, n_clusters, 0);
FIELD(dhc_level, float, quality, 4);
PIN(sizeof(dhc_level) == 8);
int32_t dhc_model_levels(const dhc_model *, dhc_level *, size_t, size_t *);

PIN(DHC_ERROR_BAD_CAPACITY == 52);
PIN(DHC_ERROR_STREAM_TOO_SMALL == 53);
PIN(DHC_ERROR_STREAM_METRIC == 54);
PIN(DHC_ERROR_STREAM_METHOD == 55);
PIN(DHC_ERROR_STREAM_DISTANCE == 56);
PIN(DHC_ERROR_STREAM_MAX_SIZE == 57);
PIN(DHC_ERROR_STREAM_DIM == 58);
PIN(DHC_ERROR_STREAM_METRIC_CHANGED == 59);
PIN(DHC_ERROR_STREAM_MISMATCH == 60);
PIN(DHC_ERROR_SAME_STREAM == 61);
PIN(DHC_ERROR_BAD_STREAM == 62);
PIN(DHC_ERROR_STREAM_VERSION == 63);
PIN(DHC_ERROR_NOT_FITTED == 64);
FIELD(dhc_stream, size_t, struct_size, 0);
FIELD(dhc_stream, void *, bytes, WORD);
FIELD(dhc_stream, size_t, size, 2 * WORD);
FIELD(dhc_stream, size_t, capacity, 3 * WORD);
FIELD(dhc_stream, size_t, dim, 4 * WORD);
FIELD(dhc_stream, size_t, clusters, 5 * WORD);
FIELD(dhc_stream, const int64_t *, ids, 6 * WORD);
FIELD(dhc_stream, size_t, saved_size, 7 * WORD);
FIELD(dhc_stream, int64_t, next_id, 8 * WORD);
FIELD(dhc_stream, uint64_t, rows, 8 * WORD + 8);
FIELD(dhc_stream, uint64_t, half_life, 8 * WORD + 16);
FIELD(dhc_stream, uint32_t, metric, 8 * WORD + 24);
FIELD(dhc_stream, uint32_t, skip_invalid_rows, 8 * WORD + 28);
SIZE(dhc_stream, 8 * WORD + 32);
int32_t dhc_stream_add(dhc_stream *, const dhc_points *, dhc_result *);
int32_t dhc_stream_fit(dhc_stream *, const dhc_config *, float, void *, size_t, dhc_model *, dhc_result *);
int32_t dhc_stream_init(size_t, size_t, uint64_t, const dhc_config *, void *, size_t, dhc_stream *);
int32_t dhc_stream_load(const void *, size_t, void *, size_t, dhc_stream *);
int32_t dhc_stream_load_size(const void *, size_t, size_t *);
int32_t dhc_stream_merge(dhc_stream *, const dhc_stream *);
int32_t dhc_stream_model(const dhc_stream *, dhc_model *);
int32_t dhc_stream_points(dhc_stream *, dhc_points *);
int32_t dhc_stream_save(const dhc_stream *, void *, size_t);
int32_t dhc_stream_size(size_t, size_t, const dhc_config *, size_t *);
#endif

#if !defined(FROZEN) && !defined(FROZEN_0_2) && !defined(FROZEN_0_3)
/* Added in 0.4.0. */

PIN(DHC_ERROR_BAD_KNOWN_LABEL == 65);
PIN(DHC_ERROR_BAD_PAIR == 66);
PIN(DHC_ERROR_KNOWN_ROW_SKIPPED == 67);
PIN(DHC_ERROR_KNOWN_CONFLICT == 68);
PIN(DHC_ERROR_KNOWN_EQUAL_ROWS == 69);
PIN(DHC_ERROR_KNOWN_JOINED == 70);
PIN(DHC_ERROR_KNOWN_SPLIT == 71);
PIN(DHC_ERROR_KNOWN_TOO_MANY == 72);
PIN(DHC_ERROR_KNOWN_TOO_FEW == 73);
PIN(DHC_ERROR_STREAM_KNOWN == 74);
FIELD(dhc_config, const dhc_known *, known, 5 * WORD + 80);
FIELD(dhc_config, float, mean_distance, 6 * WORD + 80);
SIZE(dhc_config, 6 * WORD + 88);
FIELD(dhc_model, float, mean_distance, 7 * WORD + 32);
SIZE(dhc_model, 7 * WORD + 40);
PIN(DHC_ERROR_BAD_MEAN_DISTANCE == 75);
PIN(DHC_ERROR_MEAN_DISTANCE_SETTING == 76);
PIN(DHC_ERROR_SIMILARITIES == 77);
PIN(DHC_ERROR_NOT_SMALL == 78);
PIN(DHC_SMALL_SCRATCH_BOUND(256, 3) == 16384 && DHC_SMALL_SCRATCH_BOUND(1000, 2) == 60000);
int32_t dhc_cluster_small(const float *, size_t, size_t, float, float, size_t, void *, size_t, int32_t *, dhc_result *);
int32_t dhc_model_suggest_mean_distance(const dhc_model *, const dhc_graph *, void *, size_t, float *, float *);
int32_t dhc_suggestion_scratch_size(const dhc_model *, const dhc_graph *, size_t *);
FIELD(dhc_result, size_t, other_row, 6 * WORD);
SIZE(dhc_result, 7 * WORD);
FIELD(dhc_known, size_t, struct_size, 0);
FIELD(dhc_known, const int32_t *, labels, WORD);
FIELD(dhc_known, const size_t *, must_link, 2 * WORD);
FIELD(dhc_known, size_t, must_link_count, 3 * WORD);
FIELD(dhc_known, const size_t *, cannot_link, 4 * WORD);
FIELD(dhc_known, size_t, cannot_link_count, 5 * WORD);
SIZE(dhc_known, 6 * WORD);
int32_t dhc_model_known_labels(const dhc_model *, int32_t *, size_t);
int32_t dhc_model_questions(const dhc_model *, void *, size_t, size_t *, size_t, size_t *);
int32_t dhc_question_scratch_size(size_t, size_t *);

int32_t dhc_config_set(dhc_config *, const char *, double, const char **);
int32_t dhc_config_set_choice(dhc_config *, const char *, const char *, const char **);
int32_t dhc_config_set_pointer(dhc_config *, const char *, void *, const char **);
size_t dhc_config_size(void);

FIELD(dhc_points, size_t, column_stride, 6 * WORD + 8);
SIZE(dhc_points, 7 * WORD + 8);

PIN(DHC_DEFAULT_PATIENCE == 10);
FIELD(dhc_track_memory, size_t, struct_size, 0);
FIELD(dhc_track_memory, void *, bytes, WORD);
FIELD(dhc_track_memory, size_t, size, 2 * WORD);
FIELD(dhc_track_memory, size_t, used, 3 * WORD);
FIELD(dhc_track_memory, size_t, patience, 4 * WORD);
SIZE(dhc_track_memory, 5 * WORD);
int32_t dhc_track_memory_scratch_size(size_t, size_t, size_t, size_t *);
int32_t dhc_track_memory_size(size_t, size_t, size_t *);
int32_t dhc_track_with_memory(const dhc_model *, const dhc_model *, const dhc_points *, float, void *, size_t,
                              dhc_tracks *, dhc_track_memory *);
#endif

int main(void) { return 0; }
