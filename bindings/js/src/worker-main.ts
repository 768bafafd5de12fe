// The program of the worker. It fits one job after another.
import { Engine } from "./engine.js";
import { DhcError } from "./errors.js";
import type { Fault } from "./errors.js";
import { fit } from "./fit.js";
import type { Job } from "./fit.js";
import type { Progress } from "./options.js";
import type { Snapshot } from "./snapshot.js";

export interface Request {
    module: WebAssembly.Module;
    job: Job;
}

export type Reply =
    | { kind: "ready" }
    | { kind: "progress"; progress: Progress }
    | { kind: "done"; snapshot: Snapshot }
    | { kind: "refused"; reason: string; fault: Fault };

/** A message for each of the library's reports would flood the other thread. */
const LEAST_STEP = 0.005;

const port = ("postMessage" in globalThis
    ? globalThis
    : process.getBuiltinModule("node:worker_threads").parentPort) as unknown as MessagePort;
let engine: Engine | undefined;

function reply(message: Reply, transfer: Transferable[] = []): void {
    port.postMessage(message, transfer);
}

function serve(engine: Engine, job: Job): void {
    let reported = -1;
    const onProgress = (progress: Progress): void => {
        if (progress.fraction < Math.min(reported + LEAST_STEP, 1)) return;
        reported = progress.fraction;
        reply({ kind: "progress", progress });
    };
    try {
        const snapshot = engine.frame(() => fit(engine, job, { onProgress }));
        reply({ kind: "done", snapshot }, [snapshot.bytes.buffer]);
    } catch (error) {
        if (!(error instanceof DhcError)) throw error;
        reply({ kind: "refused", reason: error.reason, fault: { ...error } });
    }
}

port.addEventListener("message", ({ data }: MessageEvent<Request>) =>
    serve((engine ??= new Engine(data.module)), data.job),
);
reply({ kind: "ready" });
