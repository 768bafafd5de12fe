// Long fits take turns on one worker. It ends soon after the last, and its memory with it.
import { DhcError } from "./errors.js";
import type { Job } from "./fit.js";
import type { Watching } from "./options.js";
import type { Snapshot } from "./snapshot.js";
import { startThread } from "./thread.js";
import type { Thread } from "./thread.js";
import type { Reply, Request } from "./worker-main.js";

const IDLE_MILLISECONDS = 1000;

interface Turn extends Watching {
    request: Request;
    resolve(snapshot: Snapshot | undefined): void;
    reject(error: unknown): void;
}

/** The first is under way. */
const turns: Turn[] = [];
let thread: Thread | undefined;
let isReady = false;
let idleTimer: ReturnType<typeof setTimeout> | undefined;

function stopThread(): void {
    thread?.stop();
    thread = undefined;
    isReady = false;
}

function startNextTurn(): void {
    clearTimeout(idleTimer);
    thread?.setBusy(turns.length > 0);
    if (turns.length === 0) {
        idleTimer = setTimeout(stopThread, IDLE_MILLISECONDS);
        if (typeof idleTimer === "object") idleTimer.unref();
    } else if (thread && isReady) {
        const { request } = turns[0];
        thread.post(request, [request.job.points.values.buffer as ArrayBuffer]);
    } else {
        try {
            // A thread that was stopped may still have messages on their way.
            const started: Thread = startThread({
                onReply: (reply) => thread === started && onReply(reply),
                onError: (error) => thread === started && onError(error),
            });
            thread = started;
        } catch (error) {
            onError(error);
        }
    }
}

function cancel(turn: Turn, reason: unknown): void {
    const place = turns.indexOf(turn);
    if (place < 0) return;
    turns.splice(place, 1);
    turn.reject(reason);
    if (place > 0) return;
    stopThread();
    startNextTurn();
}

function onError(error: unknown): void {
    const hadStarted = isReady;
    stopThread();
    if (hadStarted) cancel(turns[0], error);
    else for (const turn of turns.splice(0)) turn.resolve(undefined);
}

function onReply(reply: Reply): void {
    const turn = turns[0];
    if (reply.kind === "progress") {
        try {
            turn.onProgress?.(reply.progress);
        } catch (error) {
            cancel(turn, error);
        }
        return;
    }
    if (reply.kind === "ready") isReady = true;
    else if (reply.kind === "done") turns.shift()?.resolve(reply.snapshot);
    else turns.shift()?.reject(new DhcError(reply.reason, reply.fault));
    startNextTurn();
}

/** Gives nothing, and leaves `job` whole, where no worker can start. */
export function fitInBackground(
    module: WebAssembly.Module,
    job: Job,
    watching: Watching,
): Promise<Snapshot | undefined> {
    const { signal } = watching;
    let onAbort: () => void;
    const outcome = new Promise<Snapshot | undefined>((resolve, reject) => {
        const turn: Turn = { ...watching, request: { module, job }, resolve, reject };
        onAbort = () => cancel(turn, signal?.reason);
        signal?.addEventListener("abort", onAbort);
        if (turns.push(turn) === 1) startNextTurn();
    });
    return outcome.finally(() => signal?.removeEventListener("abort", onAbort));
}
