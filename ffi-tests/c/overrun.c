/* Wrong on purpose: the library writes one label past the array, which a memory checker must report. */
#include "support.h"

int main(void) {
    int32_t *too_few = allocate((ROWS - 1) * sizeof *too_few);
    cluster(sample_points(), NULL, too_few);
    free(too_few);
    return 0;
}
