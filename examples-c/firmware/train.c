/* Runs on the build machine: fits a model and prints it as a C array for the firmware's flash. */
#include <dhc.h>
#include <stdio.h>
#include <stdlib.h>

#include "sensor.h"

static float samples[SAMPLES * DIM];
static unsigned char scratch[DHC_SCRATCH_BOUND(SAMPLES, DIM)], exported[sizeof scratch];

static void require(dhc_status status) {
    if (status != DHC_OK) {
        fprintf(stderr, "%s\n", dhc_status_message(status));
        exit(1);
    }
}

int main(void) {
    sensor_read(1, samples, SAMPLES);
    dhc_points points = {.struct_size = sizeof points, .data = samples, .n = SAMPLES, .dim = DIM};
    dhc_model model = DHC_STRUCT_INIT(dhc_model);
    size_t size;
    require(dhc_fit(&points, NULL, scratch, sizeof scratch, &model, NULL));
    require(dhc_model_export_size(&model, DHC_CONTENTS_PREDICTION, &size));
    require(dhc_model_export(&model, DHC_CONTENTS_PREDICTION, exported, sizeof exported));

    printf("static const unsigned char trained_model[] = {");
    for (size_t i = 0; i < size; i++) {
        printf("%s%u,", i % 24 ? "" : "\n", exported[i]);
    }
    printf("\n};\n");
    return 0;
}
