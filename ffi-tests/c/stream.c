/* Streams, in buffers of exactly the reported sizes. */
#include <math.h>

#include "support.h"

enum { CAPACITY = 128, MANY = 3000 };

typedef struct {
    unsigned char *memory;
    dhc_stream stream;
    void *scratch;
    size_t scratch_bytes;
    dhc_model model;
} streaming;

/* The buffer starts `offset` bytes past an aligned address. */
static streaming start(size_t offset, const dhc_config *config) {
    streaming run = {NULL, DHC_STRUCT_INIT(dhc_stream), NULL, 0, DHC_STRUCT_INIT(dhc_model)};
    size_t bytes;
    CHECK_OK(dhc_stream_size(CAPACITY, DIM, config, &bytes));
    CHECK_OK(dhc_scratch_size(CAPACITY, DIM, config, &run.scratch_bytes));
    run.memory = allocate(offset + bytes);
    run.scratch = allocate(run.scratch_bytes);
    CHECK_STATUS(DHC_ERROR_STREAM_TOO_SMALL,
                 dhc_stream_init(CAPACITY, DIM, 0, config, run.memory + offset, bytes - 1, &run.stream));
    CHECK_OK(dhc_stream_init(CAPACITY, DIM, 0, config, run.memory + offset, bytes, &run.stream));
    return run;
}

static void finish(streaming run) {
    free(run.memory);
    free(run.scratch);
}

static void add_groups(dhc_stream *stream, uint64_t seed, float shift) {
    static float values[MANY * DIM];
    make_groups(values, MANY, DIM, seed);
    for (size_t i = 0; i < COUNT(values); i++) values[i] += shift;
    dhc_points points = points_of(values, MANY, DIM);
    CHECK_OK(dhc_stream_add(stream, &points, NULL));
}

static size_t refit(streaming *run) {
    dhc_result result = DHC_STRUCT_INIT(dhc_result);
    CHECK_OK(dhc_stream_fit(&run->stream, NULL, 0, run->scratch, run->scratch_bytes, &run->model, &result));
    CHECK(result.clusters == run->stream.clusters);
    return result.clusters;
}

static int64_t id_at(const dhc_stream *stream, float place) {
    const float row[DIM] = {place, place};
    dhc_points points = points_of(row, 1, DIM);
    dhc_model model = DHC_STRUCT_INIT(dhc_model);
    int32_t label;
    CHECK_OK(dhc_stream_model(stream, &model));
    CHECK(model.contents == DHC_CONTENTS_PREDICTION && !model.writable);
    CHECK_OK(dhc_predict(&model, &points, DHC_FAR_NEAREST, &label, NULL));
    return stream->ids[label];
}

static void within_its_capacity_the_fit_is_that_of_dhc_fit(uint32_t metric, size_t offset) {
    dhc_config config = config_for(DHC_METHOD_ADAPTIVE);
    config.metric = metric;
    streaming run = start(offset, &config);
    dhc_points points = sample_points();
    CHECK_OK(dhc_stream_add(&run.stream, &points, NULL));
    refit(&run);
    fitted whole = fit(points, &config);
    CHECK(are_identical(&run.model, &whole.model) && run.stream.metric == metric);
    release(whole);
    finish(run);
}

static void a_bad_row_is_named_and_adds_nothing(void) {
    const float values[] = {1, 2, 3, NAN, 5, 6};
    dhc_points points = points_of(values, 3, DIM);
    dhc_result result = DHC_STRUCT_INIT(dhc_result);
    streaming run = start(0, NULL);
    CHECK_STATUS(DHC_ERROR_NON_FINITE, dhc_stream_add(&run.stream, &points, &result));
    CHECK(result.bad_row == 1 && run.stream.rows == 0);
    finish(run);
}

static void merged_groups_get_new_ids_and_their_true_sizes(void) {
    streaming run = start(3, NULL), shard = start(0, NULL);
    add_groups(&run.stream, 1, 0);
    CHECK(refit(&run) == GROUPS);
    const int64_t first = id_at(&run.stream, 0);

    add_groups(&shard.stream, 2, 90);
    CHECK_OK(dhc_stream_merge(&run.stream, &shard.stream));
    CHECK(refit(&run) == 2 * GROUPS && run.stream.rows == 2 * MANY && run.stream.next_id == 2 * GROUPS);
    CHECK(id_at(&run.stream, 0) == first && id_at(&run.stream, 90) >= GROUPS);

    dhc_points points = DHC_STRUCT_INIT(dhc_points);
    double sizes[2 * GROUPS], centroids[2 * GROUPS * DIM], boxes[2 * GROUPS * 2 * DIM];
    size_t exemplars[2 * GROUPS];
    CHECK_OK(dhc_stream_points(&run.stream, &points));
    CHECK(points.n == CAPACITY);
    CHECK_OK(dhc_model_summarize(&run.model, &points, 2 * GROUPS, sizes, exemplars, centroids, boxes));
    for (size_t label = 0; label < COUNT(sizes); label++) CHECK(sizes[label] == MANY / GROUPS);
    finish(run);
    finish(shard);
}

static void a_loaded_stream_goes_on_as_the_saved_one_does(void) {
    streaming run = start(0, NULL), copy = start(5, NULL);
    add_groups(&run.stream, 1, 0);
    refit(&run);
    add_groups(&run.stream, 2, 0);
    size_t size = run.stream.saved_size, bytes;
    unsigned char *saved = allocate(size);
    CHECK_OK(dhc_stream_save(&run.stream, saved, size));
    CHECK_OK(dhc_stream_load_size(saved, size, &bytes));
    CHECK_OK(dhc_stream_load(saved, size, copy.memory + 5, bytes, &copy.stream));
    CHECK(id_at(&copy.stream, 30) == id_at(&run.stream, 30));

    add_groups(&run.stream, 3, 90);
    add_groups(&copy.stream, 3, 90);
    CHECK(refit(&run) == refit(&copy) && are_identical(&run.model, &copy.model));
    CHECK_SAME(run.stream.ids, copy.stream.ids, run.stream.clusters);
    free(saved);
    finish(run);
    finish(copy);
}

static void the_bound_holds(void) {
    for (size_t capacity = CAPACITY; capacity < 100000; capacity += 1 + capacity / 3) {
        for (size_t dim = 1; dim < 2000; dim += 1 + dim / 4) {
            size_t bytes;
            CHECK_OK(dhc_stream_size(capacity, dim, NULL, &bytes));
            CHECK(bytes <= DHC_STREAM_BOUND(capacity, dim));
        }
    }
}

int main(void) {
    within_its_capacity_the_fit_is_that_of_dhc_fit(DHC_METRIC_EUCLIDEAN, 0);
    within_its_capacity_the_fit_is_that_of_dhc_fit(DHC_METRIC_COSINE, 1);
    within_its_capacity_the_fit_is_that_of_dhc_fit(DHC_METRIC_HAVERSINE, 7);
    a_bad_row_is_named_and_adds_nothing();
    merged_groups_get_new_ids_and_their_true_sizes();
    a_loaded_stream_goes_on_as_the_saved_one_does();
    the_bound_holds();
    return 0;
}
