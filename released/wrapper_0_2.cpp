// Uses everything that release 0.2.0 added to dhc.hpp.
#include <dhc.hpp>

#include <vector>

#include "../ffi-tests/c/check.h"
#include "../ffi-tests/c/group_graph.h"

static_assert(std::is_copy_constructible_v<dhc::Graph> && std::is_trivially_copyable_v<dhc::Cluster>);
static_assert(std::is_nothrow_default_constructible_v<dhc::ClusterTable>);
static_assert(std::is_nothrow_move_constructible_v<dhc::ClusterTable> && std::is_nothrow_move_assignable_v<dhc::ClusterTable>);
static_assert(std::is_nothrow_move_constructible_v<dhc::Tracker> && std::is_nothrow_move_assignable_v<dhc::Tracker>);

namespace {

using Ids = std::vector<std::int64_t>;
constexpr std::size_t SIZE = ROWS / GROUPS;

std::vector<float> groups() {
    std::vector<float> values(ROWS * DIM);
    make_groups(values.data(), ROWS, DIM, 1);
    return values;
}

bool has_the_groups(const dhc::Model &model) {
    std::int32_t labels[ROWS];
    return model.labels(labels) && are_the_groups(labels, ROWS);
}

void limits() {
    const std::vector<float> values = groups();
    dhc::Config config;
    config.join_distance = 3;
    config.split_distance = 10;
    config.exact_neighbors = 1;
    dhc::Model model;
    CHECK(model.fit({values, DIM}, config) && has_the_groups(model));
    CHECK(model.view().join_distance == 3 && model.view().split_distance == 10);
    config.clusters = 1;
    CHECK_STATUS(DHC_ERROR_TOO_FEW_CLUSTERS, model.cut(config).status);

    config = dhc::Config();
    config.max_cluster_size = 15;
    dhc::ClusterTable table;
    CHECK(model.fit({values, DIM}, config) && model.summarize(table) && table.size() >= ROWS / 15);
    for (std::size_t label = 0; label < table.size(); label++) CHECK(table[label].size <= 15);
}

void graphs() {
    std::int32_t indices[ENTRIES];
    float distances[ENTRIES];
    make_graph(indices, distances);
    const dhc::Graph graph(indices, distances, WIDTH);
    dhc::Model model;
    static_assert(noexcept(model.fit_graph(graph)));
    CHECK(graph.size() == ROWS && model.fit_graph(graph) && has_the_groups(model));

    const Ids long_indices(std::begin(indices), std::end(indices));
    std::vector<float> squares, weights(ROWS, 1);
    for (const float distance : distances) squares.push_back(distance * distance);
    const dhc::Graph other = dhc::Graph(long_indices, squares, WIDTH).squared().weighted(weights);
    const dhc::Result result = model.fit_graph(other, dhc::Config());
    CHECK(result && result.clusters == GROUPS && has_the_groups(model));
    dhc::ClusterTable table;
    CHECK(model.summarize(table) && table.size() == GROUPS && table[2].size == SIZE && table[2].exemplar % GROUPS == 2);

    weights.pop_back();
    CHECK_STATUS(DHC_ERROR_BUFFER_LENGTH, model.fit_graph(graph.weighted(weights)).status);
}

void summaries() {
    const std::vector<float> values = groups();
    dhc::Model model;
    dhc::ClusterTable table;
    std::vector<float> strengths(ROWS);
    CHECK(table.size() == 0 && model.fit({values, DIM}) && model.strengths(strengths));
    for (const float strength : strengths) CHECK(strength > 0 && strength <= 1);
    CHECK(model.summarize({values, DIM}, table) && table.size() == GROUPS);
    const dhc::Cluster cluster = table[1];
    const auto [size, exemplar, centroid, low, high] = cluster;
    CHECK(size == SIZE && exemplar % GROUPS == 1);
    CHECK(29 <= low[1] && low[1] < centroid[1] && centroid[1] < high[1] && high[1] <= 31);
    CHECK(cluster.size == size && cluster.exemplar == exemplar && cluster.centroid == centroid);
    CHECK(cluster.low == low && cluster.high == high);
    CHECK(!model.summarize({values, 1}, table) && table.size() == 0);
}

// The ids after the last group has jumped by 8, and the first row has gone.
Ids after_a_jump(dhc::Tracker &tracker) {
    std::vector<float> values = groups();
    dhc::Model model;
    CHECK(tracker.size() == 0 && model.fit({values, DIM}) && tracker.update(model, {values, DIM}));
    for (std::size_t row = GROUPS - 1; row < ROWS; row += GROUPS) values[row * DIM] += 8;
    values.erase(values.begin(), values.begin() + DIM);
    CHECK(model.fit({values, DIM}) && tracker.update(model, {values, DIM}));
    return Ids(tracker.begin(), tracker.end());
}

void tracks() {
    dhc::Tracker usual, generous(12, 100);
    CHECK(after_a_jump(usual) == Ids({1, 3, 0}) && usual.next_id() == 4);
    CHECK(after_a_jump(generous) == Ids({101, 102, 100}) && generous.next_id() == 103);
    CHECK(usual.size() == GROUPS && usual[1] == 3 && usual[DHC_NOISE] == DHC_NOISE);
}

} // namespace

int main() {
    limits();
    graphs();
    summaries();
    tracks();
}
