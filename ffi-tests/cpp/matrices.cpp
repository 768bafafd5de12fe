// Matrices and clouds, by stand-ins with the members of Eigen's and PCL's types.
#include <dhc.hpp>

#include <cmath>
#include <vector>

#include "../c/check.h"
#include "../c/group_graph.h"
#include "../c/groups.h"

namespace {

constexpr int DYNAMIC = -1;

/// Like Eigen::Map.
template <class T, int FixedRows = DYNAMIC, int FixedColumns = DYNAMIC> struct Map {
    enum { RowsAtCompileTime = FixedRows, ColsAtCompileTime = FixedColumns };
    T *first;
    std::ptrdiff_t height, width, row_step, column_step;

    T *data() const { return first; }
    std::ptrdiff_t size() const { return height * width; }
    std::ptrdiff_t rows() const { return height; }
    std::ptrdiff_t cols() const { return width; }
    std::ptrdiff_t rowStride() const { return row_step; }
    std::ptrdiff_t colStride() const { return column_step; }
    Map<T> transpose() const { return {first, width, height, column_step, row_step}; }
};

/// A program's own matrix, which has no strides. `place` gives a value's index.
struct Indexed {
    std::vector<float> values;
    std::size_t (*place)(std::size_t row, std::size_t column);

    const float *data() const { return values.data(); }
    std::size_t size() const { return values.size(); }
    std::size_t rows() const { return ROWS; }
    std::size_t cols() const { return DIM; }
    const float &operator()(std::size_t row, std::size_t column) const { return values[place(row, column)]; }
};

/// Like Eigen::Vector2d.
struct Vector {
    using PlainObject = Vector;
    using Scalar = double;
    enum { IsVectorAtCompileTime = 1, SizeAtCompileTime = DIM };
    double values[DIM];
};

/// Like an Eigen::Map of one, which holds a pointer.
struct VectorView {
    using PlainObject = Vector;
    using Scalar = double;
    enum { IsVectorAtCompileTime = 1, SizeAtCompileTime = DIM };
    double *values;
};
static_assert(!std::is_constructible_v<dhc::Points, std::vector<VectorView>>);

/// Like pcl::PointCloud.
template <class Point> struct Cloud {
    std::vector<Point> points;
    std::uint32_t width = 0;
};

/// Like Eigen::Tensor, which does not tell its order.
struct Tensor : std::vector<float> {
    std::array<long, 2> dimensions() const { return {ROWS, DIM}; }
};

float table[ROWS][DIM];

std::vector<unsigned char> model_of(const dhc::Points &points) {
    dhc::Model model;
    CHECK(model.fit(points));
    std::vector<unsigned char> bytes(model.export_size(DHC_CONTENTS_EVERYTHING));
    CHECK(model.export_to(DHC_CONTENTS_EVERYTHING, bytes));
    return bytes;
}

bool is_the_table(const dhc::Points &points) { return model_of(points) == model_of(table); }
dhc_status status_of(const dhc::Points &points) { return dhc::Model().fit(points).status; }

template <class T> void reads_any_steps(std::ptrdiff_t row_step, std::ptrdiff_t column_step) {
    std::vector<T> values(4 * ROWS * DIM, NAN);
    for (int i = 0; i < ROWS * DIM; i++) values[i / DIM * row_step + i % DIM * column_step] = table[i / DIM][i % DIM];
    const Map<const T> matrix = {values.data(), ROWS, DIM, row_step, column_step};
    CHECK(is_the_table(matrix) && is_the_table({matrix, DIM}) && is_the_table({matrix.transpose(), DIM}));
    CHECK(dhc::Points(matrix.transpose()).size() == DIM);
    CHECK_STATUS(DHC_ERROR_BUFFER_LENGTH, status_of({matrix, DIM + 1}));
    if (row_step == DIM * column_step) {
        const Map<const T> vector = {values.data(), 1, ROWS * DIM, 0, column_step};
        CHECK(is_the_table({vector, DIM}) && is_the_table({vector.transpose(), DIM}));
    }
}

void refuses_steps_that_do_not_advance() {
    CHECK_STATUS(DHC_ERROR_BAD_STRIDE, status_of(Map<float>{table[0], ROWS, DIM, DIM, 0}));
    CHECK_STATUS(DHC_ERROR_BAD_STRIDE, status_of(Map<float>{table[ROWS - 1], ROWS, DIM, -DIM, 1}));
    CHECK_STATUS(DHC_ERROR_BAD_STRIDE, status_of(Map<float>{table[0], ROWS, DIM, 1, 1}));
    CHECK_OK(status_of(Map<float>{nullptr, 0, DIM, 1, 0}));
}

void a_square_matrix_is_read_as_its_type_says() {
    const float values[] = {0, 1, 5, 9}, swapped[] = {0, 5, 1, 9};
    const auto as_stored = model_of({values, 2}), across = model_of({swapped, 2});
    CHECK(model_of({Map<const float>{values, 2, 2, 2, 1}, 2}) == as_stored);
    CHECK(model_of({Map<const float, 2, DYNAMIC>{values, 2, 2, 1, 2}, 2}) == as_stored);
    CHECK(model_of({Map<const float, DYNAMIC, 2>{values, 2, 2, 1, 2}, 2}) == across);
    const Map<const float> either = {values, 2, 2, 1, 2};
    CHECK(model_of(either) == across && across != as_stored);
    CHECK_STATUS(DHC_ERROR_BUFFER_LENGTH, status_of({either, 2}));
}

Indexed indexed(std::size_t (*place)(std::size_t, std::size_t)) {
    Indexed matrix = {std::vector<float>(ROWS * DIM), place};
    for (std::size_t i = 0; i < ROWS * DIM; i++) matrix.values[place(i / DIM, i % DIM)] = table[i / DIM][i % DIM];
    return matrix;
}

void finds_the_order_from_references() {
    using std::size_t;
    CHECK(is_the_table({indexed([](size_t row, size_t column) { return row * DIM + column; }), DIM}));
    CHECK(is_the_table({indexed([](size_t row, size_t column) { return column * ROWS + row; }), DIM}));
    const Indexed tiled = indexed([](size_t row, size_t column) { return row / 4 * 8 + column * 4 + row % 4; });
    CHECK_STATUS(DHC_ERROR_BAD_STRIDE, status_of(tiled));
}

void reads_vectors_clouds_and_descriptions() {
    struct Flat { float time, x, y; };
    struct Solid { float x, y, z, padding; };
    struct Scrambled { float x, z, y; };
    std::vector<Vector> vectors;
    std::vector<std::array<float, 3>> places;
    Cloud<Flat> flat;
    Cloud<Solid> solid;
    CHECK_OK(status_of(solid));
    for (const auto &[x, y] : table) {
        vectors.push_back({{x, y}});
        flat.points.push_back({NAN, x, y});
        solid.points.push_back({x, y, x * y, NAN});
        places.push_back({x, y, x * y});
    }
    CHECK(is_the_table(vectors) && is_the_table(flat) && model_of(solid) == model_of(places));
    CHECK_STATUS(DHC_ERROR_BAD_STRIDE, status_of(Cloud<Scrambled>{{{1, 2, 3}}, 1}));

    dhc_points described = DHC_STRUCT_INIT(dhc_points);
    described.data = table;
    described.n = ROWS;
    described.dim = DIM;
    CHECK(is_the_table(dhc::Points(described)));
}

void other_arguments_must_be_packed() {
    std::vector<std::int32_t> labels(2 * ROWS, -1);
    const std::vector<float> weights(2 * ROWS, 1);
    dhc_scores scores;
    for (const std::ptrdiff_t step : {2, 1}) {
        const dhc_status status = step == 1 ? DHC_OK : DHC_ERROR_BUFFER_LENGTH;
        const Map<std::int32_t> column = {labels.data(), ROWS, 1, step, 0};
        CHECK_STATUS(status, dhc::Model().fit(table, dhc::Known().labels(column)).status);
        CHECK_STATUS(status, dhc::cluster(table, column).status);
        CHECK_STATUS(status, dhc::score(column, column, scores).status);
        CHECK_STATUS(status, status_of(dhc::Points(table).weighted(Map<const float>{weights.data(), ROWS, 1, step, 0})));
    }
    CHECK(are_the_groups(labels.data(), ROWS));

    std::int32_t indices[ENTRIES];
    float distances[ENTRIES];
    make_graph(indices, distances);
    const Map<std::int32_t> by_row = {indices, ROWS, WIDTH, WIDTH, 1}, by_column = {indices, ROWS, WIDTH, 1, ROWS};
    CHECK(dhc::Model().fit_graph({by_row, distances, WIDTH}).clusters == GROUPS);
    CHECK(dhc::Model().fit_graph({by_row.transpose(), distances, WIDTH}).clusters == GROUPS);
    CHECK_STATUS(DHC_ERROR_BAD_STRIDE, dhc::Model().fit_graph({by_column, distances, WIDTH}).status);
}

} // namespace

int main() {
#ifdef UNREADABLE
    status_of({Tensor(), DIM});
    status_of(Map<float, DIM, DYNAMIC>());
#endif
    make_groups(reinterpret_cast<float *>(table), ROWS, DIM, 1);
    for (const std::ptrdiff_t gap : {0, 1}) {
        reads_any_steps<float>(1 + gap, (1 + 2 * gap) * ROWS);
        reads_any_steps<double>(1, ROWS + gap);
        reads_any_steps<float>(DIM + gap, 1);
        reads_any_steps<double>(DIM * (1 + gap), 1 + gap);
    }
    refuses_steps_that_do_not_advance();
    a_square_matrix_is_read_as_its_type_says();
    finds_the_order_from_references();
    reads_vectors_clouds_and_descriptions();
    other_arguments_must_be_packed();
}
