// dhc-ecs for C++17: dhc.h with owned scratch and contiguous ranges. MIT OR Apache-2.0.
//
// A range is anything that std::data and std::size take: an array, std::vector, std::span and so on.
// Points also takes matrices and clouds, such as those of Eigen and PCL, by their members alone.
// An output range must already have one element a row. Failure, even to allocate, is a returned
// Result; only dhc::check throws, and it exists only when exceptions are on.
#ifndef DHC_HPP
#define DHC_HPP

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <iterator>
#include <memory>
#include <new>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include "dhc.h"

namespace dhc {

/// True on success. The counts, bad_row and other_row are set by the calls that fill a dhc_result in C.
struct [[nodiscard]] Result : dhc_result {
    dhc_status status;

    Result(dhc_status code = DHC_OK) noexcept : dhc_result{}, status(code) {
        struct_size = sizeof(dhc_result);
        bad_row = other_row = DHC_NO_ROW;
    }
    explicit operator bool() const noexcept { return status == DHC_OK; }
    const char *message() const noexcept { return dhc_status_message(status); }
};

/// A dhc_config that starts with the defaults of its method.
struct Config : dhc_config {
    explicit Config(dhc_method chosen = DHC_METHOD_ADAPTIVE) noexcept : dhc_config{} {
        // An unknown method is kept, for the first call to report.
        struct_size = sizeof(dhc_config);
        method = chosen;
        dhc_config_init(this, sizeof(dhc_config), chosen);
    }

    /// Has runs call `bool listener(dhc_stage, float fraction)`, which returns false to cancel. It must
    /// outlive them. An exception cannot cross the library, so one that escapes ends the program.
    template <class Listener> void on_progress(Listener &listener) noexcept {
        progress_user = const_cast<std::remove_const_t<Listener> *>(std::addressof(listener));
        progress = [](void *user, std::uint32_t stage, float fraction) noexcept -> std::int32_t {
            return !(*static_cast<Listener *>(user))(static_cast<dhc_stage>(stage), fraction);
        };
    }
    template <class Listener> void on_progress(const Listener &&) = delete;
};

namespace detail {

template <class Range>
using Element = std::remove_cv_t<std::remove_pointer_t<decltype(std::data(std::declval<Range &>()))>>;

/// Has a `Value` only for a row that is nothing but its coordinates.
template <class Row, class = void> struct FixedRow {};
template <class T, std::size_t N> struct FixedRow<T[N]> {
    using Value = T;
    static constexpr std::size_t dim = N;
};
template <class T, std::size_t N> struct FixedRow<std::array<T, N>> : FixedRow<T[N]> {};
/// Such as Eigen::Vector3f, but no view of one.
template <class Row>
struct FixedRow<Row, std::enable_if_t<std::is_base_of_v<typename Row::PlainObject, Row> &&
                                      bool(Row::IsVectorAtCompileTime) && (int(Row::SizeAtCompileTime) > 0)>>
    : FixedRow<typename Row::Scalar[std::size_t(Row::SizeAtCompileTime)]> {};

template <template <class> class Use, class T, class = void> inline constexpr bool allows = false;
template <template <class> class Use, class T> inline constexpr bool allows<Use, T, std::void_t<Use<T>>> = true;

template <class T> const T &an() noexcept;
template <class T> using Data = decltype(std::data(an<T>()));
template <class T> using Rows = decltype(an<T>().rows());
template <class T> using Columns = decltype(an<T>().cols());
template <class T> using Steps = decltype(an<T>().rowStride() + an<T>().colStride());
template <class T> using Cell = decltype(&an<T>()(0, 0) - std::data(an<T>()));
template <class T> using Shape = decltype(an<T>().shape());
template <class T> using Dimensions = decltype(an<T>().dimensions());
template <class T> using Extent = decltype(an<T>().extent(0));
template <class T> using Stride = decltype(an<T>().stride());
template <class T> using Height = decltype(an<T>().n_rows);
template <class T>
using FixedHeight = std::enable_if_t<(int(T::RowsAtCompileTime) > 1 && int(T::ColsAtCompileTime) < 0)>;
template <class T> using FixedWidth = std::enable_if_t<(int(T::ColsAtCompileTime) > 0)>;
template <class T> using CloudPoint = decltype(an<T>().width, an<T>().points[0].x, an<T>().points[0].y);
template <class T> using Depth = decltype(an<T>().z);

/// It tells where each value lies: by its strides as Eigen does, or by a reference from (row, column).
template <class T>
inline constexpr bool is_matrix =
    allows<Data, T> && allows<Rows, T> && allows<Columns, T> && (allows<Steps, T> || allows<Cell, T>);

/// Its values may lie in any order, so data() and size() say too little.
template <class T>
inline constexpr bool has_shape = allows<Rows, T> || allows<Columns, T> || allows<Shape, T> || allows<Dimensions, T> ||
                                  allows<Extent, T> || allows<Stride, T> || allows<Height, T>;

/// Where the values of a table lie. The steps are in values.
struct Layout {
    std::size_t rows, columns;
    std::ptrdiff_t row_step, column_step;
    dhc_status status;

