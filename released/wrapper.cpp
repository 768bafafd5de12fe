// Uses everything that dhc.hpp offered in release 0.1.0.
#include <dhc.hpp>

#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#define EXPECT(condition) \
    ((condition) ? void() : (std::fprintf(stderr, "line %d: %s\n", __LINE__, #condition), std::exit(1)))

static_assert(std::is_base_of_v<dhc_result, dhc::Result> && std::is_base_of_v<dhc_config, dhc::Config>);
static_assert(std::is_base_of_v<std::runtime_error, dhc::Error>);
static_assert(std::is_nothrow_default_constructible_v<dhc::Model>);
static_assert(std::is_nothrow_move_constructible_v<dhc::Model> && std::is_nothrow_move_assignable_v<dhc::Model>);
static_assert(std::is_copy_constructible_v<dhc::Points> && std::is_copy_assignable_v<dhc::Config>);

namespace {

using Labels = std::vector<std::int32_t>;
constexpr std::size_t ROWS = 80;

// Two grids of 8 by 5 that take turns, far apart.
float coordinate(std::size_t row, std::size_t axis) {
    const float corners[2][2] = {{60, 10}, {-20, 120}};
    const std::size_t cell = row / 2;
    return corners[row % 2][axis] + static_cast<float>(axis ? cell / 8 : cell % 8) / 8;
}

std::vector<float> two_grids() {
    std::vector<float> values;
    for (std::size_t index = 0; index < 2 * ROWS; index++) values.push_back(coordinate(index / 2, index % 2));
    return values;
}

Labels their_labels() {
    Labels labels;
    for (std::size_t row = 0; row < ROWS; row++) labels.push_back(row % 2);
    return labels;
}

void expect_the_grids(const dhc::Points &points) {
    Labels labels(points.size());
    static_assert(noexcept(dhc::cluster(points, labels)));
    const dhc::Result result = dhc::cluster(points, labels);
    EXPECT(result && result.status == DHC_OK && result.bad_row == DHC_NO_ROW);
    EXPECT(result.clusters == 2 && result.subclusters >= 2 && result.noise_rows == 0);
    EXPECT(labels == their_labels());
}

void every_layout() {
    struct Reading {
        int time;
        float x, y;
        double position[2];
    };
    const std::vector<float> floats = two_grids();
    const std::vector<double> doubles(floats.begin(), floats.end());
    std::vector<std::array<float, 2>> arrays;
    std::vector<Reading> readings;
    float plain[ROWS][2];
    for (std::size_t row = 0; row < ROWS; row++) {
        const float x = plain[row][0] = coordinate(row, 0), y = plain[row][1] = coordinate(row, 1);
        arrays.push_back({x, y});
        readings.push_back({0, x, y, {x, y}});
    }
    expect_the_grids({floats, 2});
    expect_the_grids({doubles, 2});
    expect_the_grids(arrays);
    expect_the_grids(plain);
    expect_the_grids({readings, &Reading::x, 2});
    expect_the_grids({readings, &Reading::position, 2});
    expect_the_grids(dhc::Points(floats, 2).weighted(std::vector<float>(ROWS, 1)));
}

void expect_predictions(const dhc::Model &model) {
    const float queries[3][2] = {{-19.7f, 120.2f}, {60.3f, 10.2f}, {900, -900}};
    Labels labels(3);
    EXPECT(model.predict(queries, labels) && labels == Labels({1, 0, 0}));
    EXPECT(model.predict(queries, labels, DHC_FAR_NOISE) && labels == Labels({1, 0, DHC_NOISE}));
}

void models() {
    const std::vector<float> values = two_grids();
    dhc::Model fitted;
    EXPECT(fitted.reserve(ROWS, 2) && fitted.reserve(ROWS, 2, dhc::Config()) && fitted.fit({values, 2}));
    dhc::Model model = std::move(fitted);
    const dhc_model &view = model.view();
    EXPECT(view.n == ROWS && view.dim == 2 && view.clusters == 2);

    Labels labels(ROWS);
    std::array<float, ROWS> scores{};
    dhc_merge merge;
    EXPECT(fitted.labels(labels).status == DHC_ERROR_BAD_MODEL);
    EXPECT(model.labels(labels) && labels == their_labels());
    EXPECT(model.subclusters(labels) && labels[0] != labels[1]);
    EXPECT(model.outlier_scores(scores) && scores[0] > 0);
    EXPECT(model.merge(view.subclusters - 2, merge) && merge.is_cut && merge.sizes[0] == 40);
    expect_predictions(model);

    std::vector<unsigned char> small(model.export_size(DHC_CONTENTS_PREDICTION));
    std::string whole(model.export_size(DHC_CONTENTS_EVERYTHING), 0);
    EXPECT(model.export_to(DHC_CONTENTS_PREDICTION, small) && model.export_to(DHC_CONTENTS_EVERYTHING, whole));
    dhc::Config config;
    config.clusters = 1;
    EXPECT(model.open(small));
    expect_predictions(model);
    EXPECT(model.load(whole));
    expect_predictions(model);
    EXPECT(model.cut(config).clusters == 1);
}

void settings_and_failures() {
    std::vector<float> values = two_grids();
    Labels labels(ROWS);
    dhc::Config config(DHC_METHOD_PAPER);
    config.clusters = 2;
    float done = 0;
    auto follow = [&](dhc_stage, float fraction) { return (done = fraction) >= 0; };
    config.on_progress(follow);
    const dhc_result counts = dhc::check(dhc::cluster({values, 2}, labels, config));
    EXPECT(counts.clusters == 2 && done == 1);
    dhc_scores scores;
    EXPECT(dhc::score(their_labels(), labels, scores) && scores.ari == 1);

    const auto give_up = [](dhc_stage, float) { return false; };
    config.on_progress(give_up);
    EXPECT(dhc::Model().fit({values, 2}, config).status == DHC_ERROR_CANCELLED);

    values[15] = std::strtof("nan", nullptr);
    try {
        dhc::check(dhc::cluster({values, 2}, labels));
        EXPECT(false);
    } catch (const dhc::Error &error) {
        EXPECT(error.result.status == DHC_ERROR_NON_FINITE && error.result.bad_row == 7);
        EXPECT(std::string(error.what()).find(error.result.message()) != std::string::npos);
    }
    const dhc::Result failure = DHC_ERROR_BAD_MODEL;
    EXPECT(dhc::Result() && !failure && dhc::Error(failure).result.status == DHC_ERROR_BAD_MODEL);
}

} // namespace

int main() {
    every_layout();
    models();
    settings_and_failures();
}
