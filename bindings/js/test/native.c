/* Native code for the package to agree with.
 *
 *     native fit|stream FOLDER f32|f64 N DIM [NAME=VALUE]...
 *
 * It reads FOLDER/rows and, where they exist, weights, known_labels, must_link and cannot_link, all raw arrays. It
 * writes its answers there in the same way, and prints the seconds that the fit took. The settings after a "cut"
 * are those of a second cut.
 */
#define _POSIX_C_SOURCE 200809L
#include <time.h>
#include <unistd.h>

#include "../../../ffi-tests/c/check.h"

enum { QUESTIONS = 5, CAPACITY = 256, HALF_LIFE = 5000 };

static void *load(const char *name, size_t *bytes) {
    FILE *file = fopen(name, "rb");
    *bytes = 0;
    if (!file) return NULL;
    CHECK(fseek(file, 0, SEEK_END) == 0);
    *bytes = (size_t)ftell(file);
    rewind(file);
    void *data = allocate(*bytes);
    CHECK(fread(data, 1, *bytes, file) == *bytes && fclose(file) == 0);
    return data;
}

static void save(const char *name, const void *data, size_t bytes) {
    FILE *file = fopen(name, "wb");
    CHECK(file && fwrite(data, 1, bytes, file) == bytes && fclose(file) == 0);
}

static size_t *load_pairs(const char *name, size_t *count) {
    const uint32_t *narrow = load(name, count);
    *count /= 2 * sizeof *narrow;
    size_t *rows = allocate(2 * *count * sizeof *rows);
    for (size_t i = 0; i < 2 * *count; i++) rows[i] = narrow[i];
    return rows;
}

static void save_rows(const char *name, const size_t *rows, size_t count) {
    uint32_t *narrow = allocate(count * sizeof *narrow);
    for (size_t i = 0; i < count; i++) narrow[i] = (uint32_t)rows[i];
    save(name, narrow, count * sizeof *narrow);
}

/* Returns the arguments after "cut", or NULL. */
static char **configure(dhc_config *config, char **arguments) {
    for (; *arguments; arguments++) {
        if (strcmp(*arguments, "cut") == 0) return arguments + 1;
        char *name = strtok(*arguments, "="), *value = strtok(NULL, ""), *end;
        double number = strtod(value, &end);
        CHECK_OK(*end ? dhc_config_set_choice(config, name, value, NULL) : dhc_config_set(config, name, number, NULL));
    }
    return NULL;
}

static void save_export(const char *name, const dhc_model *model, uint32_t contents) {
    size_t bytes;
    CHECK_OK(dhc_model_export_size(model, contents, &bytes));
    void *exported = allocate(bytes);
    CHECK_OK(dhc_model_export(model, contents, exported, bytes));
    save(name, exported, bytes);
}

static void save_answers(const dhc_model *model, const dhc_points *points) {
    size_t n = model->n, clusters = model->clusters, bytes, count, pairs[2 * QUESTIONS];
    void *by_row = allocate(4 * n), *strengths = allocate(4 * n);
    save_export("model", model, DHC_CONTENTS_EVERYTHING);
    save_export("small_model", model, DHC_CONTENTS_PREDICTION);
#define SAVE_BY_ROW(name) CHECK_OK(dhc_model_##name(model, by_row, n)), save(#name, by_row, 4 * n)
    SAVE_BY_ROW(labels), SAVE_BY_ROW(subclusters), SAVE_BY_ROW(strengths), SAVE_BY_ROW(outlier_scores);
    CHECK_OK(dhc_predict_strengths(model, points, DHC_FAR_NOISE, by_row, strengths, NULL));
    save("predicted", by_row, 4 * n);
    save("predicted_strengths", strengths, 4 * n);
    CHECK_OK(dhc_model_known_labels(model, by_row, clusters));
    save("labels_of_clusters", by_row, 4 * clusters);

    dhc_level levels[DHC_MAX_LEVELS];
    CHECK_OK(dhc_model_levels(model, levels, COUNT(levels), &count));
    save("levels", levels, count * sizeof *levels);
    CHECK_OK(dhc_question_scratch_size(model->subclusters, &bytes));
    CHECK_OK(dhc_model_questions(model, allocate(bytes), bytes, pairs, QUESTIONS, &count));
    save_rows("questions", pairs, 2 * count);

    float suggestion[2];
    CHECK_OK(dhc_suggestion_scratch_size(model, NULL, &bytes));
    CHECK_OK(dhc_model_suggest_mean_distance(model, NULL, allocate(bytes), bytes, suggestion, suggestion + 1));
    save("suggestion", suggestion, sizeof suggestion);

    /* The sizes, then the centroids, then the boxes. */
    bytes = clusters * (1 + 3 * points->dim) * sizeof(double);
    double *table = allocate(bytes), *centroids = table + clusters;
    size_t *exemplars = allocate(clusters * sizeof *exemplars);
    CHECK_OK(dhc_model_summarize(model, points, clusters, table, exemplars, centroids, centroids + clusters * points->dim));
    save("table", table, bytes);
    save_rows("exemplars", exemplars, clusters);
}

