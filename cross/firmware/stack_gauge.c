/* Measures the stack of each library call that the linker's --wrap sends here. */
#include <dhc.h>
#include <stdio.h>

enum { PAINTED_WORDS = 4096 };
static const uint32_t PAINT = 0xC5A3E197;

/* A macro, since a function's own frame would lie in the paint. */
#define RETURN_MEASURED(name, ...)                                                  \
    volatile uint32_t *top, *word;                                                  \
    __asm__ volatile("mov %0, sp" : "=r"(top));                                     \
    for (word = top - PAINTED_WORDS; word < top; word++) *word = PAINT;             \
    extern __typeof__(name) __real_##name;                                          \
    dhc_status status = __real_##name(__VA_ARGS__);                                 \
    for (word = top - PAINTED_WORDS; word < top && *word == PAINT;) word++;         \
    printf("stack %s %u\n", #name, (unsigned)(top - word) * (unsigned)sizeof *top); \
    return status

dhc_status __wrap_dhc_cluster(const float *points, size_t n, size_t dim, const dhc_config *config, void *scratch,
                              size_t scratch_bytes, int32_t *labels, dhc_result *result) {
    RETURN_MEASURED(dhc_cluster, points, n, dim, config, scratch, scratch_bytes, labels, result);
}

dhc_status __wrap_dhc_model_open(const void *bytes, size_t size, dhc_model *model) {
    RETURN_MEASURED(dhc_model_open, bytes, size, model);
}

dhc_status __wrap_dhc_predict(const dhc_model *model, const dhc_points *points, uint32_t far_points,
                              int32_t *labels, dhc_result *result) {
    RETURN_MEASURED(dhc_predict, model, points, far_points, labels, result);
}

dhc_status __wrap_dhc_cluster_small(const float *points, size_t n, size_t dim, float join, float split, size_t least,
                                    void *scratch, size_t scratch_bytes, int32_t *labels, dhc_result *result) {
    RETURN_MEASURED(dhc_cluster_small, points, n, dim, join, split, least, scratch, scratch_bytes, labels, result);
}
