/* Clusters a sample of several shapes with the default settings, and draws the result.
 * Usage: demo [picture.svg] */
#include <dhc.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define PI 3.14159265358979323846

enum { DIM = 2, WIDTH = 900, HEIGHT = 600, SHAPES = 7, PER_SHAPE = 400, N = SHAPES * PER_SHAPE };

static float points[N * DIM];
static int32_t shape_of[N], labels[N];

/* Between 0 and 1. Unlike rand(), it gives every platform the same sample. */
static double uniform(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return ((double)(state >> 32) + 0.5) / 4294967296.0;
}

static double normal(void) {
    double radius = sqrt(-2 * log(uniform()));
    return radius * cos(2 * PI * uniform());
}

/* Each shape is a blurred arc, whose radius may grow along it. Lengths are in pixels, angles in turns. */
static const struct {
    const char *name;
    double x, y, radius, growth, from, turns, blur;
} shapes[SHAPES] = {
    {"ring", 170, 170, 120, 0, 0, 1, 5},
    {"core of the ring", 170, 170, 0, 0, 0, 0, 16},
    {"upper moon", 530, 160, 110, 0, 0.5, 0.5, 6},
    {"lower moon", 640, 130, 110, 0, 0, 0.5, 6},
    {"spiral", 170, 460, 25, 95, 0, 1.5, 3},
    {"wide blob", 500, 440, 0, 0, 0, 0, 38},
    {"bar", -200, 430, 980, 0, -0.02, 0.04, 8},
};

static void make_sample(void) {
    for (int i = 0; i < N; i++) {
        int s = shape_of[i] = i / PER_SHAPE;
        double along = (i % PER_SHAPE + uniform()) / PER_SHAPE;
        double radius = shapes[s].radius + shapes[s].growth * along;
        double angle = 2 * PI * (shapes[s].from + shapes[s].turns * along);
        points[i * DIM] = (float)(shapes[s].x + radius * cos(angle) + shapes[s].blur * normal());
        points[i * DIM + 1] = (float)(shapes[s].y + radius * sin(angle) + shapes[s].blur * normal());
    }
}

static void require(dhc_status status) {
    if (status != DHC_OK) {
        fprintf(stderr, "demo: %s\n", dhc_status_message(status));
        exit(EXIT_FAILURE);
    }
}

static void print_clusters(size_t clusters) {
    printf("\ncluster  points  mostly from\n");
    for (int32_t label = 0; label < (int32_t)clusters; label++) {
        int counts[SHAPES] = {0}, size = 0, main_shape = 0;
        for (int i = 0; i < N; i++) {
            if (labels[i] != label) continue;
            size++;
            if (++counts[shape_of[i]] > counts[main_shape]) main_shape = shape_of[i];
        }
        printf("%7d  %6d  %s\n", (int)label, size, shapes[main_shape].name);
    }
}

/* Returns 0 on failure. */
static int write_svg(const char *path) {
    static const char *const colours[] = {"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9",
                                          "#5d3a9b", "#999933", "#882255", "#555555", "#44aa99", "#ddcc77"};
    FILE *svg = fopen(path, "w");
    if (!svg) return 0;
    fprintf(svg, "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d'>\n", WIDTH, HEIGHT);
    fprintf(svg, "<rect width='100%%' height='100%%' fill='white'/>\n");
    for (int i = 0; i < N; i++) {
        fprintf(svg, "<circle cx='%.1f' cy='%.1f' r='2.2' fill='%s'/>\n", points[i * DIM], points[i * DIM + 1],
                colours[(size_t)labels[i] % (sizeof colours / sizeof *colours)]);
    }
    fprintf(svg, "</svg>\n");
    int was_written = !ferror(svg);
    return fclose(svg) == 0 && was_written;
}

int main(int argc, char **argv) {
    const char *path = argc > 1 ? argv[1] : "demo.svg";
    make_sample();

    size_t cluster_bytes, score_bytes;
    require(dhc_scratch_size(N, DIM, NULL, &cluster_bytes));
    require(dhc_score_scratch_size(N, &score_bytes));
    size_t bytes = cluster_bytes > score_bytes ? cluster_bytes : score_bytes;
    void *scratch = malloc(bytes);
    require(scratch ? DHC_OK : DHC_ERROR_OUT_OF_MEMORY);

    dhc_result result = DHC_STRUCT_INIT(dhc_result);
    dhc_scores scores = DHC_STRUCT_INIT(dhc_scores);
    require(dhc_cluster(points, N, DIM, NULL, scratch, bytes, labels, &result));
    require(dhc_score(shape_of, labels, N, scratch, bytes, &scores));
    free(scratch);

    printf("dhc %s found %zu clusters in %d points from %d shapes, using %zu KiB of scratch.\n", dhc_version(),
           result.clusters, N, SHAPES, (cluster_bytes + 1023) / 1024);
    print_clusters(result.clusters);
    printf("\nAgreement with the shapes: ARI %.3f, NMI %.3f\n", scores.ari, scores.nmi);
    if (!write_svg(path)) {
        perror(path);
        return EXIT_FAILURE;
    }
    printf("Wrote %s\n", path);
    return EXIT_SUCCESS;
}
