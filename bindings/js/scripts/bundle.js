// Writes dist/index.js. The module and the worker are inside it, so no bundler or server has a second file to find.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { shrink } from "./shrink.js";

const shared = { absWorkingDir: fileURLToPath(new URL("..", import.meta.url)), bundle: true, target: "es2022" };
const index = { ...shared, entryPoints: ["src/index.ts"], format: "esm" };
const textOf = (options) => buildSync({ ...options, minify: true, write: false }).outputFiles[0].text;

const wasm = shrink(readFileSync(process.argv[2]), new Set(textOf(index).match(/\w+/g)));
buildSync({
    ...index,
    outfile: "dist/index.js",
    define: {
        GZIPPED_MODULE: JSON.stringify(gzipSync(wasm, { level: 9 }).toString("base64")),
        WORKER_SOURCE: JSON.stringify(textOf({ ...shared, entryPoints: ["src/worker-main.ts"] })),
    },
});
