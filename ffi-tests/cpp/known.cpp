// Teaching, and a tracker that is saved.
#include <dhc.hpp>

#include <vector>

#include "../c/check.h"
#include "../c/groups.h"

#define CHECK_RESULT(expected, call) CHECK_STATUS(expected, (call).status)

namespace {

using Ids = std::vector<std::int64_t>;

/// The rows of the first `groups` groups.
std::vector<float> frame(std::uint64_t seed, std::size_t groups = GROUPS) {
    std::vector<float> all(std::size_t{ROWS} * DIM), kept;
    make_groups(all.data(), ROWS, DIM, seed);
    for (std::size_t i = 0; i < all.size(); i++) {
        if (i / DIM % GROUPS < groups) kept.push_back(all[i]);
    }
    return kept;
}

void promises_hold_or_name_their_rows() {
    const std::vector<float> values = frame(1);
    const std::vector<dhc::Pair> pairs = {{0, 1}};
    std::vector<std::int32_t> labels(ROWS), given(ROWS, -1), of_cluster(2);
    given[2] = 9;
    const dhc::Known known = dhc::Known().must_link(pairs).labels(given);
    CHECK(dhc::cluster({values, DIM}, labels, known) && labels[3] == labels[4] && labels[3] != labels[5]);

    dhc::Model model;
    std::array<dhc::Pair, 3> questions;
    std::size_t count = 0;
    CHECK(model.fit({values, DIM}, known) && model.questions(questions, count) && count == 3);
    CHECK(model.known_labels(of_cluster) && of_cluster[0] == -1 && of_cluster[1] == 9);
    float distance = 0, agreement = 0;
    CHECK(model.fit({values, DIM}) && model.suggest_mean_distance(distance, agreement));
    CHECK(distance > 20 && distance < 23 && agreement == 1);

    const dhc::Result conflict = model.fit({values, DIM}, known.cannot_link(pairs));
    CHECK(conflict.status == DHC_ERROR_KNOWN_CONFLICT && conflict.bad_row == 0 && conflict.other_row == 1);
    CHECK_RESULT(DHC_ERROR_BUFFER_LENGTH, model.fit({values, DIM}, known.labels(of_cluster)));
}

Ids see(dhc::Tracker &tracker, const std::vector<float> &values) {
    dhc::Model model;
    CHECK(model.fit({values, DIM}) && tracker.update(model, {values, DIM}));
    return Ids(tracker.begin(), tracker.end());
}

std::vector<char> saved(const dhc::Tracker &tracker) {
    std::vector<char> bytes(tracker.saved_size());
    CHECK(tracker.save(bytes));
    return bytes;
}

void a_tracker_is_restored_at_any_moment() {
    dhc::Tracker tracker(0, 50, 2);
    const Ids expected[] = {{50, 51, 52}, {50, 51}, {}, {50, 51, 52}, {50}, {50}, {50}, {50, 53, 54}};
    std::uint64_t seed = 0;
    for (const Ids &ids : expected) {
        dhc::Tracker restored;
        CHECK(restored.load(saved(tracker)) && saved(restored) == saved(tracker));
        tracker = std::move(restored);
        CHECK(see(tracker, frame(++seed, ids.size())) == ids);
    }
}

void damaged_bytes_change_nothing() {
    dhc::Tracker tracker;
    see(tracker, frame(1));
    see(tracker, frame(2, 1));
    const std::vector<char> whole = saved(tracker);
    for (std::size_t place = 0; place < whole.size(); place += 7) {
        std::vector<char> bytes = whole;
        bytes[place] ^= 4;
        CHECK_RESULT(DHC_ERROR_BAD_IDS, tracker.load(bytes));
        bytes.assign(whole.begin(), whole.begin() + static_cast<std::ptrdiff_t>(place));
        CHECK_RESULT(DHC_ERROR_BAD_IDS, tracker.load(bytes));
        CHECK_RESULT(DHC_ERROR_BUFFER_LENGTH, tracker.save(bytes));
    }
    CHECK(saved(tracker) == whole);
}

} // namespace

int main() {
    promises_hold_or_name_their_rows();
    a_tracker_is_restored_at_any_moment();
    damaged_bytes_change_nothing();
}