    bool is_packed() const noexcept {
        return (columns < 2 || column_step == 1) && (rows < 2 || row_step == static_cast<std::ptrdiff_t>(columns));
    }
};

template <class Matrix> Layout layout_of(const Matrix &matrix) noexcept {
    const auto rows = matrix.rows();
    const auto columns = matrix.cols();
    Layout found = {static_cast<std::size_t>(rows), static_cast<std::size_t>(columns), 1, 1, DHC_OK};
    if (found.rows == 0 || found.columns == 0) return found;
    if constexpr (allows<Steps, Matrix>) {
        if (rows > 1) found.row_step = static_cast<std::ptrdiff_t>(matrix.rowStride());
        if (columns > 1) found.column_step = static_cast<std::ptrdiff_t>(matrix.colStride());
    } else {
        const auto *const first = std::data(matrix);
        if (rows > 1) found.row_step = &matrix(1, 0) - first;
        if (columns > 1) found.column_step = &matrix(0, 1) - first;
        const std::ptrdiff_t last = static_cast<std::ptrdiff_t>(rows - 1) * found.row_step +
                                    static_cast<std::ptrdiff_t>(columns - 1) * found.column_step;
        if (&matrix(0, 0) != first || &matrix(rows - 1, columns - 1) - first != last) found.status = DHC_ERROR_BAD_STRIDE;
    }
    if (found.row_step < 1 || found.column_step < 1) found.status = DHC_ERROR_BAD_STRIDE;
    return found;
}

/// Values taken `width` at a time: along a range or a vector, or else the rows or the columns of a matrix.
template <class Range> Layout layout_of(const Range &values, std::size_t width) noexcept {
    const auto split = [width](std::size_t count, std::ptrdiff_t step, dhc_status status) {
        if (width && count % width) status = DHC_ERROR_BUFFER_LENGTH;
        const std::size_t rows = width ? count / width : 0;
        return Layout{rows, width, rows ? static_cast<std::ptrdiff_t>(width) * step : step, step, status};
    };
    if constexpr (is_matrix<Range>) {
        Layout it = layout_of(values);
        if (it.rows < 2 || it.columns < 2 || width == 0) {
            return split(it.rows * it.columns, it.rows > 1 ? it.row_step : it.column_step, it.status);
        }
        if (it.rows == width && (it.columns != width || (allows<FixedHeight, Range> && it.row_step < it.column_step))) {
            return {it.columns, it.rows, it.column_step, it.row_step, it.status};
        }
        // Stored column by column, a square matrix is as likely to hold a point in each column.
        const bool is_unclear = it.rows == width && it.row_step < it.column_step && !allows<FixedWidth, Range>;
        if (it.columns != width || is_unclear) it.status = DHC_ERROR_BUFFER_LENGTH;
        return it;
    } else {
        static_assert(!has_shape<Range>, "this type does not tell where its values lie; evaluate it to a matrix, "
                                         "or pass a flat range or a dhc_points");
        return split(static_cast<std::size_t>(std::size(values)), 1, DHC_OK);
    }
}

/// The size of a range, or 0 for a part of a matrix whose values do not follow each other.
template <class Range> std::size_t length(const Range &values) noexcept {
    if constexpr (is_matrix<Range>) {
        const Layout it = layout_of(values);
        if (it.status != DHC_OK || !it.is_packed()) return 0;
    }
    return static_cast<std::size_t>(std::size(values));
}

template <class Range> std::size_t byte_count(const Range &bytes) noexcept {
    static_assert(sizeof(Element<Range>) == 1, "a model or a saved stream is a range of bytes");
    return std::size(bytes);
}

/// Uninitialised memory that grows on request, without keeping its contents.
template <class T> class Array {
  public:
    T *data() const noexcept { return data_.get(); }
    std::size_t size() const noexcept { return data_ ? size_ : 0; }

    dhc_status reserve(std::size_t count) noexcept {
        if (count <= size()) return DHC_OK;
        data_.reset(); // first, so that the old and the new block never add up
        if (count <= PTRDIFF_MAX / sizeof(T)) data_.reset(new (std::nothrow) T[count]);
        size_ = count;
        return data_ ? DHC_OK : DHC_ERROR_OUT_OF_MEMORY;
    }

  private:
    std::unique_ptr<T[]> data_;
    std::size_t size_ = 0;
};

using Buffer = Array<unsigned char>;

/// Saved numbers are eight bytes each, the lowest first.
constexpr std::size_t WORD = 8;

inline void put_word(unsigned char *&to, std::uint64_t value) noexcept {
    for (std::size_t byte = 0; byte < WORD; byte++) *to++ = static_cast<unsigned char>(value >> 8 * byte);
}

inline std::uint64_t take_word(const unsigned char *&from) noexcept {
    std::uint64_t value = 0;
    for (std::size_t byte = 0; byte < WORD; byte++) value |= std::uint64_t{*from++} << 8 * byte;
    return value;
}

/// FNV-1a.
inline std::uint64_t checksum(const unsigned char *first, const unsigned char *last) noexcept {
    std::uint64_t hash = 0xCBF29CE484222325;
    for (; first != last; first++) hash = (hash ^ *first) * 0x100000001B3;
    return hash;
}

} // namespace detail

/// Two row numbers.
using Pair = std::array<std::size_t, 2>;

/// A view of what is known of the rows, as dhc_known describes it. It copies nothing. Give it to Model::fit,
/// Model::fit_graph or dhc::cluster.
class Known {
  public:
    /// With an int32_t for each row: its label, or -1 for none.
    template <class Range> [[nodiscard]] Known labels(const Range &values) const noexcept {
        Known known = *this;
        known.view_.labels = std::data(values);
        known.has_labels_ = true;
        known.rows_ = detail::length(values);
        return known;
    }
    template <class Range> Known labels(const Range &&) const = delete;

