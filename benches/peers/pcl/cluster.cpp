// PCL's Euclidean clustering behind a C function, for radius.py.

#include <pcl/point_types.h>
#include <pcl/segmentation/extract_clusters.h>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <vector>

// Returns the seconds taken, without the copies into and out of PCL's own types.
extern "C" double cluster(const float *points, std::size_t rows, double radius, std::int32_t *labels) {
    using Point = pcl::PointXYZ;
    auto cloud = pcl::make_shared<pcl::PointCloud<Point>>();
    for (const float *row = points; row != points + 3 * rows; row += 3) {
        cloud->emplace_back(row[0], row[1], row[2]);
    }

    const auto start = std::chrono::steady_clock::now();
    pcl::EuclideanClusterExtraction<Point> extraction;
    // Left to itself it picks a tree that does not sort its results, which is the faster kind.
    extraction.setClusterTolerance(radius);
    extraction.setInputCloud(cloud);
    std::vector<pcl::PointIndices> clusters;
    extraction.extract(clusters);
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;

    for (std::size_t label = 0; label < clusters.size(); label++) {
        for (auto row : clusters[label].indices) labels[row] = static_cast<std::int32_t>(label);
    }
    return taken.count();
}
