/* Scratch of exactly the reported size, dirty and at any alignment. */
#include "support.h"

enum { MARGIN = 64 };

static void any_alignment_and_dirt_give_the_same_model(dhc_config config) {
    /* As floats and indices, these read as zeros, NaNs, huge values and ordinary ones. */
    static const int dirt[] = {0x00, 0xff, 0x7f, 0x80, 0x41};
    dhc_points points = sample_points();
    fitted expected = fit(points, &config);
    size_t bytes = scratch_size_for(points, &config);

    for (size_t offset = 0; offset <= MARGIN; offset++) {
        int byte = dirt[offset % COUNT(dirt)];
        unsigned char *block = allocate(offset + bytes + MARGIN), *scratch = block + offset;
        memset(block, byte, offset + bytes + MARGIN);
        dhc_model model = DHC_STRUCT_INIT(dhc_model);
        CHECK_STATUS(DHC_ERROR_SCRATCH_TOO_SMALL, dhc_fit(&points, &config, scratch, bytes - 1, &model, NULL));
        CHECK_OK(dhc_fit(&points, &config, scratch, bytes, &model, NULL));
        CHECK(are_identical(&model, &expected.model));

        int32_t labels[ROWS];
        CHECK_OK(dhc_cluster(points.data, ROWS, DIM, &config, scratch, bytes, labels, NULL));
        CHECK(are_the_groups(labels, ROWS));
        CHECK(is_filled_with(byte, block, offset) && is_filled_with(byte, scratch + bytes, MARGIN));
        free(block);
    }
    release(expected);
}

static void the_size_never_falls_as_rows_grow(dhc_config config) {
    size_t previous = 0;
    for (size_t n = 0; n < 20000; n += 1 + n / 200) {
        size_t bytes = scratch_size_for(points_of(NULL, n, DIM), &config);
        CHECK(bytes >= previous);
        previous = bytes;
    }
}

int main(void) {
    with_each_method(any_alignment_and_dirt_give_the_same_model);
    with_each_method(the_size_never_falls_as_rows_grow);
    return 0;
}
