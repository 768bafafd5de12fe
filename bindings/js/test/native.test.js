// In Node, every answer has the bits of native code's.
import assert from "node:assert/strict";
import { test } from "node:test";
import { blobs, FITS, nested, toRows } from "./data.js";
import { cluster, Model, score, Stream } from "./installed.js";
import { native } from "./native.js";

function assertSame(model, { read }, values, weights) {
    assert.deepEqual(model.labels, read("labels", Int32Array));
    assert.equal(model.clusters, model.labels.reduce((a, b) => Math.max(a, b)) + 1);
    assert.deepEqual(model.toBytes(), read("model"));
    assert.deepEqual(model.toBytes("prediction"), read("small_model"));
    assert.deepEqual(model.subclusters(), read("subclusters", Int32Array));
    assert.deepEqual(model.strengths(), read("strengths", Float32Array));
    assert.deepEqual(model.outlierScores(), read("outlier_scores", Float32Array));
    assert.deepEqual(model.knownLabels(), read("labels_of_clusters", Int32Array));
    assert.deepEqual(model.questions(5).flat(), [...read("questions", Uint32Array)]);
    assert.deepEqual(Object.values(model.suggestMeanDistance()), [...read("suggestion", Float32Array)]);
    assert.deepEqual(model.predictStrengths(values, { farPoints: "noise" }), {
        labels: read("predicted", Int32Array),
        strengths: read("predicted_strengths", Float32Array),
    });
    const [counts, qualities] = [Uint32Array, Float32Array].map((type) => toRows(read("levels", type), 2));
    assert.deepEqual(
        model.levels,
        counts.map(([clusters], level) => ({ clusters, quality: qualities[level][1] })),
    );

    const table = model.summarize(values, { weights });
    const parts = [(row) => row.size, (row) => row.centroid, (row) => [...row.low, ...row.high]];
    assert.deepEqual(
        parts.flatMap((part) => table.flatMap(part)),
        [...read("table", Float64Array)],
    );
    assert.deepEqual(
        table.map((row) => row.exemplar),
        [...read("exemplars", Uint32Array)],
    );
}

for (const [name, [values, options]] of Object.entries(FITS)) {
    test(`a fit with ${name}`, async () => {
        assertSame(await cluster(values, options), native(values, options), values, options.weights);
    });
}

test("a worker gives the model of the calling thread", async () => {
    const [values, options] = FITS.pairs;
    const [here, there] = await Promise.all([false, true].map((worker) => cluster(values, { ...options, worker })));
    assert.deepEqual(there.toBytes(), here.toBytes());
});

test("every layout of the same numbers gives the same labels", async () => {
    const values = blobs(500, 3).map((value) => Math.round(10 * value));
    const expected = native(values, { dim: 3 }).read("labels", Int32Array);
    const rows = toRows(values, 3);
    const inLargerBuffer = Float32Array.of(7, ...values, 7).subarray(1, -1);
    for (const flat of [[...values], Int16Array.from(values), inLargerBuffer]) {
        assert.deepEqual((await cluster(flat, { dim: 3 })).labels, expected);
    }
    for (const type of [Array, Float32Array, Float64Array]) {
        assert.deepEqual((await cluster(rows.map((row) => type.from(row)))).labels, expected);
    }
});

test("a cut gives a new model, and keeps the sizes and noise of the fit", async () => {
    const [values, options] = [nested(), { dim: 2, noise: true, minClusterSize: 10 }];
    const model = await cluster(values, options);
    const before = model.toBytes();
    for (const cut of [{ level: 1 }, { clusters: 2 }, { maxClusters: 2 }, { threshold: 0.9 }, { noise: false }]) {
        assertSame(model.cut(cut), native(values, options, { cut }), values);
    }
    assert.notEqual(model.cut({ level: 1 }).clusters, model.clusters);
    assert.deepEqual(model.toBytes(), before);
});

test("native code's models open", async () => {
    const [values, options] = FITS["a mean distance"];
    const answers = native(values, options);
    const whole = await Model.fromBytes(answers.read("model").buffer);
    assertSame(whole, answers, values);
    assertSame(whole.cut({ meanDistance: 6 }), native(values, options, { cut: { meanDistance: 6 } }), values);
    const small = await Model.fromBytes(Buffer.concat([Buffer.of(0), answers.read("small_model")]).subarray(1));
    assert.deepEqual(small.predict(values, { farPoints: "noise" }), answers.read("predicted", Int32Array));
    assert.throws(() => small.labels, /prediction only/);
});

test("a stream has native code's bytes, however its rows are divided and whenever it is saved", async () => {
    const values = blobs(150_000, 2);
    const expected = native(values, { dim: 2, noise: true }, { call: "stream" }).read("stream");
    const first = await Stream.create({ dim: 2, capacity: 256, halfLife: 5000 });
    first.add(toRows(values.subarray(0, 2000), 2));
    const stream = await Stream.fromBytes(first.toBytes());
    stream.add(values.subarray(2000));
    const model = stream.fit({ noise: true });
    assert.deepEqual(stream.toBytes(), expected);
    assert.equal(stream.rows, 150_000);
    assert.deepEqual(
        (await Stream.fromBytes(expected)).predict(values.subarray(0, 99 * 2)),
        stream.predict(values.subarray(0, 99 * 2)),
    );
    const { rows, weights } = stream.summary();
    assert.equal(model.summarize(rows, { weights }).length, stream.ids.length);
});

test("a stream's ids last through a merge", async () => {
    const around = (x) => blobs(300, 2, { spread: 0 }).map((value) => value + x);
    const [stream, other] = await Promise.all([0, 1].map(() => Stream.create({ dim: 2 })));
    for (const x of [50, 100]) stream.add(around(x));
    stream.fit();
    const before = stream.predict([50, 50, 100, 100]);
    other.add(around(0));
    stream.merge(other);
    stream.fit();
    assert.deepEqual(stream.predict([50, 50, 100, 100, 0, 0]), [...before, 2]);
    assert.equal(stream.rows, 900);
});

test("scores follow their definitions", async () => {
    const { ari, fmi, nmi, purity } = await score(["a", "a", "b", "b"], [0, 0, 1, 2]);
    const expected = [4 / 7, Math.SQRT1_2, 0.8, 1];
    [ari, fmi, nmi, purity].forEach((value, index) => assert.ok(Math.abs(value - expected[index]) < 1e-9, `${value}`));
});
