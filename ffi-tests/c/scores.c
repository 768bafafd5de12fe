/* Comparing two labellings. */
#include <math.h>

#include "check.h"

static dhc_scores score(const int32_t *truth, const int32_t *found, size_t n) {
    size_t bytes;
    CHECK_OK(dhc_score_scratch_size(n, &bytes));
    unsigned char *block = allocate(1 + bytes);
    dhc_scores scores = DHC_STRUCT_INIT(dhc_scores);
    CHECK_OK(dhc_score(truth, found, n, block + 1, bytes, &scores));
    free(block);
    return scores;
}

static int is_near(double a, double b) { return fabs(a - b) < 1e-12; }

int main(void) {
    static const int32_t truth[] = {0, 0, 0, 1, 1, 1};

    static const int32_t renamed[] = {INT32_MAX, INT32_MAX, INT32_MAX, -1, -1, -1};
    dhc_scores same = score(truth, renamed, COUNT(truth));
    CHECK(is_near(same.nmi, 1) && is_near(same.ari, 1) && is_near(same.fmi, 1) && is_near(same.purity, 1));

    /* Of 15 pairs, 6 are together in the truth, 3 in the thirds and 2 in both. */
    static const int32_t thirds[] = {0, 0, 1, 1, 2, 2};
    dhc_scores partial = score(truth, thirds, COUNT(truth));
    double by_chance = 6.0 * 3 / 15;
    CHECK(is_near(partial.ari, (2 - by_chance) / ((6 + 3) / 2.0 - by_chance)));
    CHECK(is_near(partial.fmi, 2 / sqrt(6 * 3)));
    CHECK(is_near(partial.nmi, 2.0 / 3 * log(2) / ((log(2) + log(3)) / 2)));
    CHECK(is_near(partial.purity, 5.0 / 6));
    CHECK(is_near(score(thirds, truth, COUNT(truth)).purity, 4.0 / 6));

    CHECK(is_near(score(NULL, NULL, 0).ari, 1));
    return 0;
}
