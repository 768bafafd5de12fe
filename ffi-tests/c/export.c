/* Exporting a model and using it in place. */
#define _DEFAULT_SOURCE
#include <sys/mman.h>

#include "support.h"

static unsigned char *export_sample(dhc_config config, uint32_t contents, size_t *size) {
    fitted run = fit(sample_points(), &config);
    unsigned char *bytes = export_model(&run.model, contents, size);
    release(run);
    return bytes;
}

static void predicts_from_read_only_memory_at_any_alignment(dhc_config config) {
    size_t size;
    unsigned char *bytes = export_sample(config, DHC_CONTENTS_PREDICTION, &size);
    for (size_t offset = 0; offset < 8; offset++) {
        unsigned char *flash = mmap(NULL, offset + size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
        CHECK(flash != MAP_FAILED);
        memcpy(flash + offset, bytes, size);
        CHECK(mprotect(flash, offset + size, PROT_READ) == 0);

        dhc_model model = DHC_STRUCT_INIT(dhc_model);
        CHECK_OK(dhc_model_open(flash + offset, size, &model));
        CHECK(model.bytes == flash + offset && model.size == size && !model.writable);
        CHECK(model.contents == DHC_CONTENTS_PREDICTION && model.clusters == GROUPS && model.dim == DIM);
        dhc_points points = sample_points();
        int32_t labels[ROWS];
        CHECK_OK(dhc_predict(&model, &points, DHC_FAR_NOISE, labels, NULL));
        CHECK(are_the_groups(labels, ROWS));
        const float near_and_far[2 * DIM] = {((const float *)points.data)[0], ((const float *)points.data)[1], 1e6f, 0};
        float strengths[2];
        points = points_of(near_and_far, 2, DIM);
        CHECK_OK(dhc_predict_strengths(&model, &points, DHC_FAR_NEAREST, labels, strengths, NULL));
        CHECK(labels[1] != DHC_NOISE && strengths[0] > 0.25f && strengths[1] < 0.25f);
        munmap(flash, offset + size);
    }
    free(bytes);
}

static void a_whole_export_is_cut_like_the_original(dhc_config config) {
    fitted run = fit(sample_points(), &config);
    size_t size, smaller;
    unsigned char *bytes = export_model(&run.model, DHC_CONTENTS_EVERYTHING, &size);
    CHECK_OK(dhc_model_export_size(&run.model, DHC_CONTENTS_PREDICTION, &smaller));
    CHECK(smaller < size);

    dhc_model copy = DHC_STRUCT_INIT(dhc_model), reopened = DHC_STRUCT_INIT(dhc_model);
    CHECK_OK(dhc_model_open_writable(bytes, size, &copy));
    config.clusters = 2;
    CHECK_OK(dhc_model_cut(&copy, &config, NULL));
    CHECK_OK(dhc_model_cut(&run.model, &config, NULL));
    CHECK_OK(dhc_model_open(bytes, size, &reopened));
    CHECK(reopened.clusters == 2 && are_identical(&reopened, &run.model));
    free(bytes);
    release(run);
}

static void check_refused(const unsigned char *bytes, size_t size) {
    dhc_model model = DHC_STRUCT_INIT(dhc_model);
    dhc_status status = dhc_model_open(bytes, size, &model);
    CHECK(status == DHC_ERROR_BAD_MODEL || status == DHC_ERROR_MODEL_VERSION);
    CHECK(model.bytes == NULL);
}

static void damaged_bytes_are_refused(uint32_t contents) {
    size_t size;
    unsigned char *bytes = export_sample(config_for(DHC_METHOD_ADAPTIVE), contents, &size);
    for (size_t length = 0; length <= size + 8; length++) {
        if (length == size) continue;
        unsigned char *resized = allocate(length);
        for (size_t i = 0; i < length; i++) resized[i] = i < size ? bytes[i] : 0;
        check_refused(resized, length);
        free(resized);
    }
    for (size_t bit = 0; bit < 8 * size; bit++) {
        bytes[bit / 8] ^= 1u << bit % 8;
        check_refused(bytes, size);
        bytes[bit / 8] ^= 1u << bit % 8;
    }
    dhc_model restored = DHC_STRUCT_INIT(dhc_model);
    CHECK_OK(dhc_model_open(bytes, size, &restored));
    free(bytes);
}

int main(void) {
    with_each_method(predicts_from_read_only_memory_at_any_alignment);
    with_each_method(a_whole_export_is_cut_like_the_original);
    damaged_bytes_are_refused(DHC_CONTENTS_PREDICTION);
    damaged_bytes_are_refused(DHC_CONTENTS_EVERYTHING);
    return 0;
}
