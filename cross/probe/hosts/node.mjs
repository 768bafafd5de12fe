// Runs the probe's WebAssembly module, which imports nothing but a way to print.
import { readFileSync } from "node:fs";

const pieces = [];
const probe_print = (text, len) => pieces.push(Buffer.from(new Uint8Array(instance.exports.memory.buffer, text, len)));
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), { host: { probe_print } });
try {
    instance.exports.probe_run();
} finally {
    process.stdout.write(Buffer.concat(pieces));
}
