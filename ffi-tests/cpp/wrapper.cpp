// dhc.hpp, built with exceptions and without.
#include <dhc.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "../c/check.h"
#include "../c/group_graph.h"
#include "../c/groups.h"

#define CHECK_RESULT(expected, call) CHECK_STATUS(expected, (call).status)

namespace {

using Labels = std::array<std::int32_t, ROWS>;

std::vector<float> sample() {
    std::vector<float> values(std::size_t{ROWS} * DIM);
    make_groups(values.data(), ROWS, DIM, 1);
    return values;
}

dhc::Model fitted() {
    dhc::Model model;
    CHECK(model.fit({sample(), DIM}));
    return model;
}

bool predicts_the_groups(const dhc::Model &model) {
    Labels labels;
    std::vector<float> strengths(ROWS);
    if (!model.predict_strengths({sample(), DIM}, labels, strengths) || !(strengths[0] > 0)) return false;
    return model.predict({sample(), DIM}, labels) && are_the_groups(labels.data(), ROWS);
}

void check_groups(const dhc::Points &points, const dhc::Config &config = dhc::Config()) {
    std::vector<std::int32_t> labels(points.size());
    const dhc::Result result = dhc::cluster(points, labels, config);
    CHECK(result && result.clusters == GROUPS && result.bad_row == DHC_NO_ROW);
    CHECK(labels.size() == ROWS && are_the_groups(labels.data(), ROWS));
}

void takes_floats_doubles_and_structs() {
    const std::vector<float> floats = sample();
    check_groups({floats, DIM});
    dhc::Config paper(DHC_METHOD_PAPER);
    CHECK(paper.threshold == 0.38f);
    paper.clusters = GROUPS;
    check_groups({floats, DIM}, paper);

    double doubles[std::size_t{ROWS} * DIM];
    std::copy(floats.begin(), floats.end(), doubles);
    check_groups({doubles, DIM});

    struct Echo {
        char beam;
        float x, y, intensity;
    };
    std::vector<Echo> echoes;
    CHECK(dhc::cluster({echoes, &Echo::x, DIM}, std::vector<std::int32_t>()));
    for (std::size_t i = 0; i < floats.size(); i += DIM) echoes.push_back({'a', floats[i], floats[i + 1], NAN});
    check_groups({echoes, &Echo::x, DIM});
    CHECK_RESULT(DHC_ERROR_BAD_STRIDE, dhc::Model().fit({echoes, &Echo::y, 3}));
}

void takes_rows_that_are_arrays() {
    const std::vector<float> floats = sample();
    std::vector<std::array<float, DIM>> arrays(ROWS);
    double table[ROWS][DIM];
    struct Fix {
        int time;
        double position[DIM];
    } fixes[ROWS] = {};
    for (std::size_t i = 0; i < floats.size(); i++) {
        fixes[i / DIM].position[i % DIM] = table[i / DIM][i % DIM] = arrays[i / DIM][i % DIM] = floats[i];
    }
    check_groups(arrays);
    check_groups(table);
    check_groups({fixes, &Fix::position, DIM});
    static_assert(!std::is_constructible_v<dhc::Points, std::vector<std::vector<float>>>, "not contiguous");
}

void reports_what_is_wrong() {
    std::vector<float> values = sample();
    const dhc::Points points(values, DIM);
    Labels labels;
    std::int32_t too_few[ROWS - 1];
    dhc::Model model = fitted();
    CHECK_RESULT(DHC_ERROR_BUFFER_LENGTH, dhc::cluster(points, too_few));
    CHECK_RESULT(DHC_ERROR_BUFFER_LENGTH, model.predict(points, too_few));
    CHECK_RESULT(DHC_ERROR_BUFFER_LENGTH, model.predict({std::vector<float>(2 * ROWS + 1), DIM}, labels));
    CHECK_RESULT(DHC_ERROR_BUFFER_LENGTH, model.fit({values, 7}));
    CHECK_RESULT(DHC_ERROR_BAD_MODEL, model.labels(labels));
    CHECK_RESULT(DHC_ERROR_BUFFER_LENGTH, model.fit(points.weighted(values)));
    CHECK_RESULT(DHC_ERROR_ZERO_DIM, model.fit({values, 0}));
    CHECK_RESULT(DHC_ERROR_BAD_METHOD, model.fit(points, dhc::Config(static_cast<dhc_method>(99))));

    values[5 * DIM] = NAN;
    const dhc::Result result = dhc::cluster(points, labels);
    CHECK(!result && result.status == DHC_ERROR_NON_FINITE && result.bad_row == 5);
    CHECK(result.message() == dhc_status_message(DHC_ERROR_NON_FINITE));
}

void running_out_of_memory_is_a_result() {
    if (sizeof(std::size_t) < 8) return; // there, any size that fits might be granted
    dhc::Model model = fitted();
    CHECK_RESULT(DHC_ERROR_OUT_OF_MEMORY, model.reserve(1 << 26, 1 << 26));
    CHECK(model.fit({sample(), DIM}) && predicts_the_groups(model));
}

void a_model_owns_and_reuses_its_scratch() {
    const std::vector<float> values = sample();
    dhc::Model first;
    CHECK(first.reserve(ROWS, DIM) && first.fit({std::vector<float>(8), DIM}));
    const void *scratch = first.view().bytes;
    CHECK(first.fit({values, DIM}) && first.view().bytes == scratch);

    dhc::Model second(std::move(first)), third = fitted();
    third = std::move(second);
    CHECK(third.view().bytes == scratch && predicts_the_groups(third));
    CHECK_RESULT(DHC_ERROR_BAD_MODEL, first.cut(dhc::Config()));
    CHECK(!predicts_the_groups(second) && second.fit({values, DIM}) && predicts_the_groups(second));
    static_assert(!std::is_copy_constructible_v<dhc::Model>);
}

void a_model_can_be_inspected() {
    dhc::Model model;
    CHECK(model.fit(dhc::Points(sample(), DIM).weighted(std::vector<float>(ROWS, 2))));
    const std::size_t leaves = model.view().subclusters;
    dhc_merge root;
    CHECK(model.merge(leaves - 2, root) && root.sizes[0] + root.sizes[1] == 2 * ROWS);

    Labels subclusters, labels;
    std::array<float, ROWS> outlier_scores{};
    CHECK(model.subclusters(subclusters) && model.labels(labels) && model.outlier_scores(outlier_scores));
    CHECK(*std::max_element(subclusters.begin(), subclusters.end()) == static_cast<std::int32_t>(leaves - 1));
    CHECK(*std::min_element(outlier_scores.begin(), outlier_scores.end()) > 0);

    dhc_scores scores;
    CHECK(dhc::score(labels, subclusters, scores) && scores.purity == 1 && scores.ari < 1);
    CHECK_RESULT(DHC_ERROR_BUFFER_LENGTH, dhc::score(labels, std::vector<std::int32_t>(1), scores));
}

void an_export_is_opened_in_place_or_loaded() {
    const dhc::Model original = fitted();
    std::vector<std::byte> bytes(original.export_size(DHC_CONTENTS_EVERYTHING));
    CHECK(original.export_to(DHC_CONTENTS_EVERYTHING, bytes));
    dhc::Config two;
    two.clusters = 2;

    dhc::Model model;
    CHECK(model.export_size(DHC_CONTENTS_PREDICTION) == 0);
    CHECK(model.open(bytes) && model.view().bytes == bytes.data() && predicts_the_groups(model));
    CHECK_RESULT(DHC_ERROR_READ_ONLY, model.cut(two));

    CHECK(model.load(bytes));
    std::fill(bytes.begin(), bytes.end(), std::byte{});
    CHECK_RESULT(DHC_ERROR_BAD_MODEL, model.load(bytes));
    CHECK_RESULT(DHC_ERROR_BAD_MODEL, model.load(std::vector<char>()));
    CHECK(predicts_the_groups(model) && model.cut(two).clusters == 2);
}

void distances_and_a_graph_are_taken() {
    dhc::Config config;
    config.join_distance = config.split_distance = 5;
    check_groups({sample(), DIM}, config);
    config.join_distance = config.split_distance = 45;
    CHECK(dhc::Model().fit({sample(), DIM}, config).clusters == 1);

    std::vector<std::int32_t> indices(ENTRIES);
    std::vector<float> distances(ENTRIES);
    make_graph(indices.data(), distances.data());
    const std::vector<long long> wide(indices.begin(), indices.end());
    dhc::Model model;
    Labels labels;
    for (const dhc::Graph &graph : {dhc::Graph(indices, distances, WIDTH), dhc::Graph(wide, distances, WIDTH)}) {
        CHECK(model.fit_graph(graph) && model.labels(labels) && are_the_groups(labels.data(), ROWS));
    }
    dhc::ClusterTable table;
    CHECK(model.summarize(table) && table.size() == GROUPS && table[2].exemplar % GROUPS == 2);
    CHECK_RESULT(DHC_ERROR_NO_COORDINATES, model.predict({sample(), DIM}, labels));

    // Below 1, the root of a distance is longer, so the same radius joins less.
    const dhc::Graph graph(indices, distances, WIDTH);
    config.join_distance = config.split_distance = 0.3f;
    CHECK(model.fit_graph(graph, config).clusters < model.fit_graph(graph.squared(), config).clusters);
    CHECK_RESULT(DHC_ERROR_ZERO_WEIGHTS, model.fit_graph(graph.weighted(std::vector<float>(ROWS))));
    CHECK_RESULT(DHC_ERROR_BUFFER_LENGTH, model.fit_graph(graph.weighted(distances)));
    CHECK_RESULT(DHC_ERROR_BUFFER_LENGTH, model.fit_graph({indices, sample(), WIDTH}));
    CHECK_RESULT(DHC_ERROR_ZERO_GRAPH_WIDTH, model.fit_graph({indices, distances, 0}));
    indices[5 * WIDTH] = ROWS;
    CHECK(model.fit_graph(graph).bad_row == 5);
}

template <class Index> void unsigned_indices_are_taken() {
    std::vector<std::int32_t> signed_indices(ENTRIES);
    std::vector<float> distances(ENTRIES);
    make_graph(signed_indices.data(), distances.data());
    signed_indices[WIDTH - 1] = -1;
    std::vector<Index> indices(signed_indices.begin(), signed_indices.end());
    dhc::Model model;
    Labels labels;
    CHECK(model.fit_graph({indices, distances, WIDTH}) && model.labels(labels) && are_the_groups(labels.data(), ROWS));

    // Without its top bit, this would be row 3.
    indices[5 * WIDTH + 1] = Index(-1) / 2 + 4;
    const dhc::Result result = model.fit_graph({indices, distances, WIDTH});
    CHECK(result.status == DHC_ERROR_BAD_NEIGHBOR_INDEX && result.bad_row == 5);
}

void levels_are_listed_and_taken() {
    dhc::Model model = fitted();
    dhc::Levels levels;
    CHECK(model.levels(levels) && levels.size() > 1 && levels[0].n_clusters == GROUPS);
    dhc::Config config;
    for (const dhc_level &level : levels) {
        CHECK(model.cut(config).clusters == level.n_clusters);
        config.level++;
    }
    CHECK(model.cut(config).status == DHC_ERROR_BAD_LEVEL);
    CHECK(!dhc::Model().levels(levels) && levels.size() == 0);
}

void clusters_are_summarized() {
    const std::vector<float> values = sample();
    const dhc::Model model = fitted();
    dhc::ClusterTable table;
    std::array<float, ROWS> strengths;
    CHECK(table.size() == 0 && model.summarize({values, DIM}, table) && table.size() == GROUPS);
    CHECK(model.strengths(strengths));
    for (std::size_t label = 0; label < table.size(); label++) {
        const dhc::Cluster cluster = table[label];
        CHECK(cluster.size == ROWS / GROUPS && cluster.exemplar % GROUPS == label && strengths[cluster.exemplar] == 1);
        for (std::size_t column = 0; column < DIM; column++) {
            const double centre = 30.0 * static_cast<double>(label);
            CHECK(std::abs(cluster.centroid[column] - centre) < 0.2);
            CHECK(std::abs(cluster.low[column] - (centre - 0.7)) < 0.3);
            CHECK(std::abs(cluster.high[column] - (centre + 0.7)) < 0.3);
        }
    }
    CHECK_RESULT(DHC_ERROR_DIM_MISMATCH, model.summarize({values, 1}, table));
    CHECK(table.size() == 0);
}

void a_tracker_keeps_ids_while_one_model_is_refitted() {
    std::vector<float> values = sample();
    dhc::Model model;
    dhc::Tracker tracker(3, 100);
    const auto has_ids = [&](std::vector<std::int64_t> expected) {
        return std::vector<std::int64_t>(tracker.begin(), tracker.end()) == expected;
    };
    const auto update = [&] { return model.fit({values, DIM}) && tracker.update(model, {values, DIM}); };
    CHECK(has_ids({}) && update() && has_ids({100, 101, 102}));

    values.erase(values.begin(), values.begin() + DIM);
    for (float &value : values) value += 2;
    CHECK(update() && has_ids({101, 102, 100}) && tracker[2] == 100 && tracker[DHC_NOISE] == DHC_NOISE);

    CHECK_RESULT(DHC_ERROR_BUFFER_LENGTH, tracker.update(model, {sample(), DIM}));
    CHECK_RESULT(DHC_ERROR_BAD_MODEL, tracker.update(dhc::Model(), {values, DIM}));
    for (float &value : values) value += value > 50 ? 100.0f : 0.0f;
    CHECK(update() && has_ids({101, 103, 100}));

    values.clear();
    CHECK(update() && has_ids({}) && tracker.next_id() == 104);
    values = sample();
    CHECK(update() && has_ids({100, 101, 102}));
}

void a_lambda_hears_progress_and_cancels() {
    float reached = 0;
    dhc_stage last_stage = DHC_STAGE_CUT;
    const auto listener = [&](dhc_stage stage, float fraction) {
        reached = fraction;
        return stage <= last_stage;
    };
    dhc::Config config;
    config.on_progress(listener);
    check_groups({sample(), DIM}, config);
    CHECK(reached == 1);

    last_stage = DHC_STAGE_NEIGHBORS;
    CHECK_RESULT(DHC_ERROR_CANCELLED, dhc::Model().fit({sample(), DIM}, config));
    CHECK(reached < 1);
}

#ifdef EXPECT_EXCEPTIONS
void check_throws_on_failure() {
    dhc::Model model;
    CHECK(dhc::check(model.fit({sample(), DIM})).clusters == GROUPS);
    try {
        const float values[] = {0, INFINITY};
        dhc::check(model.fit({values, 1}));
        CHECK(!"it throws");
    } catch (const dhc::Error &error) {
        CHECK(error.result.bad_row == 1);
        CHECK(std::strcmp(error.what(), dhc_status_message(DHC_ERROR_NON_FINITE)) == 0);
    }
}
#endif

} // namespace

int main() {
    takes_floats_doubles_and_structs();
    takes_rows_that_are_arrays();
    reports_what_is_wrong();
    running_out_of_memory_is_a_result();
    a_model_owns_and_reuses_its_scratch();
    a_model_can_be_inspected();
    an_export_is_opened_in_place_or_loaded();
    distances_and_a_graph_are_taken();
    unsigned_indices_are_taken<std::size_t>();
    unsigned_indices_are_taken<std::uint32_t>();
    levels_are_listed_and_taken();
    clusters_are_summarized();
    a_tracker_keeps_ids_while_one_model_is_refitted();
    a_lambda_hears_progress_and_cancels();
#ifdef EXPECT_EXCEPTIONS
    check_throws_on_failure();
#endif
}
