// Uses everything that release 0.3.0 added to dhc.hpp.
#include <dhc.hpp>

#include <vector>

#include "../ffi-tests/c/check.h"
#include "../ffi-tests/c/group_graph.h"

static_assert(std::is_nothrow_default_constructible_v<dhc::Levels> && std::is_trivially_copyable_v<dhc::Levels>);
static_assert(std::is_nothrow_default_constructible_v<dhc::Stream>);
static_assert(std::is_nothrow_move_constructible_v<dhc::Stream> && std::is_nothrow_move_assignable_v<dhc::Stream>);

namespace {

using Ids = std::vector<std::int64_t>;
constexpr std::size_t CAPACITY = 128, MANY = 1500;

std::vector<float> groups(std::size_t rows = ROWS, float shift = 0) {
    std::vector<float> values(rows * DIM);
    make_groups(values.data(), rows, DIM, 1);
    for (std::size_t row = 0; row < rows; row++) values[row * DIM] += shift;
    return values;
}

bool has_the_groups(const dhc::Model &model) {
    std::int32_t labels[ROWS];
    return model.labels(labels) && are_the_groups(labels, ROWS);
}

void levels() {
    const std::vector<float> values = groups();
    dhc::Model model;
    dhc::Levels levels;
    const dhc::Result result = model.fit({values, DIM});
    CHECK(result && result.crowded == 0 && levels.size() == 0);
    static_assert(noexcept(model.levels(levels)));
    CHECK(model.levels(levels) && levels.size() >= 1 && levels.size() <= DHC_MAX_LEVELS && levels[0].n_clusters == GROUPS);
    dhc::Config config;
    for (const dhc_level &level : levels) {
        CHECK(model.cut(config) && model.view().clusters == level.n_clusters && level.quality >= 0 && level.quality <= 1);
        config.level++;
    }
    CHECK(config.level == levels.size());
    CHECK(!dhc::Model().levels(levels) && levels.size() == 0);

    config = dhc::Config();
    config.min_clusters = 2;
    config.max_clusters = 6;
    CHECK(model.fit({values, DIM}, config) && has_the_groups(model));
    config.max_clusters = 2;
    CHECK(model.cut(config) && model.view().clusters == 2);
}

void strengths() {
    const std::vector<float> values = groups(), queries = {30, 30, 60, 80};
    dhc::Model model;
    std::int32_t labels[2];
    std::vector<float> strengths(2);
    CHECK(model.fit({values, DIM}) && model.predict_strengths({queries, DIM}, labels, strengths));
    CHECK(labels[0] == 1 && strengths[0] > 0.25f && strengths[0] <= 1);
    CHECK(labels[1] == 2 && strengths[1] > 0 && strengths[1] < 0.25f);
    CHECK(model.predict_strengths({queries, DIM}, labels, strengths, DHC_FAR_NOISE));
    CHECK(labels[1] == DHC_NOISE && strengths[1] == 0);
    strengths.pop_back();
    CHECK_STATUS(DHC_ERROR_BUFFER_LENGTH, model.predict_strengths({queries, DIM}, labels, strengths).status);
}

template <class Index> void unsigned_graph() {
    std::int32_t signed_indices[ENTRIES];
    float distances[ENTRIES];
    make_graph(signed_indices, distances);
    signed_indices[ENTRIES - 1] = -1;
    const std::vector<Index> indices(std::begin(signed_indices), std::end(signed_indices));
    dhc::Model model;
    CHECK(model.fit_graph(dhc::Graph(indices, distances, WIDTH)) && has_the_groups(model));
}

// At the centres of the groups, by the model that the stream keeps.
Ids ids_of(const dhc::Stream &stream, float shift = 0) {
    const std::vector<float> centres = {shift, 0, shift + 30, 30, shift + 60, 60};
    dhc::Model latest;
    std::int32_t labels[GROUPS];
    CHECK(stream.model(latest) && latest.predict({centres, DIM}, labels));
    return {stream[labels[0]], stream[labels[1]], stream[labels[2]]};
}

void streams() {
    const std::vector<float> few = groups(), many = groups(MANY), weights(MANY, 2);
    dhc::Stream stream, other;
    dhc::Model model;
    CHECK_STATUS(DHC_ERROR_BAD_STREAM, stream.add({few, DIM}).status);
    static_assert(noexcept(stream.init(CAPACITY, DIM)) && noexcept(stream.fit(model)));
    CHECK(stream.init(CAPACITY, DIM) && stream.add({few, DIM}) && stream.fit(model) && has_the_groups(model));
    CHECK(ids_of(stream) == Ids({0, 1, 2}) && stream[DHC_NOISE] == DHC_NOISE);

    CHECK(other.init(2 * CAPACITY, DIM) && other.add(dhc::Points(many, DIM).weighted(weights)) && stream.merge(other));
    const dhc::Result result = stream.fit(model, dhc::Config());
    const dhc_stream &view = stream.view();
    CHECK(result && result.clusters == GROUPS && view.rows == ROWS + MANY && ids_of(stream) == Ids({0, 1, 2}));
    const dhc::Points summary = stream.points();
    dhc::ClusterTable table;
    CHECK(summary.size() <= CAPACITY && model.summarize(summary, table) && table[0].size == (ROWS + 2 * MANY) / GROUPS);

    std::vector<unsigned char> saved(view.saved_size);
    CHECK(stream.save(saved) && other.load(saved) && other.view().capacity == CAPACITY);
    saved.pop_back();
    CHECK_STATUS(DHC_ERROR_BAD_STREAM, other.load(saved).status);
    CHECK_STATUS(DHC_ERROR_BAD_CAPACITY, other.init(0, DIM).status);
    const dhc::Stream moved = std::move(other);
    CHECK(moved.view().rows == ROWS + MANY && ids_of(moved) == Ids({0, 1, 2}));
    CHECK_STATUS(DHC_ERROR_BAD_STREAM, other.fit(model).status);
}

// The groups jump by 8, and their old rows fade away.
void fading() {
    const std::vector<float> before = groups(), after = groups(MANY, 8), flawed = {NAN, 0};
    dhc::Config config;
    config.skip_invalid_rows = 1;
    dhc::Stream stream;
    dhc::Model model;
    CHECK(stream.init(CAPACITY, DIM, 100, config) && stream.add({before, DIM}) && stream.add({flawed, DIM}));
    CHECK(stream.view().half_life == 100 && stream.view().rows == ROWS && stream.fit(model));
    CHECK(stream.add({after, DIM}) && stream.fit(model, config, 12));
    CHECK(stream.view().clusters == GROUPS && ids_of(stream, 8) == Ids({0, 1, 2}));
}

} // namespace

int main() {
    levels();
    strengths();
    unsigned_graph<std::uint32_t>();
    unsigned_graph<std::size_t>();
    streams();
    fading();
}
