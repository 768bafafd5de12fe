// The packed file, installed outside the checkout as a user has it.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";

export const project = mkdtempSync(join(tmpdir(), "dhc-user-"));
process.on("exit", () => rmSync(project, { recursive: true }));

export function write(name, text) {
    const path = join(project, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    return path;
}

/** Gives what a program of the user's prints. */
export function run(name, source, flags = []) {
    return execFileSync(process.execPath, [...flags, write(name, source)], { cwd: project, encoding: "utf8" });
}

const manifest = write("package.json", '{ "type": "module" }');
execFileSync("npm", ["install", "--offline", "--no-audit", "--silent", process.env.DHC_NPM_FILE], { cwd: project });

export const entry = createRequire(manifest).resolve("dhc-ecs");
export const { cluster, DhcError, Model, score, Stream } = await import(pathToFileURL(entry));
