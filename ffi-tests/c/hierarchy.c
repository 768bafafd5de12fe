/* Fitting once, then cutting and inspecting the model. */
#include <math.h>

#include "support.h"

static void a_fit_describes_itself_and_outlives_its_points(dhc_config config) {
    float *values = allocate(ROWS * DIM * sizeof *values);
    make_groups(values, ROWS, DIM, 1);
    fitted run = fit(points_of(values, ROWS, DIM), &config);
    memset(values, 0xff, ROWS * DIM * sizeof *values);
    free(values);

    dhc_model *model = &run.model;
    CHECK(model->n == ROWS && model->dim == DIM && model->method == config.method);
    CHECK(model->clusters == GROUPS && run.result.clusters == GROUPS);
    CHECK(model->subclusters == run.result.subclusters && model->metric == DHC_METRIC_EUCLIDEAN);
    CHECK(model->contents == DHC_CONTENTS_EVERYTHING && model->writable == 1);
    CHECK_OK(dhc_model_cut(model, &config, NULL));
    CHECK_OK(dhc_model_labels(model, run.labels, ROWS));
    CHECK(are_the_groups(run.labels, ROWS));
    release(run);
}

/* Returns the number of clusters. */
static size_t check_cut_against_a_fresh_run(dhc_model *model, const dhc_config *config) {
    int32_t again[ROWS], fresh[ROWS];
    dhc_result result = DHC_STRUCT_INIT(dhc_result);
    CHECK_OK(dhc_model_cut(model, config, &result));
    CHECK_OK(dhc_model_labels(model, again, ROWS));
    CHECK(cluster(sample_points(), config, fresh).subclusters == model->subclusters);
    CHECK_SAME(again, fresh, ROWS);
    CHECK(result.clusters == model->clusters);
    return result.clusters;
}

static void another_cut_equals_a_fresh_run(dhc_config config) {
    config.subclusters = 12;
    fitted run = fit(sample_points(), &config);
    for (config.clusters = 6; config.clusters > 0; config.clusters--) {
        CHECK(check_cut_against_a_fresh_run(&run.model, &config) == config.clusters);
    }

    size_t previous = GROUPS;
    for (config.threshold = 0.01f; config.threshold < 1e12f; config.threshold *= 8) {
        size_t clusters = check_cut_against_a_fresh_run(&run.model, &config);
        CHECK(clusters >= previous);
        previous = clusters;
    }
    CHECK(previous > GROUPS);

    /* No group can be split into two parts of this size. */
    config.min_cluster_size = ROWS / GROUPS / 2 + 1;
    CHECK_OK(dhc_model_cut(&run.model, &config, NULL));
    CHECK(run.model.clusters == GROUPS);
    release(run);
}

static void a_null_config_gives_the_default_cut_of_the_method(dhc_config config) {
    CHECK_OK(dhc_config_init(&config, sizeof config, config.method));
    fitted expected = fit(sample_points(), &config), run = fit(sample_points(), &config);
    config.clusters = 1;
    CHECK_OK(dhc_model_cut(&run.model, &config, NULL));
    CHECK(!are_identical(&run.model, &expected.model));
    CHECK_OK(dhc_model_cut(&run.model, NULL, NULL));
    CHECK(are_identical(&run.model, &expected.model));

    /* So does the default config, whichever method the model has. */
    dhc_config defaults = config_for(DHC_METHOD_ADAPTIVE);
    CHECK_OK(dhc_model_cut(&run.model, &defaults, NULL));
    CHECK(are_identical(&run.model, &expected.model));
    release(run);
    release(expected);
}

static void merges_form_a_tree_over_the_subclusters(dhc_config config) {
    config.subclusters = 12;
    fitted run = fit(sample_points(), &config);
    size_t leaves = run.model.subclusters, cuts = 0;
    int32_t subcluster_of[ROWS], label_of[ROWS];
    /* By node number. A node that has been merged has size 0. */
    float sizes[2 * ROWS] = {0};

    CHECK_OK(dhc_model_subclusters(&run.model, subcluster_of, ROWS));
    for (size_t row = 0; row < ROWS; row++) {
        int32_t leaf = subcluster_of[row];
        CHECK(leaf >= 0 && (size_t)leaf < leaves);
        CHECK(sizes[leaf] == 0 || label_of[leaf] == run.labels[row]);
        label_of[leaf] = run.labels[row];
        sizes[leaf]++;
    }

    for (size_t index = 0; index + 1 < leaves; index++) {
        dhc_merge merge = merge_at(&run.model, index);
        for (int side = 0; side < 2; side++) {
            CHECK(merge.children[side] < leaves + index && merge.anchors[side] < leaves);
            CHECK(merge.sizes[side] > 0 && merge.sizes[side] == sizes[merge.children[side]]);
            sizes[merge.children[side]] = 0;
            sizes[leaves + index] += merge.sizes[side];
        }
        CHECK(merge.is_cut == (label_of[merge.anchors[0]] != label_of[merge.anchors[1]]));
        cuts += merge.is_cut;
        if (merge.is_cut) {
            CHECK(merge.score == 0 && merge.similarity == 0 && merge.lc == 0 && merge.ls == 0 && merge.ds == 0);
        } else {
            CHECK(merge.score > 0 && merge.similarity > 0 && merge.lc > 0 && merge.ls > 0 && merge.ds > 0);
        }
        if (config.method == DHC_METHOD_PAPER) CHECK(fabsf(merge.score - merge.similarity) < 1e-5f);
    }
    CHECK(cuts == GROUPS - 1 && sizes[2 * leaves - 2] == ROWS);
    release(run);
}

int main(void) {
    with_each_method(a_fit_describes_itself_and_outlives_its_points);
    with_each_method(another_cut_equals_a_fresh_run);
    with_each_method(a_null_config_gives_the_default_cut_of_the_method);
    with_each_method(merges_form_a_tree_over_the_subclusters);
    return 0;
}