    /// With a range of Pair, each of which shares a cluster.
    template <class Range> [[nodiscard]] Known must_link(const Range &pairs) const noexcept {
        Known known = *this;
        known.view_.must_link = rows_of(std::data(pairs));
        known.view_.must_link_count = std::size(pairs);
        return known;
    }
    template <class Range> Known must_link(const Range &&) const = delete;

    /// With a range of Pair, none of which shares a cluster.
    template <class Range> [[nodiscard]] Known cannot_link(const Range &pairs) const noexcept {
        Known known = *this;
        known.view_.cannot_link = rows_of(std::data(pairs));
        known.view_.cannot_link_count = std::size(pairs);
        return known;
    }
    template <class Range> Known cannot_link(const Range &&) const = delete;

  private:
    friend class Model;

    static const std::size_t *rows_of(const Pair *pairs) noexcept { return reinterpret_cast<const std::size_t *>(pairs); }

    dhc_known view_ = DHC_STRUCT_INIT(dhc_known);
    bool has_labels_ = false;
    std::size_t rows_ = 0;
};

/// A view of floats or doubles; it copies nothing. The call that takes it reports a wrong length.
class Points {
  public:
    /// Coordinates row by row, `dim` to a row. Of a matrix, the rows if it has `dim` columns, and else the
    /// columns if it has `dim` rows.
    template <class Range> Points(const Range &values, std::size_t dim) noexcept {
        describe(std::data(values), detail::layout_of(values, dim));
    }

    /// The rows of a matrix, however it is stored.
    template <class Matrix, std::enable_if_t<detail::is_matrix<Matrix>, int> = 0> Points(const Matrix &matrix) noexcept {
        static_assert(!detail::allows<detail::FixedHeight, Matrix>,
                      "this type may hold a point in each column; pass {matrix, dim}");
        describe(std::data(matrix), detail::layout_of(matrix));
    }

    /// The x, y and any z of a cloud, such as a pcl::PointCloud.
    template <class Cloud, std::enable_if_t<detail::allows<detail::CloudPoint, Cloud>, long> = 0>
    Points(const Cloud &cloud) noexcept {
        using Point = detail::Element<decltype(cloud.points)>;
        const Point *const first = std::size(cloud.points) ? std::data(cloud.points) : nullptr;
        describe(first ? &first->x : nullptr, std::size(cloud.points), detail::allows<detail::Depth, Point> ? 3 : 2);
        view_.stride = sizeof(Point);
        if (first && &first->y != &first->x + 1) status_ = DHC_ERROR_BAD_STRIDE;
        if constexpr (detail::allows<detail::Depth, Point>) {
            if (first && &first->z != &first->y + 1) status_ = DHC_ERROR_BAD_STRIDE;
        }
    }

    /// Any other layout.
    explicit Points(const dhc_points &view) noexcept : view_(view) {}

    /// Rows that are arrays: built-in, std::array or vectors of a fixed size, such as Eigen::Vector3f.
    template <class Range, class Row = detail::FixedRow<detail::Element<Range>>, class Value = typename Row::Value>
    Points(const Range &rows) noexcept {
        describe(reinterpret_cast<const Value *>(std::data(rows)), std::size(rows), Row::dim);
        view_.stride = sizeof(detail::Element<Range>);
    }

    /// Structs whose `dim` coordinates lie next to each other from `first` on, a number or an array.
    template <class Range, class Member, class Row>
    Points(const Range &rows, Member Row::*first, std::size_t dim) noexcept {
        using Value = std::remove_extent_t<Member>;
        const std::size_t n = std::size(rows);
        describe(n ? reinterpret_cast<const Value *>(&(std::data(rows)->*first)) : nullptr, n, dim);
        view_.stride = sizeof(detail::Element<Range>);
        if (n == 0) return;
        const auto *row_end = reinterpret_cast<const char *>(std::data(rows) + 1);
        const auto room = static_cast<std::size_t>(row_end - static_cast<const char *>(view_.data));
        if (dim > room / sizeof(Value)) status_ = DHC_ERROR_BAD_STRIDE;
    }

    /// The same points with one float weight a row.
    template <class Range> [[nodiscard]] Points weighted(const Range &weights) const noexcept {
        Points points = *this;
        points.view_.weights = std::data(weights);
        if (detail::length(weights) != size()) points.status_ = DHC_ERROR_BUFFER_LENGTH;
        return points;
    }

    /// The number of rows.
    std::size_t size() const noexcept { return view_.n; }

  private:
    friend class Model;
    friend class Stream;
    friend class Tracker;

    Points() noexcept = default;

    template <class Value> void describe(const Value *first, std::size_t n, std::size_t dim) noexcept {
        constexpr bool is_double = std::is_same_v<Value, double>;
        static_assert(is_double || std::is_same_v<Value, float>, "coordinates are floats or doubles");
        view_.data = first;
        view_.n = n;
        view_.dim = dim;
        view_.element = is_double ? DHC_ELEMENT_F64 : DHC_ELEMENT_F32;
    }

