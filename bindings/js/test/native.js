// Runs native.c, which is built from the same checkout as the package.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const snakeCase = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
const toArguments = (settings) =>
    Object.entries(settings).map(
        ([name, value]) => `${snakeCase(name)}=${typeof value === "string" ? value : Number(value)}`,
    );

/** Gives the seconds of the fit, and `read(file, type)` for its answers. */
export function native(values, options, { cut, call = "fit" } = {}) {
    const { dim, weights, knownLabels, mustLink, cannotLink, ...settings } = options;
    const inputs = {
        rows: values,
        weights: weights && Float32Array.from(weights),
        known_labels: knownLabels && Int32Array.from(knownLabels),
        must_link: mustLink && Uint32Array.from(mustLink.flat()),
        cannot_link: cannotLink && Uint32Array.from(cannotLink.flat()),
    };
    const folder = mkdtempSync(join(tmpdir(), "dhc-native-"));
    try {
        for (const [name, array] of Object.entries(inputs)) if (array) writeFileSync(join(folder, name), array);
        const shape = [`f${8 * values.BYTES_PER_ELEMENT}`, values.length / dim, dim];
        const later = cut ? ["cut", ...toArguments(cut)] : [];
        const seconds = Number(
            execFileSync(process.env.DHC_NATIVE, [call, folder, ...shape, ...toArguments(settings), ...later]),
        );
        const files = new Map(
            readdirSync(folder).map((name) => [name, new Uint8Array(readFileSync(join(folder, name)))]),
        );
        return { seconds, read: (name, type = Uint8Array) => new type(files.get(name).buffer) };
    } finally {
        rmSync(folder, { recursive: true });
    }
}
