// One interface to the workers of browsers and of Node.
import type { Reply, Request } from "./worker-main.js";

/** The bundle of worker-main.ts. The build fills it in. */
declare const WORKER_SOURCE: string;

export interface Thread {
    post(request: Request, transfer: ArrayBuffer[]): void;
    /** Whether Node waits for the thread before it exits. */
    setBusy(isBusy: boolean): void;
    stop(): void;
}

export interface Listener {
    onReply(reply: Reply): void;
    onError(error: unknown): void;
}

let sourceUrl: string | undefined;

function startInBrowser(listener: Listener): Thread {
    const worker = new Worker(
        (sourceUrl ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }))),
    );
    worker.onmessage = ({ data }: MessageEvent<Reply>) => listener.onReply(data);
    worker.onerror = (event) => {
        event.preventDefault();
        listener.onError(new Error(`the worker failed: ${event.message}`));
    };
    return {
        post: (request, transfer) => worker.postMessage(request, transfer),
        setBusy: () => undefined,
        stop: () => worker.terminate(),
    };
}

function startInNode(listener: Listener): Thread {
    // An import would send bundlers for browsers looking for the module.
    const threads = process.getBuiltinModule("node:worker_threads");
    const worker = new threads.Worker(WORKER_SOURCE, { eval: true, execArgv: [] });
    worker.on("message", (reply: Reply) => listener.onReply(reply));
    worker.on("error", (error) => listener.onError(error));
    return {
        post: (request, transfer) => worker.postMessage(request, transfer),
        setBusy: (isBusy) => (isBusy ? worker.ref() : worker.unref()),
        stop: () => void worker.terminate(),
    };
}

export function startThread(listener: Listener): Thread {
    return "Worker" in globalThis ? startInBrowser(listener) : startInNode(listener);
}