    template <class Value> void describe(const Value *first, const detail::Layout &layout) noexcept {
        describe(first, layout.rows, layout.columns);
        status_ = layout.status;
        if (layout.is_packed()) return;
        view_.column_stride = static_cast<std::size_t>(layout.column_step) * sizeof(Value);
        view_.stride = static_cast<std::size_t>(layout.row_step) * sizeof(Value);
    }

    dhc_points view_ = DHC_STRUCT_INIT(dhc_points);
    dhc_status status_ = DHC_OK;
};

/// A view of each row's nearest rows and its distances to them, as dhc_graph describes. It copies nothing.
class Graph {
  public:
    /// Indices of 32 or 64 bits and float distances, `k` of each to a row. Unsigned indices, such as
    /// hnswlib's labels, pad with their largest value, which is what -1 converts to. In a matrix, the
    /// entries of each row must follow each other.
    template <class Indices, class Distances>
    Graph(const Indices &indices, const Distances &distances, std::size_t k) noexcept {
        using Index = detail::Element<Indices>;
        static_assert(std::is_integral_v<Index> && (sizeof(Index) == 4 || sizeof(Index) == 8),
                      "indices are integers of 32 or 64 bits");
        static_assert(std::is_same_v<detail::Element<Distances>, float>, "distances are floats");
        view_.indices = std::data(indices);
        view_.index_type = sizeof(Index) == 8 ? DHC_INDEX_I64 : DHC_INDEX_I32;
        view_.distances = std::data(distances);
        const detail::Layout layouts[] = {detail::layout_of(indices, k), detail::layout_of(distances, k)};
        view_.n = layouts[0].rows;
        view_.k = k;
        for (const detail::Layout &layout : layouts) {
            if (!layout.is_packed()) status_ = DHC_ERROR_BAD_STRIDE;
            if (layout.status != DHC_OK) status_ = layout.status;
            if (layout.rows != view_.n) status_ = DHC_ERROR_BUFFER_LENGTH;
        }
    }

    /// The same graph, read as having squared distances.
    [[nodiscard]] Graph squared() const noexcept {
        Graph graph = *this;
        graph.view_.squared = 1;
        return graph;
    }

    /// The same graph with one float weight a row.
    template <class Range> [[nodiscard]] Graph weighted(const Range &weights) const noexcept {
        Graph graph = *this;
        graph.view_.weights = std::data(weights);
        if (detail::length(weights) != size()) graph.status_ = DHC_ERROR_BUFFER_LENGTH;
        return graph;
    }

    /// The number of rows.
    std::size_t size() const noexcept { return view_.n; }

  private:
    friend class Model;

    dhc_graph view_ = DHC_STRUCT_INIT(dhc_graph);
    dhc_status status_ = DHC_OK;
};

/// One cluster, as dhc_model_summarize describes it. Each pointer is to `dim` values in a ClusterTable.
struct Cluster {
    double size;
    std::size_t exemplar;
    const double *centroid, *low, *high;
};

/// The clusters of a model by label, which Model::summarize fills in. Its memory is reused from call to call.
class ClusterTable {
  public:
    std::size_t size() const noexcept { return exemplars_.data() ? clusters_ : 0; }

    Cluster operator[](std::size_t label) const noexcept {
        const double *low = boxes() + label * 2 * dim_;
        return {sizes()[label], exemplars_.data()[label], centroids() + label * dim_, low, low + dim_};
    }

  private:
    friend class Model;

    double *sizes() const noexcept { return numbers_.data(); }
    double *centroids() const noexcept { return sizes() + clusters_; }
    double *boxes() const noexcept { return centroids() + clusters_ * dim_; }

    /// On failure the table is empty.
    Result fill(const dhc_model &model, const dhc_points *points) noexcept {
        clusters_ = model.clusters;
        dim_ = points ? points->dim : 0;
        Result result = exemplars_.reserve(clusters_);
        if (result) result = numbers_.reserve(clusters_ * (1 + 3 * dim_));
        if (result) {
            result = dhc_model_summarize(&model, points, clusters_, sizes(), exemplars_.data(), centroids(), boxes());
        }
        if (!result) clusters_ = 0;
        return result;
    }

    detail::Array<double> numbers_;
    detail::Array<std::size_t> exemplars_;
    std::size_t clusters_ = 0, dim_ = 0;
};

/// A model's levels, best first, which Model::levels fills in.
class Levels {
  public:
    const dhc_level *begin() const noexcept { return levels_; }
    const dhc_level *end() const noexcept { return levels_ + size_; }
    std::size_t size() const noexcept { return size_; }
    const dhc_level &operator[](std::size_t index) const noexcept { return levels_[index]; }

  private:
    friend class Model;

    dhc_level levels_[DHC_MAX_LEVELS] = {};
    std::size_t size_ = 0;
};

/// A model and the scratch that it lives in, which later fits reuse. It is empty when new, when moved
/// from and after a failed fit; calls on it then give DHC_ERROR_BAD_MODEL. Methods do what the C
/// functions of the same name do.
class Model {
  public:
    Model() noexcept = default;
    Model(Model &&other) noexcept { *this = std::move(other); }
    Model &operator=(Model &&other) noexcept {
        scratch_ = std::move(other.scratch_);
        view_ = std::exchange(other.view_, empty_view());
        return *this;
    }

    /// The sizes of the model, and the handle for the C functions.
    const dhc_model &view() const noexcept { return view_; }