static double now(void) {
    struct timespec time;
    CHECK(clock_gettime(CLOCK_MONOTONIC, &time) == 0);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void fit(const dhc_points *points, dhc_config config, char **cut) {
    size_t bytes;
    dhc_known known = DHC_STRUCT_INIT(dhc_known);
    known.labels = load("known_labels", &bytes);
    known.must_link = load_pairs("must_link", &known.must_link_count);
    known.cannot_link = load_pairs("cannot_link", &known.cannot_link_count);
    if (known.labels || known.must_link_count || known.cannot_link_count) config.known = &known;

    dhc_model model = DHC_STRUCT_INIT(dhc_model);
    double start = now();
    CHECK_OK(dhc_scratch_size(points->n, points->dim, &config, &bytes));
    CHECK_OK(dhc_fit(points, &config, allocate(bytes), bytes, &model, NULL));
    printf("%f\n", now() - start);
    if (cut) {
        configure(&config, cut);
        CHECK_OK(dhc_model_cut(&model, &config, NULL));
    }
    save_answers(&model, points);
}

static void stream(const dhc_points *points, dhc_config config) {
    size_t bytes;
    dhc_stream stream = DHC_STRUCT_INIT(dhc_stream);
    dhc_model model = DHC_STRUCT_INIT(dhc_model);
    CHECK_OK(dhc_stream_size(CAPACITY, points->dim, &config, &bytes));
    CHECK_OK(dhc_stream_init(CAPACITY, points->dim, HALF_LIFE, &config, allocate(bytes), bytes, &stream));
    CHECK_OK(dhc_stream_add(&stream, points, NULL));
    CHECK_OK(dhc_scratch_size(CAPACITY, points->dim, &config, &bytes));
    CHECK_OK(dhc_stream_fit(&stream, &config, 0, allocate(bytes), bytes, &model, NULL));
    void *saved = allocate(stream.saved_size);
    CHECK_OK(dhc_stream_save(&stream, saved, stream.saved_size));
    save("stream", saved, stream.saved_size);
}

int main(int count, char **arguments) {
    CHECK(count >= 6 && chdir(arguments[2]) == 0);
    size_t bytes;
    dhc_points points = DHC_STRUCT_INIT(dhc_points);
    points.data = load("rows", &bytes);
    points.weights = load("weights", &bytes);
    points.element = strcmp(arguments[3], "f64") == 0 ? DHC_ELEMENT_F64 : DHC_ELEMENT_F32;
    points.n = strtoul(arguments[4], NULL, 10);
    points.dim = strtoul(arguments[5], NULL, 10);
    dhc_config config;
    CHECK_OK(dhc_config_init(&config, sizeof config, DHC_METHOD_ADAPTIVE));
    char **cut = configure(&config, arguments + 6);
    if (strcmp(arguments[1], "stream") == 0) stream(&points, config);
    else fit(&points, config, cut);
    return 0;
}
