/* The published numbers, layouts and signatures. Add lines; never change one. A break fails to compile. */
#include <dhc.h>
#include <stddef.h>

/* C99 has no static assertion. */
#define PIN(condition) extern char pinned[(condition) ? 1 : -1]

#define WORD sizeof(void *)
#define FIELD(type, name, offset, size) PIN(offsetof(type, name) == (offset) && sizeof((type *)0)->name == (size))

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

FIELD(dhc_config, struct_size, 0, WORD);
FIELD(dhc_config, method, WORD, 4);
FIELD(dhc_config, metric, WORD + 4, 4);
FIELD(dhc_config, greedy_distance, WORD + 8, 4);
FIELD(dhc_config, neighbors, WORD + 12, 4);
FIELD(dhc_config, subclusters, WORD + 16, 4);
FIELD(dhc_config, clusters, WORD + 20, 4);
FIELD(dhc_config, min_cluster_size, WORD + 24, 4);
FIELD(dhc_config, threads, WORD + 28, 4);
FIELD(dhc_config, threshold, WORD + 32, 4);
FIELD(dhc_config, randomness, WORD + 36, 4);
FIELD(dhc_config, noise, WORD + 40, 4);
FIELD(dhc_config, skip_invalid_rows, WORD + 44, 4);
FIELD(dhc_config, progress, WORD + 48, WORD);
FIELD(dhc_config, progress_user, 2 * WORD + 48, WORD);
FIELD(dhc_config, parallel_for, 3 * WORD + 48, WORD);
FIELD(dhc_config, parallel_for_user, 4 * WORD + 48, WORD);
SIZE(dhc_config, 5 * WORD + 48);

FIELD(dhc_result, struct_size, 0, WORD);
FIELD(dhc_result, clusters, WORD, WORD);
FIELD(dhc_result, subclusters, 2 * WORD, WORD);
FIELD(dhc_result, noise_rows, 3 * WORD, WORD);
FIELD(dhc_result, bad_row, 4 * WORD, WORD);
SIZE(dhc_result, 5 * WORD);

FIELD(dhc_points, struct_size, 0, WORD);
FIELD(dhc_points, data, WORD, WORD);
FIELD(dhc_points, n, 2 * WORD, WORD);
FIELD(dhc_points, dim, 3 * WORD, WORD);
FIELD(dhc_points, stride, 4 * WORD, WORD);
FIELD(dhc_points, weights, 5 * WORD, WORD);
FIELD(dhc_points, element, 6 * WORD, 4);
FIELD(dhc_points, reserved, 6 * WORD + 4, 4);
SIZE(dhc_points, 6 * WORD + 8);

FIELD(dhc_model, struct_size, 0, WORD);
FIELD(dhc_model, bytes, WORD, WORD);
FIELD(dhc_model, size, 2 * WORD, WORD);
FIELD(dhc_model, n, 3 * WORD, WORD);
FIELD(dhc_model, dim, 4 * WORD, WORD);
FIELD(dhc_model, clusters, 5 * WORD, WORD);
FIELD(dhc_model, subclusters, 6 * WORD, WORD);
FIELD(dhc_model, method, 7 * WORD, 4);
FIELD(dhc_model, metric, 7 * WORD + 4, 4);
FIELD(dhc_model, contents, 7 * WORD + 8, 4);
FIELD(dhc_model, writable, 7 * WORD + 12, 4);
SIZE(dhc_model, 7 * WORD + 16);

FIELD(dhc_merge, struct_size, 0, WORD);
FIELD(dhc_merge, children, WORD, 8);
FIELD(dhc_merge, anchors, WORD + 8, 8);
FIELD(dhc_merge, sizes, WORD + 16, 8);
FIELD(dhc_merge, score, WORD + 24, 4);
FIELD(dhc_merge, similarity, WORD + 28, 4);
FIELD(dhc_merge, lc, WORD + 32, 4);
FIELD(dhc_merge, ls, WORD + 36, 4);
FIELD(dhc_merge, ds, WORD + 40, 4);
FIELD(dhc_merge, is_cut, WORD + 44, 4);
SIZE(dhc_merge, WORD + 48);

FIELD(dhc_scores, struct_size, 0, WORD);
FIELD(dhc_scores, reserved, WORD, WORD);
FIELD(dhc_scores, nmi, 2 * WORD, 8);
FIELD(dhc_scores, ari, 2 * WORD + 8, 8);
FIELD(dhc_scores, fmi, 2 * WORD + 16, 8);
FIELD(dhc_scores, purity, 2 * WORD + 24, 8);
SIZE(dhc_scores, 2 * WORD + 32);

/* A second declaration compiles only if it agrees with the header's. */
extern dhc_progress_fn progress;
extern int32_t (*progress)(void *, uint32_t, float);
extern dhc_parallel_for_fn parallel_for;
extern void (*parallel_for)(void *, void (*)(void *, size_t), void *, size_t);

int32_t dhc_cluster(const float *, size_t, size_t, const dhc_config *, void *, size_t, int32_t *, dhc_result *);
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
int32_t dhc_predict(const dhc_model *, const dhc_points *, uint32_t, int32_t *, dhc_result *);
int32_t dhc_score(const int32_t *, const int32_t *, size_t, void *, size_t, dhc_scores *);
int32_t dhc_score_scratch_size(size_t, size_t *);
int32_t dhc_scratch_size(size_t, size_t, const dhc_config *, size_t *);
const char *dhc_status_message(int32_t);
const char *dhc_version(void);

int main(void) { return 0; }
