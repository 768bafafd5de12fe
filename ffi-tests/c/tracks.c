/* Ids that last from one fit to the next. */
#include "support.h"

/* Fits the groups from `first_row` on, with the last group moved by `jump`, and checks their ids. */
static fitted follow(const fitted *previous, size_t first_row, float jump, float max_move, dhc_tracks *tracks,
                     int64_t a, int64_t b, int64_t c) {
    float values[ROWS * DIM];
    make_groups(values, ROWS, DIM, 2 + first_row);
    for (size_t row = GROUPS - 1; row < ROWS; row += GROUPS) values[row * DIM] += jump;
    dhc_points points = points_of(values + first_row * DIM, ROWS - first_row, DIM);
    fitted run = fit(points, NULL);

    size_t bytes;
    CHECK_OK(dhc_track_scratch_size(points.n, GROUPS, &bytes));
    void *scratch = allocate(bytes);
    CHECK_OK(dhc_track(&previous->model, &run.model, &points, max_move, scratch, bytes, tracks));
    CHECK(tracks->clusters == GROUPS && tracks->ids[0] == a && tracks->ids[1] == b && tracks->ids[2] == c);
    free(scratch);
    release(*previous);
    return run;
}

static void ids_follow_the_groups_and_are_never_given_twice(void) {
    dhc_tracks tracks = DHC_STRUCT_INIT(dhc_tracks);
    tracks.ids = allocate(GROUPS * sizeof *tracks.ids);
    tracks.capacity = GROUPS;
    fitted run = fit(sample_points(), NULL);
    CHECK_OK(dhc_track(NULL, &run.model, NULL, 0, NULL, 0, &tracks));

    run = follow(&run, 1, 0.3f, 0, &tracks, 1, 2, 0);
    run = follow(&run, 2, 8, 0, &tracks, 3, 0, 1);
    run = follow(&run, 0, 16, 10, &tracks, 0, 1, 3);
    run = follow(&run, 0, 0, 10, &tracks, 0, 1, 4);

    /* After a break, the counter goes on. */
    CHECK_OK(dhc_track(NULL, &run.model, NULL, 0, NULL, 0, &tracks));
    CHECK(tracks.ids[0] == 5 && tracks.next_id == 8);
    free(tracks.ids);
    release(run);
}

static void the_bound_holds(void) {
    for (size_t n = 0; n < 100000; n += 1 + n / 3) {
        for (size_t clusters = 0; clusters <= n; clusters += 1 + clusters) {
            size_t bytes;
            CHECK_OK(dhc_track_scratch_size(n, clusters, &bytes));
            CHECK(bytes <= DHC_TRACK_SCRATCH_BOUND(n, clusters));
        }
    }
}

int main(void) {
    ids_follow_the_groups_and_are_never_given_twice();
    the_bound_holds();
    return 0;
}
