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

static void a_hidden_group_comes_back_with_a_memory(void) {
    static unsigned char room[DHC_TRACK_MEMORY_BOUND(GROUPS, DIM)], scratch[DHC_TRACK_MEMORY_SCRATCH_BOUND(ROWS, GROUPS, DIM)];
    int64_t ids[GROUPS];
    dhc_tracks tracks = {sizeof tracks, ids, GROUPS, 0, 0};
    dhc_track_memory memory = {sizeof memory, room, sizeof room, 0, DHC_DEFAULT_PATIENCE};
    const dhc_points all = sample_points(), none = points_of(NULL, 0, DIM);
    fitted seen = fit(all, NULL), hidden = fit(none, NULL);
    CHECK_OK(dhc_track_with_memory(NULL, &seen.model, NULL, 0, NULL, 0, &tracks, &memory));
    CHECK_OK(dhc_track_with_memory(&seen.model, &hidden.model, &none, 0, scratch, sizeof scratch, &tracks, &memory));
    CHECK(tracks.clusters == 0 && memory.used == sizeof room);
    CHECK_OK(dhc_track_with_memory(&hidden.model, &seen.model, &all, 0, scratch, sizeof scratch, &tracks, &memory));
    CHECK(tracks.clusters == GROUPS && ids[0] == 0 && ids[2] == 2 && tracks.next_id == GROUPS);
    CHECK_OK(dhc_track_with_memory(NULL, &seen.model, NULL, 0, NULL, 0, &tracks, &memory));
    CHECK(ids[0] == GROUPS && memory.used == 0);
    release(seen);
    release(hidden);
}

static void the_bound_holds(void) {
    for (size_t n = 0; n < 100000; n += 1 + n / 3) {
        for (size_t clusters = 0; clusters <= n; clusters += 1 + clusters) {
            size_t bytes;
            CHECK_OK(dhc_track_scratch_size(n, clusters, &bytes));
            CHECK(bytes <= DHC_TRACK_SCRATCH_BOUND(n, clusters));
            for (size_t dim = 1; dim < 600; dim *= 3) {
                CHECK_OK(dhc_track_memory_size(clusters, dim, &bytes));
                CHECK(bytes <= DHC_TRACK_MEMORY_BOUND(clusters, dim));
                CHECK_OK(dhc_track_memory_scratch_size(n, clusters, dim, &bytes));
                CHECK(bytes <= DHC_TRACK_MEMORY_SCRATCH_BOUND(n, clusters, dim));
            }
        }
    }
}

int main(void) {
    ids_follow_the_groups_and_are_never_given_twice();
    a_hidden_group_comes_back_with_a_memory();
    the_bound_holds();
    return 0;
}
