// Fits an array of structs without a copy, then labels new points.
#include <dhc.hpp>

#include <cstdio>
#include <vector>

struct Echo {
    float x, y, z, intensity;
};

int main() {
    // Two boxes, 50 apart.
    std::vector<Echo> cloud;
    for (float left : {0.0f, 50.0f})
        for (float x : {0.0f, 1.0f, 2.0f, 3.0f})
            for (float y : {0.0f, 1.0f, 2.0f})
                for (float z : {0.0f, 1.0f, 2.0f}) cloud.push_back({left + x, y, z, 0.8f});

    const float fresh[] = {51.5f, 1, 1, 0.5f, 1, 1, 25, 40, 0};
    std::int32_t labels[3];

    dhc::Model model;
    dhc::Result result = model.fit({cloud, &Echo::x, 3});
    if (result) result = model.predict({fresh, 3}, labels, DHC_FAR_NOISE);
    if (!result) {
        std::fprintf(stderr, "%s\n", result.message());
        return 1;
    }
    std::printf("%zu clusters; the new points get %d, %d and %d\n", result.clusters, labels[0], labels[1], labels[2]);
}
