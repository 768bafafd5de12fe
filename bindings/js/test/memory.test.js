import assert from "node:assert/strict";
import { test } from "node:test";
import { run } from "./installed.js";

const MIB = 1 << 20;

/** Runs `body` in a process of its own. There `held()` gives the bytes in use, with those of WebAssembly. */
function measure(body) {
    const source = `
        import { setTimeout } from "node:timers/promises";
        import { cluster, Stream } from "dhc-ecs";
        import { blobs } from "${new URL("data.js", import.meta.url)}";
        async function held() {
            for (let round = 0; round < 3; round++) await setTimeout(10), gc();
            const { heapUsed, external } = process.memoryUsage();
            return heapUsed + external;
        }
        const memories = [];
        WebAssembly.Instance = class extends WebAssembly.Instance {
            constructor(...given) {
                super(...given);
                memories.push(new WeakRef(this.exports.memory));
            }
        };
        const inModules = () => memories.reduce((sum, memory) => sum + (memory.deref()?.buffer.byteLength ?? 0), 0);
        console.log(JSON.stringify(await (async () => { ${body} })()));`;
    return JSON.parse(run("memory.js", source, ["--expose-gc"]));
}

test("a thousand fits do not grow the memory", (t) => {
    const [first, last, before, after] = measure(`
        const values = blobs(500, 4);
        const fit = async () => {
            (await cluster(values, { dim: 4 })).cut({ clusters: 2 }).predict(values);
            await cluster(values.with(9, NaN), { dim: 4 }).catch(() => {});
        };
        for (let count = 0; count < 20; count++) await fit();
        const [first, before] = [inModules(), await held()];
        for (let count = 0; count < 1000; count++) await fit();
        return [first, inModules(), before, await held()];`);
    t.diagnostic(`WebAssembly: ${first} bytes, then ${last}. All: ${before} bytes, then ${after}.`);
    assert.ok(first > 0 && last <= first);
    assert.ok(after < before + MIB);
});

test("a thousand fits in a worker do not grow the process", (t) => {
    const [before, after] = measure(`
        const values = blobs(100, 1024);
        const fitMany = async (count) => {
            while (count--) await cluster(values, { dim: 1024, worker: true });
            await held();
            return process.memoryUsage.rss();
        };
        return [await fitMany(200), await fitMany(1000)];`);
    t.diagnostic(`Resident: ${before} bytes, then ${after}.`);
    // The rows alone come to 390 MiB. The collectors' own slack is some tens.
    assert.ok(after < before + 64 * MIB);
});

test("the memory of a large fit and of a stream is returned", () => {
    const [during, after] = measure(`
        let during;
        await cluster(blobs(400_000, 2), { dim: 2, worker: false, onProgress: () => (during = inModules()) });
        (await Stream.create({ dim: 64, capacity: 20_000 })).add(blobs(100, 64));
        await held();
        return [during, inModules()];`);
    assert.ok(during > 30 * MIB, `${during}`);
    assert.equal(after, 0);
});