    /// Empties the model and allocates now, so that fits of up to `n` rows with `config` need not.
    Result reserve(std::size_t n, std::size_t dim, const dhc_config &config = Config()) noexcept {
        view_ = empty_view();
        std::size_t bytes = 0;
        const dhc_status status = dhc_scratch_size(n, dim, &config, &bytes);
        return status == DHC_OK ? scratch_.reserve(bytes) : status;
    }

    Result fit(const Points &points, const dhc_config &config = Config()) noexcept {
        view_ = empty_view();
        if (points.status_ != DHC_OK) return points.status_;
        Result result = reserve(points.size(), points.view_.dim, config);
        if (!result) return result;
        result.status = dhc_fit(&points.view_, &config, scratch_.data(), scratch_.size(), &view_, &result);
        return result;
    }

    Result fit_graph(const Graph &graph, const dhc_config &config = Config()) noexcept {
        view_ = empty_view();
        if (graph.status_ != DHC_OK) return graph.status_;
        std::size_t bytes = 0;
        Result result = dhc_graph_scratch_size(graph.size(), graph.view_.k, &config, &bytes);
        if (result) result = scratch_.reserve(bytes);
        if (!result) return result;
        result.status = dhc_fit_graph(&graph.view_, &config, scratch_.data(), scratch_.size(), &view_, &result);
        return result;
    }

    Result fit(const Points &points, const Known &known, dhc_config config = Config()) noexcept {
        const dhc_status status = attach(known, points.size(), config);
        return status == DHC_OK ? fit(points, config) : status;
    }

    Result fit_graph(const Graph &graph, const Known &known, dhc_config config = Config()) noexcept {
        const dhc_status status = attach(known, graph.size(), config);
        return status == DHC_OK ? fit_graph(graph, config) : status;
    }

    /// Fills the first `count` of a range of Pair. It allocates for the call.
    template <class Range> Result questions(Range &&pairs, std::size_t &count) const noexcept {
        detail::Buffer scratch;
        std::size_t bytes = 0;
        Result result = dhc_question_scratch_size(view_.subclusters, &bytes);
        if (result) result = scratch.reserve(bytes);
        if (!result) return result;
        Pair *const first = std::data(pairs);
        auto *const rows = reinterpret_cast<std::size_t *>(first);
        return dhc_model_questions(&view_, scratch.data(), bytes, rows, std::size(pairs), &count);
    }

    /// It allocates for the call.
    Result suggest_mean_distance(float &distance, float &agreement) const noexcept {
        return suggest(nullptr, distance, agreement);
    }

    /// For a model of that graph.
    Result suggest_mean_distance(const Graph &graph, float &distance, float &agreement) const noexcept {
        return graph.status_ == DHC_OK ? suggest(&graph.view_, distance, agreement) : graph.status_;
    }

    /// The output has an element for each cluster, or more.
    template <class Range> Result known_labels(Range &&output) const noexcept {
        return dhc_model_known_labels(&view_, std::data(output), detail::length(output));
    }

    Result cut(const dhc_config &config) noexcept {
        if (!view_.bytes) return DHC_ERROR_BAD_MODEL;
        Result result;
        result.status = dhc_model_cut(&view_, &config, &result);
        return result;
    }

    /// On failure there are none.
    Result levels(Levels &output) const noexcept {
        output.size_ = 0;
        return dhc_model_levels(&view_, output.levels_, DHC_MAX_LEVELS, &output.size_);
    }

    template <class Range> Result labels(Range &&output) const noexcept {
        return dhc_model_labels(&view_, std::data(output), detail::length(output));
    }

    template <class Range> Result subclusters(Range &&output) const noexcept {
        return dhc_model_subclusters(&view_, std::data(output), detail::length(output));
    }

    template <class Range> Result outlier_scores(Range &&output) const noexcept {
        return dhc_model_outlier_scores(&view_, std::data(output), detail::length(output));
    }

    template <class Range> Result strengths(Range &&output) const noexcept {
        return dhc_model_strengths(&view_, std::data(output), detail::length(output));
    }

    /// `points` are those that the model was fitted on. On failure the table is empty.
    Result summarize(const Points &points, ClusterTable &table) const noexcept {
        if (points.status_ == DHC_OK) return table.fill(view_, &points.view_);
        table.clusters_ = 0;
        return points.status_;
    }

    /// Sizes and exemplars alone, for a model of a graph.
    Result summarize(ClusterTable &table) const noexcept { return table.fill(view_, nullptr); }

    Result merge(std::size_t index, dhc_merge &output) const noexcept {
        output.struct_size = sizeof output;
        return dhc_model_merge(&view_, index, &output);
    }

    template <class Range>
    Result predict(const Points &points, Range &&output, dhc_far far_points = DHC_FAR_NEAREST) const noexcept {
        if (points.status_ != DHC_OK) return points.status_;
        if (detail::length(output) != points.size()) return DHC_ERROR_BUFFER_LENGTH;
        Result result;
        result.status = dhc_predict(&view_, &points.view_, far_points, std::data(output), &result);
        return result;
    }

    /// Like predict, and writes how firmly each point belongs to its cluster.
    template <class Labels, class Strengths>
    Result predict_strengths(const Points &points, Labels &&labels, Strengths &&strengths,
                             dhc_far far_points = DHC_FAR_NEAREST) const noexcept {
        if (points.status_ != DHC_OK) return points.status_;
        const bool has_room = detail::length(labels) == points.size() && detail::length(strengths) == points.size();
        if (!has_room) return DHC_ERROR_BUFFER_LENGTH;
        Result result;
        result.status =
            dhc_predict_strengths(&view_, &points.view_, far_points, std::data(labels), std::data(strengths), &result);
        return result;
    }

