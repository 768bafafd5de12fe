// Generated rows, the same on every run.
import { randomLcg, randomNormal } from "d3-random";

/** Row i is in blob i % count. The rows come one after another in one array. */
export function blobs(n, dim, { count = 4, spread = 10, type = Float32Array, seed = 1 } = {}) {
    const normal = randomNormal.source(randomLcg(seed))();
    const centres = Array.from({ length: count * dim }, () => spread * normal());
    return type.from({ length: n * dim }, (_, index) => centres[index % centres.length] + normal());
}

export function toRows(values, dim) {
    return Array.from({ length: values.length / dim }, (_, row) => [...values.subarray(row * dim, (row + 1) * dim)]);
}

/** Between them, these take every setting, both searches and both types of number. */
export const FITS = {
    "the defaults": [blobs(3000, 2), { dim: 2 }],
    "doubles with a large offset": [blobs(900, 3, { type: Float64Array }).map((value) => value + 1e9), { dim: 3 }],
    embeddings: [blobs(6000, 384, { count: 40, spread: 0.4 }), { dim: 384, metric: "cosine" }],
    "an exact search": [blobs(3000, 37, { spread: 0.7 }), { dim: 37, exactNeighbors: true, neighbors: 9 }],
    "many rows": [blobs(100_000, 2, { count: 30, spread: 30 }), { dim: 2, noise: true }],
    "the paper method": [blobs(400, 2), { dim: 2, method: "paper" }],
    "the paper's settings": [
        blobs(400, 2),
        { dim: 2, method: "paper", threshold: 0.2, subclusters: 30, randomness: 1, greedyDistance: "direct" },
    ],
    "a count": [blobs(800, 5), { dim: 5, metric: "standardized", clusters: 7 }],
    "a range": [blobs(800, 5), { dim: 5, metric: "mahalanobis", minClusters: 2, maxClusters: 3 }],
    sizes: [blobs(800, 2), { dim: 2, minClusterSize: 20, maxClusterSize: 150 }],
    distances: [blobs(800, 2), { dim: 2, metric: "haversine", joinDistance: 10.1, splitDistance: 70.7 }],
    "a mean distance": [blobs(800, 16), { dim: 16, meanDistance: 5.3 }],
    weights: [blobs(800, 2), { dim: 2, weights: Array.from({ length: 800 }, (_, row) => row % 3) }],
    "invalid rows": [blobs(800, 2).fill(NaN, 10, 13), { dim: 2, skipInvalidRows: true }],
    pairs: [
        blobs(800, 2),
        {
            dim: 2,
            mustLink: [[0, 1]],
            cannotLink: [
                [2, 6],
                [3, 7],
            ],
        },
    ],
    "known labels": [
        blobs(800, 2),
        { dim: 2, knownLabels: Array.from({ length: 800 }, (_, row) => (row < 8 ? 5 + (row % 2) : -1)) },
    ],
};

/** Three groups of four blobs, which give two levels. */
export function nested(n = 1200) {
    const offset = (row, axis) => 40 * Number(row % 3 === axis) + 7 * ((row >> axis) & 1);
    return blobs(n, 2, { spread: 0 }).map((value, index) => value + offset(index >> 1, index % 2));
}
