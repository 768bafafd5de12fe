import assert from "node:assert/strict";
import { test } from "node:test";
import { blobs, toRows } from "./data.js";
import { cluster, DhcError, Model, score, Stream } from "./installed.js";

const rows = toRows(blobs(100, 2), 2);
const refusal = (message, fields) => ({ name: "DhcError", message, ...fields });

for (const worker of [false, true]) {
    test(`a bad row is named${worker ? " by a worker" : ""}`, async () => {
        const cases = [
            [[1, NaN], /^row 7: .*NaN.*skipInvalidRows/],
            [[1, null], /^row 7: .*null/],
            [[1, "2"], /^row 7: column 1 holds "2"/],
            [[1], /^row 7: it has 1 values, and must have 2/],
            [undefined, /^row 7: it must be an array/],
            [[0, 0], /^row 7: .*no direction/, { metric: "cosine" }],
            [[91, 0], /^row 7: a latitude/, { metric: "haversine" }],
            [[1, 1], /^row 7: a weight is negative/, { weights: rows.map(() => 1).with(7, -1) }],
            [[1, 1], /^row 7: knownLabels holds 0.5/, { knownLabels: rows.map(() => -1).with(7, 0.5) }],
        ];
        for (const [row, message, options] of cases) {
            await assert.rejects(cluster(rows.with(7, row), { ...options, worker }), refusal(message, { row: 7 }));
        }
        const contradiction = cluster(rows, { mustLink: [[3, 9]], cannotLink: [[3, 9]], worker });
        await assert.rejects(contradiction, refusal(/^rows 3 and 9: .*stay apart/, { row: 3, otherRow: 9 }));
        await assert.rejects(contradiction, DhcError);
    });
}

test("a bad option is named", async () => {
    const cases = [
        ["clusters", 0],
        ["clusters", 2.5],
        ["clusters", "3"],
        ["clusters", 2 ** 32],
        ["neighbors", 1],
        ["noise", 1],
        ["metric", "manhattan"],
        ["threshold", NaN],
        ["meanDistance", 0],
        ["joinDistance", 1e39],
        ["min_cluster_size", 5],
        ["weights", [1]],
        ["mustLink", [0, 1]],
        ["cannotLink", [[0, 100]]],
        ["signal", {}],
        ["onProgress", true],
    ];
    for (const [option, value] of cases) {
        await assert.rejects(cluster(rows, { [option]: value }), refusal(new RegExp(`^${option} `), { option }));
    }
    await assert.rejects(
        cluster(rows, { joinDistance: 2, splitDistance: 1 }),
        refusal(/^joinDistance is above splitDistance/),
    );
    await assert.rejects(cluster(rows, 3), refusal(/^options must be an object/));
    await assert.rejects(Stream.create({}), refusal(/^dim /));
    await assert.rejects(
        Stream.create({ dim: 2, metric: "standardized" }),
        refusal(/stream cannot take the standardized/),
    );
});

test("rows of no known shape are refused", async () => {
    await assert.rejects(cluster(rows.flat()), refusal(/^dim must be/));
    await assert.rejects(cluster(rows.flat(), { dim: 3 }), refusal(/^200 values do not make whole rows of dim 3/));
    await assert.rejects(cluster([{ x: 1, y: 2 }]), refusal(/^row 0: it must be an array/));
    await assert.rejects(cluster("1,2"), refusal(/^the rows must be an array/));
    await assert.rejects(score([0], [0, 1]), refusal(/^truth has 1 labels and found has 2/));
});

test("no rows give no clusters, and one row gives one", async () => {
    assert.deepEqual([(await cluster([])).clusters, (await cluster([[1, 2]])).clusters], [0, 1]);
});

test("input too large for 32 bits is refused by name, and the next fit works", async () => {
    const tooLarge = refusal(/^too large for the 32-bit memory of WebAssembly/);
    await assert.rejects(cluster(new Array(1e6).fill(new Float32Array(1024))), tooLarge);
    await assert.rejects(cluster(new Float32Array(30e6), { dim: 1 }), tooLarge);
    await assert.rejects(cluster(blobs(60_000, 2), { dim: 2, method: "paper" }), tooLarge);
    await assert.rejects(Stream.create({ dim: 384, capacity: 2 ** 24 }), tooLarge);
    assert.ok((await cluster(rows, { worker: true })).clusters > 1);
});

test("a model refuses what does not fit it, and stays as it was", async () => {
    const model = await cluster(rows);
    const bytes = model.toBytes();
    assert.throws(() => model.cut({ level: 9 }), refusal(/no such level/));
    assert.throws(() => model.cut({ metric: "cosine" }), refusal(/^metric is not an option/));
    assert.throws(() => model.predict([[1, 2, 3]]), refusal(/^row 0: it has 3 values/));
    assert.throws(
        () =>
            model.predict([
                [1, 2],
                [NaN, 2],
            ]),
        refusal(/^row 1: /),
    );
    assert.throws(() => model.summarize(rows.slice(1)), refusal(/the 100 rows that were fitted/));
    for (const bad of [bytes.subarray(1), bytes.with(200, bytes[200] ^ 1), new Uint8Array()]) {
        await assert.rejects(Model.fromBytes(bad), refusal(/not a whole, unaltered model/));
    }
    await assert.rejects(Stream.fromBytes(bytes), refusal(/not a whole, unaltered stream/));
    assert.deepEqual(model.toBytes(), bytes);
});

test("a stream stays as it was after a call that fails", async () => {
    const stream = await Stream.create({ dim: 2, capacity: 128 });
    stream.add(blobs(1000, 2));
    assert.throws(() => stream.predict(rows), refusal(/no model yet/));
    const bytes = stream.toBytes();
    const long = blobs(200_000, 2);
    assert.throws(() => stream.add(long.with(-1, NaN)), refusal(/^row 199999: /));
    assert.throws(
        () => stream.add(long, { weights: new Float32Array(200_000).fill(1).with(-1, -1) }),
        refusal(/^row 199999: /),
    );
    assert.throws(() => stream.fit({ clusters: 500 }), refusal(/fewer/));
    assert.throws(() => stream.fit({ onProgress: () => stream.add(rows) }), refusal(/being fitted/));
    assert.throws(() => stream.merge(stream), refusal(/itself/));
    const other = await Stream.create({ dim: 3 });
    assert.throws(() => stream.merge(other), refusal(/differ in dim, metric or halfLife/));
    assert.deepEqual(stream.toBytes(), bytes);
});