    /// The bytes that export_to writes, or 0 if it would fail.
    std::size_t export_size(dhc_contents contents) const noexcept {
        std::size_t bytes = 0;
        dhc_model_export_size(&view_, contents, &bytes);
        return bytes;
    }

    template <class Range> Result export_to(dhc_contents contents, Range &&bytes) const noexcept {
        return dhc_model_export(&view_, contents, std::data(bytes), detail::byte_count(bytes));
    }

    /// Uses an export in place and read-only. The bytes must outlive the use.
    template <class Range> Result open(const Range &bytes) noexcept {
        return dhc_model_open(std::data(bytes), detail::byte_count(bytes), &view_);
    }
    template <class Range> Result open(const Range &&) = delete;

    /// Takes a copy of an export, which can be cut again. On failure the model stays as it was.
    template <class Range> Result load(const Range &bytes) noexcept {
        const std::size_t size = detail::byte_count(bytes);
        Model copy;
        Result result = copy.scratch_.reserve(size);
        if (!result) return result;
        if (size) std::memcpy(copy.scratch_.data(), std::data(bytes), size);
        result = dhc_model_open_writable(copy.scratch_.data(), size, &copy.view_);
        if (result) *this = std::move(copy);
        return result;
    }

  private:
    friend class Stream;

    static dhc_model empty_view() noexcept { return DHC_STRUCT_INIT(dhc_model); }

    Result suggest(const dhc_graph *graph, float &distance, float &agreement) const noexcept {
        detail::Buffer scratch;
        std::size_t bytes = 0;
        Result result = dhc_suggestion_scratch_size(&view_, graph, &bytes);
        if (result) result = scratch.reserve(bytes);
        if (!result) return result;
        return dhc_model_suggest_mean_distance(&view_, graph, scratch.data(), bytes, &distance, &agreement);
    }

    dhc_status attach(const Known &known, std::size_t rows, dhc_config &config) noexcept {
        view_ = empty_view();
        config.known = &known.view_;
        return known.has_labels_ && known.rows_ != rows ? DHC_ERROR_BUFFER_LENGTH : DHC_OK;
    }

    detail::Buffer scratch_;
    dhc_model view_ = empty_view();
};

/// Gives clusters ids that last from one fit to the next, as dhc_track_with_memory does. It keeps its own copy
/// of the previous model, so one Model can be fitted again and again.
class Tracker {
  public:
    /// `max_move` is that of dhc_track, and `patience` that of dhc_track_memory. Ids count up from `first_id`.
    explicit Tracker(float max_move = 0, std::int64_t first_id = 0,
                     std::uint32_t patience = DHC_DEFAULT_PATIENCE) noexcept
        : max_move_(max_move), patience_(patience), next_id_(first_id) {}

    /// Moves on to `model`, which was fitted on `points`. On failure nothing changes.
    Result update(const Model &model, const Points &points) noexcept {
        if (points.status_ != DHC_OK) return points.status_;
        const std::size_t capacity = (std::max)(size(), model.view().clusters), dim = model.view().dim;
        const std::size_t used = begin() ? latest_.memory_used : 0;
        std::size_t model_bytes = 0, scratch_bytes = 0, memory_bytes = 0, without_ids = 0, with_one = 0;
        Result result = dhc_model_export_size(&model.view(), DHC_CONTENTS_PREDICTION, &model_bytes);
        if (result) result = dhc_track_memory_size(0, dim, &without_ids);
        if (result) result = dhc_track_memory_size(1, dim, &with_one);
        if (!result) return result;
        const std::size_t stored = used / (with_one - without_ids);
        result = dhc_track_memory_size(stored + size(), dim, &memory_bytes);
        if (result) result = dhc_track_memory_scratch_size(points.size(), (std::max)(capacity, stored), dim, &scratch_bytes);
        if (result) result = scratch_.reserve(scratch_bytes);
        if (result) result = spare_.reserve(capacity, model_bytes, (std::max)(used, memory_bytes));
        if (result) result = dhc_model_export(&model.view(), DHC_CONTENTS_PREDICTION, spare_.bytes.data(), model_bytes);
        if (result) result = dhc_model_open(spare_.bytes.data(), model_bytes, &spare_.model);
        if (!result) return result;

        std::copy(begin(), end(), spare_.ids.data());
        std::copy_n(latest_.memory.data(), used, spare_.memory.data());
        dhc_tracks tracks = {sizeof tracks, spare_.ids.data(), capacity, size(), next_id_};
        dhc_track_memory memory = {sizeof memory, spare_.memory.data(), spare_.memory.size(), used, patience_};
        const dhc_model *previous = latest_.bytes.data() ? &latest_.model : nullptr;
        result = dhc_track_with_memory(previous, &model.view(), &points.view_, max_move_, scratch_.data(), scratch_bytes,
                                       &tracks, &memory);
        if (!result) return result;
        spare_.memory_used = memory.used;
        std::swap(latest_, spare_);
        next_id_ = tracks.next_id;
        return result;
    }

    /// The bytes that save writes.
    std::size_t saved_size() const noexcept {
        return (SAVED_WORDS + size()) * detail::WORD + model_size() + (begin() ? latest_.memory_used : 0);
    }

