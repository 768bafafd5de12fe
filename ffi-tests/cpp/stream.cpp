// dhc::Stream.
#include <dhc.hpp>

#include <cmath>
#include <vector>

#include "../c/check.h"
#include "../c/groups.h"

namespace {

constexpr std::size_t CAPACITY = 128, MANY = 3000;

dhc::Stream of_groups(float shift) {
    std::vector<float> values(MANY * DIM);
    make_groups(values.data(), MANY, DIM, 1);
    for (float &value : values) value += shift;
    dhc::Stream stream;
    CHECK(stream.init(CAPACITY, DIM) && stream.add({values, DIM}));
    return stream;
}

std::int64_t id_at(const dhc::Stream &stream, float place) {
    const float row[] = {place, place};
    std::int32_t label[1];
    dhc::Model model;
    CHECK(stream.model(model) && model.predict({row, DIM}, label));
    return stream[label[0]];
}

void ids_last_through_a_merge_and_a_save() {
    dhc::Stream stream = of_groups(0), loaded;
    dhc::Model model;
    CHECK(stream.fit(model).clusters == GROUPS && stream[DHC_NOISE] == DHC_NOISE);
    const std::int64_t id = id_at(stream, 60);

    std::vector<unsigned char> saved(stream.view().saved_size);
    CHECK(stream.save(saved) && loaded.load(saved) && loaded.merge(of_groups(90)));
    CHECK(loaded.fit(model).clusters == 2 * GROUPS);
    CHECK(id_at(loaded, 60) == id && id_at(loaded, 120) >= GROUPS);

    dhc::ClusterTable table;
    CHECK(model.summarize(loaded.points(), table) && table[0].size == MANY / GROUPS);

    dhc::Config config;
    config.clusters = 2;
    CHECK(loaded.fit(model, config).clusters == 2);
}

void a_failure_leaves_the_stream_as_it_was() {
    dhc::Stream stream = of_groups(0);
    const float values[] = {0, 0, 1, NAN};
    CHECK(stream.add({values, DIM}).bad_row == 1);
    CHECK_STATUS(DHC_ERROR_BUFFER_LENGTH, stream.add({values, 3}).status);
    CHECK_STATUS(DHC_ERROR_BAD_CAPACITY, stream.init(5, DIM).status);
    CHECK_STATUS(DHC_ERROR_BAD_STREAM, stream.load(std::vector<char>(100)).status);
    CHECK_STATUS(DHC_ERROR_SAME_STREAM, stream.merge(stream).status);
    CHECK(stream.view().rows == MANY);
}

void a_stream_that_was_moved_from_is_empty() {
    dhc::Stream stream = of_groups(0);
    dhc::Model model;
    dhc::ClusterTable table;
    CHECK(dhc::Stream(std::move(stream)).fit(model));
    CHECK_STATUS(DHC_ERROR_BAD_STREAM, model.summarize(stream.points(), table).status);
    CHECK_STATUS(DHC_ERROR_BAD_STREAM, stream.fit(model).status);
    CHECK(!model.view().bytes);
}

} // namespace

int main() {
    ids_last_through_a_merge_and_a_save();
    a_failure_leaves_the_stream_as_it_was();
    a_stream_that_was_moved_from_is_empty();
}
