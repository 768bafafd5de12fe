/* Structs from a newer header, which have fields that this library does not know, and from an older one. */
#include "support.h"

/* `unknown` stands for the newer fields, and `beyond` for whatever follows the struct. */
#define NEWER(type, name)                                                                                    \
    struct {                                                                                                 \
        type known;                                                                                          \
        unsigned char unknown[16], beyond[8];                                                                \
    } name;                                                                                                  \
    memset(&name, UNTOUCHED, sizeof name);                                                                   \
    name.known.struct_size = sizeof name.known + sizeof name.unknown

#define CHECK_TAIL_WAS_ZEROED(name)                                                                          \
    CHECK(name.known.struct_size == sizeof name.known + sizeof name.unknown &&                               \
          is_filled_with(0, name.unknown, sizeof name.unknown) &&                                            \
          is_filled_with(UNTOUCHED, name.beyond, sizeof name.beyond))

static void an_input_is_refused_only_if_it_sets_an_unknown_field(void) {
    NEWER(dhc_config, config);
    CHECK_OK(dhc_config_init(&config.known, config.known.struct_size, DHC_METHOD_ADAPTIVE));
    CHECK_TAIL_WAS_ZEROED(config);
    config.known.clusters = 2;
    int32_t labels[ROWS];
    CHECK(cluster(sample_points(), &config.known, labels).clusters == 2);

    NEWER(dhc_points, points);
    points.known = sample_points();
    points.known.struct_size += sizeof points.unknown;
    fitted run = fit(sample_points(), NULL);
    for (size_t i = 0; i < sizeof points.unknown; i++) {
        memset(points.unknown, 0, sizeof points.unknown);
        CHECK_OK(dhc_predict(&run.model, &points.known, DHC_FAR_NEAREST, labels, NULL));
        points.unknown[i] = config.unknown[i] = 1;
        CHECK_STATUS(DHC_ERROR_STRUCT_SIZE, dhc_predict(&run.model, &points.known, DHC_FAR_NEAREST, labels, NULL));
        CHECK_STATUS(DHC_ERROR_STRUCT_SIZE, dhc_model_cut(&run.model, &config.known, NULL));
        config.unknown[i] = 0;
    }
    CHECK(are_the_groups(labels, ROWS));
    release(run);
}

static void an_output_gets_zeros_in_its_unknown_fields(void) {
    NEWER(dhc_model, model);
    NEWER(dhc_result, result);
    NEWER(dhc_merge, merge);
    NEWER(dhc_scores, scores);
    static unsigned char scratch[1 << 20];
    dhc_points points = sample_points();
    int32_t labels[ROWS];

    CHECK_OK(dhc_fit(&points, NULL, scratch, sizeof scratch, &model.known, &result.known));
    CHECK_OK(dhc_model_merge(&model.known, 0, &merge.known));
    CHECK_OK(dhc_model_labels(&model.known, labels, ROWS));
    CHECK_OK(dhc_score(labels, labels, ROWS, scratch, sizeof scratch, &scores.known));
    CHECK(model.known.n == ROWS && result.known.clusters == GROUPS && scores.known.purity == 1);
    CHECK_TAIL_WAS_ZEROED(model);
    CHECK_TAIL_WAS_ZEROED(result);
    CHECK_TAIL_WAS_ZEROED(merge);
    CHECK_TAIL_WAS_ZEROED(scores);
}

static void a_zeroed_output_counts_as_the_first_version(void) {
    fitted run = fit(sample_points(), NULL);
    dhc_result result = {0};
    CHECK_OK(dhc_model_cut(&run.model, NULL, &result));
    CHECK(result.clusters == GROUPS && result.struct_size == 5 * sizeof(size_t));
    release(run);
}

static void fields_that_an_older_struct_lacks_are_not_read_or_written(void) {
    dhc_config config;
    memset(&config, UNTOUCHED, sizeof config);
    const size_t old_size = offsetof(dhc_config, join_distance);
    CHECK_OK(dhc_config_init(&config, old_size, DHC_METHOD_ADAPTIVE));
    CHECK(is_filled_with(UNTOUCHED, &config.join_distance, sizeof config - old_size));
    int32_t labels[ROWS];
    cluster(sample_points(), &config, labels);
    CHECK(are_the_groups(labels, ROWS));
    CHECK_STATUS(DHC_ERROR_STRUCT_SIZE, dhc_config_init(&config, old_size - 1, DHC_METHOD_ADAPTIVE));

    static unsigned char scratch[1 << 20];
    dhc_points points = sample_points();
    points.struct_size = offsetof(dhc_points, column_stride);
    points.column_stride = 1;
    dhc_model model;
    memset(&model, UNTOUCHED, sizeof model);
    model.struct_size = offsetof(dhc_model, join_distance);
    CHECK_OK(dhc_fit(&points, &config, scratch, sizeof scratch, &model, NULL));
    CHECK_OK(dhc_model_cut(&model, &config, NULL));
    CHECK(model.clusters == GROUPS && is_filled_with(UNTOUCHED, &model.join_distance, 4 * sizeof(float)));
}

int main(void) {
    fields_that_an_older_struct_lacks_are_not_read_or_written();
    an_input_is_refused_only_if_it_sets_an_unknown_field();
    an_output_gets_zeros_in_its_unknown_fields();
    a_zeroed_output_counts_as_the_first_version();
    return 0;
}