    /// Writes all that it holds, with its settings. The bytes are the same on every platform.
    template <class Range> Result save(Range &&bytes) const noexcept {
        if (detail::byte_count(bytes) < saved_size()) return DHC_ERROR_BUFFER_LENGTH;
        unsigned char *const first = reinterpret_cast<unsigned char *>(std::data(bytes)), *to = first;
        std::uint32_t move_bits = 0;
        std::memcpy(&move_bits, &max_move_, sizeof move_bits);
        const std::uint64_t header[] = {FORMAT, move_bits, patience_, static_cast<std::uint64_t>(next_id_), size(), model_size()};
        for (const std::uint64_t word : header) detail::put_word(to, word);
        for (const std::int64_t id : *this) detail::put_word(to, static_cast<std::uint64_t>(id));
        to = std::copy_n(latest_.bytes.data(), model_size(), to);
        to = std::copy_n(latest_.memory.data(), begin() ? latest_.memory_used : 0, to);
        detail::put_word(to, detail::checksum(first, to));
        return DHC_OK;
    }

    /// Goes on from exactly the bytes that save wrote. Others give DHC_ERROR_BAD_IDS, and change nothing.
    template <class Range> Result load(const Range &saved) noexcept {
        if (detail::byte_count(saved) < SAVED_WORDS * detail::WORD) return DHC_ERROR_BAD_IDS;
        const unsigned char *from = reinterpret_cast<const unsigned char *>(std::data(saved));
        const unsigned char *const last = from + std::size(saved) - detail::WORD, *sum = last;
        if (detail::checksum(from, last) != detail::take_word(sum) || detail::take_word(from) != FORMAT) return DHC_ERROR_BAD_IDS;
        Tracker copy;
        const auto move_bits = static_cast<std::uint32_t>(detail::take_word(from));
        std::memcpy(&copy.max_move_, &move_bits, sizeof move_bits);
        copy.patience_ = static_cast<std::uint32_t>(detail::take_word(from));
        copy.next_id_ = static_cast<std::int64_t>(detail::take_word(from));
        const std::uint64_t clusters = detail::take_word(from), model_bytes = detail::take_word(from);
        const auto rest = static_cast<std::size_t>(last - from);
        if (clusters > rest / detail::WORD || model_bytes > rest - clusters * detail::WORD) return DHC_ERROR_BAD_IDS;
        const Result result = model_bytes ? copy.latest_.load(from, last, static_cast<std::size_t>(clusters),
                                                              static_cast<std::size_t>(model_bytes))
                                          : DHC_OK;
        if (result) *this = std::move(copy);
        return result;
    }

    /// The id of the latest model's cluster with this label. DHC_NOISE stays DHC_NOISE.
    std::int64_t operator[](std::int32_t label) const noexcept { return label < 0 ? DHC_NOISE : begin()[label]; }

    /// The ids of the latest model's clusters, by label.
    const std::int64_t *begin() const noexcept { return latest_.ids.data(); }
    const std::int64_t *end() const noexcept { return begin() + size(); }
    std::size_t size() const noexcept { return begin() ? latest_.model.clusters : 0; }

    /// Every id given so far is below it.
    std::int64_t next_id() const noexcept { return next_id_; }

  private:
    /// "DHCT" and version 1.
    static constexpr std::uint64_t FORMAT = 0x154434844;
    /// Six before the ids, and the checksum.
    static constexpr std::size_t SAVED_WORDS = 7;

    struct Frame {
        detail::Buffer bytes, memory;
        dhc_model model = DHC_STRUCT_INIT(dhc_model);
        detail::Array<std::int64_t> ids;
        std::size_t memory_used = 0;

        /// It always has room for an id, so that it is empty only when new or moved from.
        Result reserve(std::size_t clusters, std::size_t model_bytes, std::size_t memory_bytes) noexcept {
            Result result = ids.reserve((std::max)(clusters, std::size_t{1}));
            if (result) result = bytes.reserve(model_bytes);
            return result ? memory.reserve(memory_bytes) : result;
        }

        Result load(const unsigned char *from, const unsigned char *last, std::size_t clusters,
                    std::size_t model_bytes) noexcept {
            memory_used = static_cast<std::size_t>(last - from) - clusters * detail::WORD - model_bytes;
            Result result = reserve(clusters, model_bytes, memory_used);
            if (!result) return result;
            std::generate_n(ids.data(), clusters, [&] { return static_cast<std::int64_t>(detail::take_word(from)); });
            std::copy_n(from, model_bytes, bytes.data());
            std::copy(from + model_bytes, last, memory.data());
            result = dhc_model_open(bytes.data(), model_bytes, &model);
            return result && model.clusters != clusters ? DHC_ERROR_BAD_IDS : result;
        }
    };

    std::size_t model_size() const noexcept { return begin() ? latest_.model.size : 0; }

    float max_move_;
    std::uint32_t patience_;
    std::int64_t next_id_;
    Frame latest_, spare_;
    detail::Buffer scratch_;
};

/// A stream and the buffer that it lives in. It is empty when new and when moved from; calls on it then give
/// DHC_ERROR_BAD_STREAM. Methods do what the dhc_stream_ functions of the same name do.
class Stream {
  public:
    Stream() noexcept = default;
    Stream(Stream &&other) noexcept { *this = std::move(other); }
    Stream &operator=(Stream &&other) noexcept {
        buffer_ = std::move(other.buffer_);
        view_ = std::exchange(other.view_, empty_view());
        return *this;
    }

