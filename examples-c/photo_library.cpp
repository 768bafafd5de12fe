// A photo library that grows, is corrected by its owner, and is saved and opened again.
#include <dhc.hpp>

#include <cstdio>
#include <fstream>
#include <iterator>
#include <random>
#include <vector>

constexpr std::size_t DIM = 16;
constexpr std::int32_t UNNAMED = -1, ADA = 0;

// What an application keeps in its database: a face's embedding is a row.
struct Faces {
    std::vector<float> embeddings;
    std::vector<std::int32_t> names;
    std::vector<dhc::Pair> same, different;
};

// Stands in for a face model. Each look lies around an axis of its own.
void import_album(Faces &faces, std::initializer_list<std::size_t> looks) {
    static std::mt19937 random;
    for (const std::size_t look : looks) {
        for (int photo = 0; photo < 20; photo++) {
            for (std::size_t axis = 0; axis < DIM; axis++) {
                faces.embeddings.push_back((axis == look ? 1.0f : 0.0f) + static_cast<float>(random() % 1000) / 5000);
            }
            faces.names.push_back(UNNAMED);
        }
    }
}

dhc::Model regroup(const char *event, const Faces &faces, dhc::Tracker &people) {
    const dhc::Points points(faces.embeddings, DIM);
    dhc::Config config;
    config.metric = DHC_METRIC_COSINE;
    dhc::Model model;
    const dhc::Known known = dhc::Known().labels(faces.names).must_link(faces.same).cannot_link(faces.different);
    dhc::check(model.fit(points, known, config));
    dhc::check(people.update(model, points));

    std::vector<std::int32_t> names(people.size());
    dhc::check(model.known_labels(names));
    std::printf("%s:", event);
    for (std::size_t label = 0; label < people.size(); label++) {
        std::printf(" %lld%s", static_cast<long long>(people.begin()[label]), names[label] == ADA ? " (Ada)" : "");
    }
    std::printf("\n");
    return model;
}

int main() {
    Faces faces;
    dhc::Tracker people;
    import_album(faces, {0, 0, 1, 2});
    regroup("first album", faces, people);

    // The owner names a face, and says that another is the same person, in glasses.
    faces.names[0] = ADA;
    faces.same.push_back({0, 65});
    regroup("corrected", faces, people);

    std::vector<char> bytes(people.saved_size());
    dhc::check(people.save(bytes));
    std::ofstream("people.bin", std::ios::binary).write(bytes.data(), static_cast<std::streamsize>(bytes.size()));

    std::ifstream file("people.bin", std::ios::binary);
    dhc::Tracker reopened;
    dhc::check(reopened.load(std::vector<char>(std::istreambuf_iterator<char>(file), {})));
    import_album(faces, {3, 1});
    regroup("second album", faces, reopened);

    // The link was a mistake. Without it, the other person has her id back.
    faces.same.clear();
    const dhc::Model model = regroup("undone", faces, reopened);

    dhc::Pair questions[1];
    std::size_t count = 0;
    dhc::check(model.questions(questions, count));
    if (count) std::printf("Are faces %zu and %zu the same person?\n", questions[0][0], questions[0][1]);
}
