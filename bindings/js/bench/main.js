// Times the package on one thread, as ratios to native code and to npm's clustering packages.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { Worker } from "node:worker_threads";
import { cluster, score } from "dhc-ecs";
import { parse } from "npyjs";
import { blobs, toRows } from "../test/data.js";
import { native } from "../test/native.js";

const ROUNDS = 9;
/** DBSCAN's radius has no default for embeddings, so each of these is tried. */
const RADII = [0.6, 0.7, 0.8, 0.9, 1];
const PEERS = [...RADII.map((radius) => ({ name: "density-clustering", radius })), { name: "hdbscan-ts" }];

const { values: flags, positionals } = parseArgs({
    allowPositionals: true,
    options: { scale: { type: "string", default: "1" }, "time-limit": { type: "string", default: "180" } },
});
const scaled = (n) => Math.round(n * flags.scale);

/** CLINC's texts, evenly from all of its topics. They have unit length, so no peer needs the cosine. */
function embeddings(n) {
    const load = (name) => parse(new Uint8Array(readFileSync(`${positionals[0]}/large/${name}.npy`)).buffer);
    const [
        {
            data,
            shape: [all, dim],
        },
        labels,
    ] = [load("clinc_all"), load("clinc_all.labels").data];
    const rows = Array.from({ length: n }, (_, row) => Math.floor((row * all) / n));
    const values = Float32Array.from(rows.flatMap((row) => [...data.subarray(row * dim, (row + 1) * dim)]));
    return { values, dim, truth: rows.map((row) => labels[row]) };
}

function points(n) {
    return {
        values: blobs(n, 2, { count: 30, spread: 30 }),
        dim: 2,
        truth: Array.from({ length: n }, (_, row) => row % 30),
    };
}

/** The best times of the package and of native code, which take turns. */
async function race({ values, dim }) {
    const [ours, theirs] = [{ seconds: Infinity }, { seconds: Infinity }];
    for (let round = 0; round < ROUNDS; round++) {
        const start = performance.now();
        ours.labels = (await cluster(values, { dim, worker: false })).labels;
        const seconds = (performance.now() - start) / 1000;
        ours.first ??= seconds;
        ours.seconds = Math.min(ours.seconds, seconds);
        const run = native(values, { dim });
        Object.assign(theirs, {
            seconds: Math.min(theirs.seconds, run.seconds),
            labels: run.read("labels", Int32Array),
        });
    }
    return [ours, theirs];
}

/** At the time limit, it gives no labels. */
async function runPeer(workerData) {
    const worker = new Worker(new URL("peer.js", import.meta.url), {
        workerData,
        resourceLimits: { maxOldGenerationSizeMb: 8192 },
    });
    await once(worker, "message");
    const seconds = Number(flags["time-limit"]);
    const timer = setTimeout(() => worker.emit("message", { seconds }), 1000 * seconds);
    const [outcome] = await once(worker, "message");
    clearTimeout(timer);
    await worker.terminate();
    return outcome;
}

/** As in the other benchmarks, a row that a peer calls noise takes the label of the nearest that it does not. */
function filled(labels, rows) {
    const kept = [...labels.keys()].filter((row) => labels[row] >= 0);
    return labels.map((label, row) => {
        if (label >= 0) return label;
        const cosines = kept.map((other) =>
            rows[row].reduce((sum, value, column) => sum + value * rows[other][column], 0),
        );
        return labels[kept[cosines.indexOf(Math.max(...cosines))]] ?? -1;
    });
}

const ariOf = async (truth, labels) => (await score(truth, labels)).ari.toFixed(3);
const print = (...cells) => console.log(`| ${cells.join(" | ")} |`);

async function compareWithNative(input) {
    const [ours, theirs] = await race(input);
    const times = [ours.seconds, ours.first, theirs.seconds, ours.seconds / theirs.seconds];
    const scores = [await ariOf(input.truth, ours.labels), await ariOf(input.truth, theirs.labels)];
    print(`${input.truth.length} x ${input.dim}`, ...times.map((value) => value.toPrecision(3)), ...scores);
}

/** On the first `n` rows. */
async function compareWithPeers({ values, dim, truth }, n) {
    [values, truth] = [values.subarray(0, n * dim), truth.slice(0, n)];
    const rows = toRows(values, dim);
    const [ours] = await race({ values, dim });
    console.log();
    print(`${n} x ${dim}, ${new Set(truth).size} topics`, "Seconds", "Ratio", "ARI", "Noise");
    print("dhc-ecs", ours.seconds.toPrecision(3), 1, await ariOf(truth, ours.labels), "0%");
    for (const peer of PEERS) {
        const name = Object.values(peer).join(", radius ");
        const { seconds, labels } = await runPeer({ ...peer, rows });
        const times = [seconds.toPrecision(3), Math.round(seconds / ours.seconds)];
        if (labels) {
            const noise = Math.round((100 * labels.filter((label) => label < 0).length) / n);
            print(name, ...times, await ariOf(truth, filled(labels, rows)), `${noise}%`);
        } else {
            print(name, ...times.map((value) => `over ${value}`), "", "");
        }
    }
}

console.log(`${cpus()[0].model}, Node ${process.versions.node}\n`);
print("Rows", "Seconds", "First fit", "Native seconds", "Ratio", "ARI", "Native ARI");
await compareWithNative(embeddings(scaled(6000)));
await compareWithNative(points(scaled(100_000)));
const texts = embeddings(scaled(5000));
// hdbscan-ts finishes only on a few, so its ARI comes from there.
await compareWithPeers(texts, scaled(500));
await compareWithPeers(texts, scaled(5000));
