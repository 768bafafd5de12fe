// Runs one peer, in a worker that can be stopped.
import { parentPort, workerData } from "node:worker_threads";
import density from "density-clustering";
import { HDBSCAN } from "hdbscan-ts";

const { name, rows, radius } = workerData;
const LEAST_ROWS = 5;

function dbscan() {
    const labels = rows.map(() => -1);
    new density.DBSCAN()
        .run(rows, radius, LEAST_ROWS)
        .forEach((members, label) => members.forEach((row) => (labels[row] = label)));
    return labels;
}

parentPort.postMessage("starting");
const start = performance.now();
const labels = name === "hdbscan-ts" ? new HDBSCAN({ minClusterSize: LEAST_ROWS }).fit(rows) : dbscan();
parentPort.postMessage({ seconds: (performance.now() - start) / 1000, labels });
