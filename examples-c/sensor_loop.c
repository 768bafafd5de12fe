/* Frames of points in, boxes with lasting ids out, in static memory. */
#include <dhc.h>
#include <stdio.h>

enum { MAX_POINTS = 512, DIM = 3, MAX_OBJECTS = 32, FRAMES = 6 };

/* In metres, as a sensor gives it. The intensity is not clustered on. */
typedef struct {
    float x, y, z, intensity;
} echo;

static echo frame[MAX_POINTS];

/* Distances that differ take up to 4 times the bound. dhc_scratch_size() gives the exact size. */
static unsigned char scratch[4 * DHC_SCRATCH_BOUND(MAX_POINTS, DIM)];
static unsigned char track_scratch[DHC_TRACK_SCRATCH_BOUND(MAX_POINTS, MAX_OBJECTS)];

/* What lasts from one frame to the next: its model, and the ids of that model's clusters. */
static unsigned char previous_bytes[64 * MAX_POINTS];
static dhc_model previous = DHC_STRUCT_INIT(dhc_model);
static int64_t ids[MAX_OBJECTS];
static dhc_tracks tracks = {.struct_size = sizeof tracks, .ids = ids, .capacity = MAX_OBJECTS};

static double sizes[MAX_OBJECTS], centroids[MAX_OBJECTS * DIM], boxes[MAX_OBJECTS * 2 * DIM];
static size_t exemplars[MAX_OBJECTS];

/* Adds an upright face with an echo every 20 cm. */
static size_t add_object(size_t n, float x, float y, int columns, int rows) {
    for (int i = 0; i < columns * rows; i++) {
        frame[n++] = (echo){x + 0.2f * (float)(i % columns), y, 0.2f * (float)(i / columns), 1};
    }
    return n;
}

/* Stands for the driver: a walker leaves, a car drives past, and a cyclist comes. */
static size_t read_frame(int time) {
    size_t n = 0;
    if (time < 3) n = add_object(n, 2, 3 + 0.1f * (float)time, 3, 9);
    if (time >= 4) n = add_object(n, -9 + 0.5f * (float)time, -4, 9, 9);
    return add_object(n, 1.5f * (float)time, 8, 21, 8);
}

#define TRY(call)                                                                                            \
    do {                                                                                                     \
        dhc_status tried = (call);                                                                           \
        if (tried != DHC_OK) return tried;                                                                   \
    } while (0)

/* A frame that fails changes nothing that lasts, so the next one carries on from the last good one. */
static dhc_status process(size_t n, const dhc_config *config) {
    dhc_points points = {.struct_size = sizeof points, .data = frame, .n = n, .dim = DIM, .stride = sizeof(echo)};
    dhc_model model = DHC_STRUCT_INIT(dhc_model);
    TRY(dhc_fit(&points, config, scratch, sizeof scratch, &model, NULL));
    TRY(dhc_model_summarize(&model, &points, MAX_OBJECTS, sizes, exemplars, centroids, boxes));

    size_t size;
    TRY(dhc_model_export_size(&model, DHC_CONTENTS_PREDICTION, &size));
    if (size > sizeof previous_bytes) return DHC_ERROR_BUFFER_LENGTH;

    const float max_move = 2; /* metres in a frame */
    TRY(dhc_track(previous.bytes ? &previous : NULL, &model, &points, max_move, track_scratch,
                  sizeof track_scratch, &tracks));

    /* The next fit overwrites the scratch, so the model is copied out of it. */
    TRY(dhc_model_export(&model, DHC_CONTENTS_PREDICTION, previous_bytes, size));
    return dhc_model_open(previous_bytes, size, &previous);
}

int main(void) {
    dhc_config config;
    dhc_config_init(&config, sizeof config, DHC_METHOD_ADAPTIVE);
    config.join_distance = 0.3f;  /* Echoes 30 cm apart are one object, */
    config.split_distance = 1.0f; /* and no object has a gap of a metre. */
    config.skip_invalid_rows = 1; /* A beam that does not return gives NaN. */

    for (int time = 0; time < FRAMES; time++) {
        dhc_status status = process(read_frame(time), &config);
        if (status != DHC_OK) {
            fprintf(stderr, "frame %d: %s\n", time, dhc_status_message(status));
            continue;
        }
        for (size_t i = 0; i < tracks.clusters; i++) {
            const double *low = &boxes[i * 2 * DIM], *high = low + DIM;
            printf("frame %d: object %ld, %.0f echoes, from (%.1f, %.1f, %.1f) to (%.1f, %.1f, %.1f)\n", time,
                   (long)ids[i], sizes[i], low[0], low[1], low[2], high[0], high[1], high[2]);
        }
    }
    return 0;
}
