/* A configuration that is sized and set by name. */
#include <math.h>

#include "support.h"

/* Sets one field by name and directly, and marks it in `touched`. */
#define BOTH_WAYS(setter, field, value)                                                                      \
    do {                                                                                                     \
        dhc_config named = config_for(DHC_METHOD_ADAPTIVE), direct = named;                                  \
        CHECK_OK(setter(&named, #field, value, NULL));                                                       \
        direct.field = value;                                                                                \
        CHECK_SAME(&named, &direct, 1);                                                                      \
        memset(&touched.field, UNTOUCHED, sizeof touched.field);                                             \
    } while (0)

static void every_field_has_its_name(void) {
    static dhc_known known;
    dhc_config touched = {0};
    BOTH_WAYS(dhc_config_set, metric, DHC_METRIC_HAVERSINE);
    BOTH_WAYS(dhc_config_set, greedy_distance, DHC_GREEDY_DISTANCE_DIRECT);
    BOTH_WAYS(dhc_config_set, neighbors, 7);
    BOTH_WAYS(dhc_config_set, subclusters, 7);
    BOTH_WAYS(dhc_config_set, clusters, UINT32_MAX);
    BOTH_WAYS(dhc_config_set, min_cluster_size, 7);
    BOTH_WAYS(dhc_config_set, max_cluster_size, 7);
    BOTH_WAYS(dhc_config_set, min_clusters, 7);
    BOTH_WAYS(dhc_config_set, max_clusters, 7);
    BOTH_WAYS(dhc_config_set, level, 7);
    BOTH_WAYS(dhc_config_set, threads, 0);
    BOTH_WAYS(dhc_config_set, noise, 1);
    BOTH_WAYS(dhc_config_set, skip_invalid_rows, 1);
    BOTH_WAYS(dhc_config_set, exact_neighbors, 1);
    BOTH_WAYS(dhc_config_set, threshold, 0.7);
    BOTH_WAYS(dhc_config_set, randomness, 0.7);
    BOTH_WAYS(dhc_config_set, join_distance, 0.5);
    BOTH_WAYS(dhc_config_set, split_distance, 0.5);
    BOTH_WAYS(dhc_config_set, mean_distance, 0.5);
    BOTH_WAYS(dhc_config_set_pointer, progress_user, &known);
    BOTH_WAYS(dhc_config_set_pointer, parallel_for_user, &known);
    BOTH_WAYS(dhc_config_set_pointer, known, &known);

    dhc_config config = config_for(DHC_METHOD_ADAPTIVE);
    void *address = &known;
    CHECK_OK(dhc_config_set_pointer(&config, "parallel_for", address, NULL));
    CHECK(config.progress == NULL && memcmp(&config.parallel_for, &address, sizeof address) == 0);

    /* The callbacks and the method have tests of their own. So a new field that has no name fails here. */
#define EXEMPT(field) memset(&touched.field, UNTOUCHED, sizeof touched.field)
    EXEMPT(struct_size), EXEMPT(reserved), EXEMPT(reserved_2), EXEMPT(method), EXEMPT(progress), EXEMPT(parallel_for);
    CHECK(is_filled_with(UNTOUCHED, &touched, sizeof touched));
}

static void choices_have_the_names_of_their_constants(void) {
    dhc_config config = config_for(DHC_METHOD_ADAPTIVE);
#define CHOOSES(field, choice, constant)                                                                     \
    CHECK(dhc_config_set_choice(&config, #field, choice, NULL) == DHC_OK && config.field == constant)
    CHOOSES(metric, "standardized", DHC_METRIC_STANDARDIZED);
    CHOOSES(metric, "mahalanobis", DHC_METRIC_MAHALANOBIS);
    CHOOSES(metric, "cosine", DHC_METRIC_COSINE);
    CHOOSES(metric, "haversine", DHC_METRIC_HAVERSINE);
    CHOOSES(metric, "euclidean", DHC_METRIC_EUCLIDEAN);
    CHOOSES(greedy_distance, "direct", DHC_GREEDY_DISTANCE_DIRECT);
    CHOOSES(greedy_distance, "geodesic", DHC_GREEDY_DISTANCE_GEODESIC);
}

static void a_default_threshold_follows_the_method(void) {
    dhc_config adaptive = config_for(DHC_METHOD_ADAPTIVE), config = adaptive, paper;
    CHECK_OK(dhc_config_init(&paper, sizeof paper, DHC_METHOD_PAPER));
    CHECK_OK(dhc_config_set_choice(&config, "method", "paper", NULL));
    CHECK_SAME(&config, &paper, 1);
    CHECK_OK(dhc_config_set_choice(&config, "method", "adaptive", NULL));
    CHECK_SAME(&config, &adaptive, 1);
    CHECK_OK(dhc_config_set(&config, "threshold", 0.5, NULL));
    CHECK_OK(dhc_config_set(&config, "method", DHC_METHOD_PAPER, NULL));
    CHECK(config.method == DHC_METHOD_PAPER && config.threshold == 0.5f);
}

static void a_distance_is_rounded_up(void) {
    dhc_config config = config_for(DHC_METHOD_ADAPTIVE);
    CHECK_OK(dhc_config_set(&config, "join_distance", 0.7, NULL));
    CHECK(config.join_distance >= 0.7 && nextafterf(config.join_distance, 0) < 0.7);
    CHECK_OK(dhc_config_set(&config, "mean_distance", 1e-300, NULL));
    CHECK(config.mean_distance > 0);
}

#define REFUSED(status, words, call)                                                                         \
    do {                                                                                                     \
        dhc_config before = config;                                                                          \
        const char *problem = "";                                                                            \
        CHECK_STATUS(status, call);                                                                          \
        CHECK(strstr(problem, words));                                                                       \
        CHECK_SAME(&config, &before, 1);                                                                     \
    } while (0)

static void a_refusal_says_why_and_changes_nothing(void) {
    dhc_config config = config_for(DHC_METHOD_ADAPTIVE);
    const char *unknown[] = {"", "cluster", "Clusters", "struct_size", "reserved"};
    for (size_t i = 0; i < COUNT(unknown); i++) {
        REFUSED(DHC_ERROR_BAD_OPTION, "this name", dhc_config_set(&config, unknown[i], 1, &problem));
    }
    const double not_counts[] = {-1, 2.5, 4294967296.0, NAN, INFINITY}, not_amounts[] = {-1, 1e39, NAN, INFINITY};
    for (size_t i = 0; i < COUNT(not_counts); i++) {
        REFUSED(DHC_ERROR_BAD_OPTION, "whole number", dhc_config_set(&config, "clusters", not_counts[i], &problem));
    }
    for (size_t i = 0; i < COUNT(not_amounts); i++) {
        REFUSED(DHC_ERROR_BAD_OPTION, "from 0", dhc_config_set(&config, "threshold", not_amounts[i], &problem));
        REFUSED(DHC_ERROR_BAD_OPTION, "from 0", dhc_config_set(&config, "join_distance", not_amounts[i], &problem));
    }
    REFUSED(DHC_ERROR_BAD_OPTION, "0 or 1", dhc_config_set(&config, "noise", 2, &problem));
    REFUSED(DHC_ERROR_BAD_METHOD, "paper", dhc_config_set(&config, "method", 2, &problem));
    REFUSED(DHC_ERROR_BAD_METRIC, "cosine", dhc_config_set_choice(&config, "metric", "manhattan", &problem));
    REFUSED(DHC_ERROR_BAD_OPTION, "number", dhc_config_set_choice(&config, "clusters", "3", &problem));
    REFUSED(DHC_ERROR_BAD_OPTION, "pointer", dhc_config_set(&config, "known", 0, &problem));
    REFUSED(DHC_ERROR_BAD_OPTION, "number", dhc_config_set_pointer(&config, "level", NULL, &problem));
    REFUSED(DHC_ERROR_NULL_POINTER, "NULL", dhc_config_set(NULL, "level", 1, &problem));
    REFUSED(DHC_ERROR_NULL_POINTER, "NULL", dhc_config_set(&config, NULL, 1, &problem));
    REFUSED(DHC_ERROR_NULL_POINTER, "NULL", dhc_config_set_choice(&config, "metric", NULL, &problem));
    REFUSED(DHC_ERROR_MISALIGNED, "align", dhc_config_set((void *)((char *)&config + 1), "level", 1, &problem));
    CHECK_STATUS(DHC_ERROR_BAD_OPTION, dhc_config_set(&config, "noise", 2, NULL));

    config.struct_size = 0;
    REFUSED(DHC_ERROR_STRUCT_SIZE, "dhc_config_init", dhc_config_set(&config, "noise", 1, &problem));
    config.struct_size = offsetof(dhc_config, join_distance);
    REFUSED(DHC_ERROR_STRUCT_SIZE, "too short", dhc_config_set(&config, "join_distance", 1, &problem));
    CHECK_OK(dhc_config_set_pointer(&config, "parallel_for_user", NULL, NULL));
}

static void a_fit_follows_it(void) {
    static unsigned char scratch[1 << 20];
    int32_t labels[ROWS], cancelled = 1;
    CHECK(dhc_config_size() == sizeof(dhc_config));
    void *config = allocate(dhc_config_size()), *callback;
    CHECK_OK(dhc_config_init(config, dhc_config_size(), DHC_METHOD_ADAPTIVE));
    CHECK_OK(dhc_config_set(config, "clusters", 2, NULL));
    CHECK(cluster(sample_points(), config, labels).clusters == 2);

    dhc_progress_fn cancel_if_set = dhc_cancel_if_set;
    memcpy(&callback, &cancel_if_set, sizeof callback);
    CHECK_OK(dhc_config_set_pointer(config, "progress", callback, NULL));
    CHECK_OK(dhc_config_set_pointer(config, "progress_user", &cancelled, NULL));
    CHECK_STATUS(DHC_ERROR_CANCELLED,
                 dhc_cluster(sample_points().data, ROWS, DIM, config, scratch, sizeof scratch, labels, NULL));
    free(config);
}

int main(void) {
    every_field_has_its_name();
    choices_have_the_names_of_their_constants();
    a_default_threshold_follows_the_method();
    a_distance_is_rounded_up();
    a_refusal_says_why_and_changes_nothing();
    a_fit_follows_it();
    return 0;
}
