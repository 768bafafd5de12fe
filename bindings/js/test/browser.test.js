// In Chromium, the installed package gives the labels and bytes of native code, however it is loaded.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { test } from "node:test";
import { build, createServer } from "vite";
import { LOCAL, newPage, serve } from "./chromium.js";
import { FITS } from "./data.js";
import { project, write } from "./installed.js";
import { native } from "./native.js";

const digest = (bytes) => createHash("sha256").update(bytes).digest("hex");

/** Writes a user's site. Its `fit` runs on the page, and its `fitInWorker` in a worker of the user's own. */
function writeSite(folder, specifier, head = "") {
    write(`${folder}/index.html`, `<!doctype html>${head}<script type="module" src="./main.js"></script>`);
    const fit = `
        import { cluster } from "${specifier}";
        const digest = async (bytes) => new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
        export async function fit({ base64, type, options }) {
            const text = atob(base64);
            const values = new globalThis[type](new Uint8Array(text.length).map((_, at) => text.charCodeAt(at)).buffer);
            const model = await cluster(values, options);
            return [await digest(model.labels), await digest(model.toBytes())];
        }`;
    const main = `
        import { fit } from "./fit.js";
        const fitInWorker = (job) => new Promise((resolve, reject) => {
            const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
            Object.assign(worker, { onmessage: ({ data }) => resolve(data), onerror: reject }).postMessage(job);
        });
        window.ways = { fit, fitInWorker };`;
    write(`${folder}/fit.js`, fit);
    write(`${folder}/main.js`, main);
    write(
        `${folder}/worker.js`,
        'import { fit } from "./fit.js"; onmessage = async ({ data }) => postMessage(await fit(data));',
    );
    return join(project, folder);
}

/** Gives the number of workers that the package started. */
async function assertNative(t, address, names, ways = ["fit", "fitInWorker"]) {
    const page = await newPage(t);
    let workers = 0;
    page.on("worker", (worker) => (workers += worker.url().startsWith("blob:")));
    await page.goto(address);
    await page.waitForFunction(() => window.ways);
    for (const name of names) {
        const [values, options] = FITS[name];
        const { read } = native(values, options);
        const job = { base64: Buffer.from(values.buffer).toString("base64"), type: values.constructor.name, options };
        for (const way of ways) {
            const found = await page.evaluate(([way, job]) => window.ways[way](job), [way, job]);
            const digests = found.map((bytes) => Buffer.from(bytes).toString("hex"));
            assert.deepEqual(digests, [digest(read("labels")), digest(read("model"))], `${name}, by ${way}`);
        }
    }
    return workers;
}

const PLAIN = "../node_modules/dhc-ecs/dist/index.js";
const SHORT_AND_LONG = ["the defaults", "many rows"];

test("with no bundler", async (t) => {
    writeSite("plain", PLAIN);
    assert.ok((await assertNative(t, `${await serve(t, project)}plain/`, Object.keys(FITS))) > 0);
});

test("where the page's policy forbids workers", async (t) => {
    writeSite("strict", PLAIN, `<meta http-equiv="Content-Security-Policy" content="worker-src 'none'">`);
    assert.equal(await assertNative(t, `${await serve(t, project)}strict/`, SHORT_AND_LONG, ["fit"]), 0);
});

test("built by Vite with no configuration", async (t) => {
    const root = writeSite("built", "dhc-ecs");
    await build({ root, logLevel: "error" });
    assert.ok((await assertNative(t, await serve(t, join(root, "dist")), SHORT_AND_LONG)) > 0);
});

test("under Vite's development server", async (t) => {
    const server = await createServer({ root: writeSite("developed", "dhc-ecs"), server: LOCAL, logLevel: "error" });
    t.after(() => server.close());
    await server.listen();
    assert.ok((await assertNative(t, server.resolvedUrls.local[0], SHORT_AND_LONG)) > 0);
});