    /// The counts of the stream, and the handle for the C functions.
    const dhc_stream &view() const noexcept { return view_; }

    /// Starts afresh. Only this and load allocate. On failure the stream stays as it was.
    Result init(std::size_t capacity, std::size_t dim, std::uint64_t half_life = 0,
                const dhc_config &config = Config()) noexcept {
        Stream fresh;
        std::size_t bytes = 0;
        Result result = dhc_stream_size(capacity, dim, &config, &bytes);
        if (result) result = fresh.buffer_.reserve(bytes);
        if (result) result = dhc_stream_init(capacity, dim, half_life, &config, fresh.buffer_.data(), bytes, &fresh.view_);
        if (result) *this = std::move(fresh);
        return result;
    }

    Result add(const Points &points) noexcept {
        if (points.status_ != DHC_OK) return points.status_;
        Result result;
        result.status = dhc_stream_add(&view_, &points.view_, &result);
        return result;
    }

    Result merge(const Stream &other) noexcept { return dhc_stream_merge(&view_, &other.view_); }

    /// Fits into `model`, whose scratch later fits reuse. It is empty after a failure.
    Result fit(Model &model, const dhc_config &config, float max_move = 0) noexcept {
        model.view_ = Model::empty_view();
        if (!view_.bytes) return DHC_ERROR_BAD_STREAM;
        Result result = model.reserve(view_.capacity, view_.dim, config);
        if (!result) return result;
        const detail::Buffer &scratch = model.scratch_;
        result.status = dhc_stream_fit(&view_, &config, max_move, scratch.data(), scratch.size(), &model.view_, &result);
        return result;
    }

    /// With the defaults, and the settings that the stream keeps.
    Result fit(Model &model) noexcept {
        Config config;
        config.metric = view_.metric;
        config.skip_invalid_rows = view_.skip_invalid_rows;
        return fit(model, config);
    }

    /// Makes `output` view the model of the latest fit, until the next one.
    Result model(Model &output) const noexcept { return dhc_stream_model(&view_, &output.view_); }

    /// The weighted points that it holds, until it next changes. After a fit they stand for the model's rows.
    Points points() noexcept {
        Points points;
        points.status_ = dhc_stream_points(&view_, &points.view_);
        return points;
    }

    /// The id of the latest fit's cluster with this label. DHC_NOISE stays DHC_NOISE.
    std::int64_t operator[](std::int32_t label) const noexcept { return label < 0 ? DHC_NOISE : view_.ids[label]; }

    /// It writes view().saved_size bytes.
    template <class Range> Result save(Range &&bytes) const noexcept {
        return dhc_stream_save(&view_, std::data(bytes), detail::byte_count(bytes));
    }

    /// On failure the stream stays as it was.
    template <class Range> Result load(const Range &saved) noexcept {
        const std::size_t size = detail::byte_count(saved);
        Stream copy;
        std::size_t bytes = 0;
        Result result = dhc_stream_load_size(std::data(saved), size, &bytes);
        if (result) result = copy.buffer_.reserve(bytes);
        if (result) result = dhc_stream_load(std::data(saved), size, copy.buffer_.data(), bytes, &copy.view_);
        if (result) *this = std::move(copy);
        return result;
    }

  private:
    static dhc_stream empty_view() noexcept { return DHC_STRUCT_INIT(dhc_stream); }

    detail::Buffer buffer_;
    dhc_stream view_ = empty_view();
};

/// Writes one label a row, in scratch that lasts for the call.
template <class Range>
Result cluster(const Points &points, Range &&labels, const dhc_config &config = Config()) noexcept {
    if (detail::length(labels) != points.size()) return DHC_ERROR_BUFFER_LENGTH;
    Model model;
    Result result = model.fit(points, config);
    if (result) result.status = model.labels(labels).status;
    return result;
}

template <class Range>
Result cluster(const Points &points, Range &&labels, const Known &known, const dhc_config &config = Config()) noexcept {
    if (detail::length(labels) != points.size()) return DHC_ERROR_BUFFER_LENGTH;
    Model model;
    Result result = model.fit(points, known, config);
    if (result) result.status = model.labels(labels).status;
    return result;
}

/// Compares two labellings of the same length.
template <class Truth, class Found> Result score(const Truth &truth, const Found &found, dhc_scores &scores) noexcept {
    const auto n = static_cast<std::size_t>(std::size(truth));
    if (detail::length(truth) != n || detail::length(found) != n) return DHC_ERROR_BUFFER_LENGTH;
    detail::Buffer scratch;
    std::size_t bytes = 0;
    Result result = dhc_score_scratch_size(n, &bytes);
    if (result) result = scratch.reserve(bytes);
    if (!result) return result;
    scores.struct_size = sizeof scores;
    return dhc_score(std::data(truth), std::data(found), n, scratch.data(), bytes, &scores);
}

#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
struct Error : std::runtime_error {
    Result result;
    explicit Error(const Result &failure) : std::runtime_error(failure.message()), result(failure) {}
};

/// Throws Error on failure, and otherwise passes the counts on.
inline dhc_result check(const Result &result) {
    if (!result) throw Error(result);
    return result;
}
#endif

} // namespace dhc

#endif // DHC_HPP
