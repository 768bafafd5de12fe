// Headless Chromium, and a server of static files on this machine.
import { execFileSync } from "node:child_process";
import { after } from "node:test";
import { chromium } from "playwright-core";
import { preview } from "vite";

const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
after(() => browser.close());

export const LOCAL = { host: "127.0.0.1", port: 0 };

/** Gives the address of `folder`, until the end of the test `t`. */
export async function serve(t, folder) {
    const server = await preview({
        root: folder,
        build: { outDir: "." },
        preview: LOCAL,
        configFile: false,
        logLevel: "error",
    });
    t.after(() => server.close());
    return server.resolvedUrls.local[0];
}

export async function newPage(t, options) {
    const page = await browser.newPage(options);
    page.setDefaultTimeout(120_000);
    t.after(() => page.close());
    return page;
}
