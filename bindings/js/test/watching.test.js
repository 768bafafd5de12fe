// Progress and cancelling.
import assert from "node:assert/strict";
import { test } from "node:test";
import { blobs } from "./data.js";
import { cluster, run, Stream } from "./installed.js";

const values = blobs(50_000, 2);
const failure = new Error("from the callback");
const failsFrom =
    (least) =>
    ({ fraction }) => {
        if (fraction >= least) throw failure;
    };

for (const worker of [false, true]) {
    const options = { dim: 2, worker };
    const place = worker ? "in a worker" : "in place";

    test(`progress rises to 1 ${place}`, async () => {
        const reports = [];
        await cluster(values, { ...options, onProgress: (report) => reports.push(report) });
        const fractions = reports.map((report) => report.fraction);
        assert.ok(new Set(fractions).size > 5);
        assert.deepEqual(
            fractions,
            fractions.toSorted((a, b) => a - b),
        );
        assert.deepEqual(reports.at(-1), { stage: "cut", fraction: 1 });
    });

    test(`a signal ends a fit ${place}, and no other`, async () => {
        const controller = new AbortController();
        let reports = 0;
        const onProgress = () => ++reports === 2 && controller.abort();
        const cancelled = cluster(values, { ...options, signal: controller.signal, onProgress });
        const next = cluster(values, options);
        await assert.rejects(cancelled, { name: "AbortError" });
        assert.equal((await next).labels.length, 50_000);
        assert.equal(reports, 2);
        await assert.rejects(cluster(values, { ...options, signal: AbortSignal.abort(failure) }), failure);
    });

    test(`an exception from onProgress ends a fit ${place}`, async () => {
        for (const least of [0, 1])
            await assert.rejects(cluster(values, { ...options, onProgress: failsFrom(least) }), failure);
    });
}

test("an exception from onProgress leaves a stream as it was", async () => {
    const stream = await Stream.create({ dim: 2 });
    stream.add(values);
    const bytes = stream.toBytes();
    for (const least of [0, 1]) assert.throws(() => stream.fit({ onProgress: failsFrom(least) }), failure);
    assert.deepEqual(stream.toBytes(), bytes);
});

test("by default, a long fit leaves the event loop free", async () => {
    let hasTurned = false;
    await cluster(values, { dim: 2, onProgress: () => setImmediate(() => (hasTurned = true)) });
    assert.ok(hasTurned);
});

test("onProgress may use the package, and the rows may change during the fit", async () => {
    const expected = await cluster(values, { dim: 2 });
    const changing = values.slice();
    const fitting = cluster(changing, { dim: 2, worker: false, onProgress: () => expected.predict([[0, 0]]) });
    changing.fill(NaN);
    assert.deepEqual((await fitting).labels, expected.labels);
});

test("a Node that lacks getBuiltinModule fits in place", () => {
    const source = `
        import { cluster } from "dhc-ecs";
        delete process.getBuiltinModule;
        console.log((await cluster([0, 1, 2, 3, 70, 71, 72, 73], { dim: 1, worker: true })).labels.join(""));`;
    assert.equal(run("old-node.js", source), "00001111\n");
});

test("a fit works inside a worker of Node, and the program then ends", () => {
    const source = `
        import { isMainThread, Worker } from "node:worker_threads";
        import { cluster } from "dhc-ecs";
        if (isMainThread) new Worker(new URL(import.meta.url));
        else console.log((await cluster([0, 1, 2, 3, 70, 71, 72, 73], { dim: 1, worker: true })).labels.join(""));`;
    assert.equal(run("in-worker.js", source), "00001111\n");
});
