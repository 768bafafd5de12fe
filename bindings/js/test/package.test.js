// The package as a whole: its size, manifest, types and manual.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { entry, project, run, write } from "./installed.js";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const codeOf = (page) => Array.from(read(page).matchAll(/```js\n(.*?)```/gs), ([, code]) => code).join("");

test("it is at most 300 KB gzipped", (t) => {
    const sizes = [gzipSync(readFileSync(entry)).length, statSync(process.env.DHC_NPM_FILE).size];
    t.diagnostic(`The module is ${sizes[0]} bytes gzipped, and the packed file ${sizes[1]}.`);
    assert.ok(Math.max(...sizes) <= 300_000);
});

test("it has the library's version, and no dependency or script", () => {
    const manifest = JSON.parse(read(`${project}/node_modules/dhc-ecs/package.json`));
    assert.ok(read("../../../include/dhc.h").includes(`#define DHC_VERSION "${manifest.version}"`));
    assert.deepEqual(
        Object.keys(manifest).filter((key) => /dependencies|scripts|private/i.test(key)),
        [],
    );
});

test("CommonJS can require it", () => {
    assert.equal(
        run("old.cjs", 'require("dhc-ecs").cluster([[1], [1]]).then((model) => console.log(model.clusters));'),
        "1\n",
    );
});

test("its types take right calls and refuse wrong ones", () => {
    const source = `
        import { cluster, type Model } from "dhc-ecs";
        const model: Model = await cluster([new Float32Array(2)], { metric: "cosine", mustLink: [[0, 1]] });
        export const labels: Int32Array = model.cut({ level: 1 }).predict([[0, 0]]);
        // @ts-expect-error: no such metric
        await cluster([[0]], { metric: "manhattan" });`;
    const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
    const flags = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022"];
    const { status, stdout } = spawnSync(process.execPath, [tsc, ...flags, write("typed.ts", source)], {
        cwd: project,
        encoding: "utf8",
    });
    assert.equal(status, 0, stdout);
});

for (const page of ["../README.md", "../../../docs/javascript.md"]) {
    test(`the code in ${page} prints what its comments say`, () => {
        const code = codeOf(page);
        const promised = Array.from(code.matchAll(/^console\.log\(.*\/\/ (.*)$/gm), ([, line]) => line);
        assert.deepEqual(run("manual.js", code).trim().split("\n"), promised);
    });
}
