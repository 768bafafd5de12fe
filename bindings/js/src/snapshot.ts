import { CONTENTS, MAX_LEVELS, METHODS, METRICS, MODEL } from "./abi.js";
import type { Engine } from "./engine.js";
import type { Method, Metric } from "./options.js";

/** A cut that the data supports. */
export interface Level {
    clusters: number;
    /** From 0 to 1: the share of the evidence that speaks for it. */
    quality: number;
}

/** A model, copied out of an engine as plain data that can pass between threads. */
export interface Snapshot {
    bytes: Uint8Array;
    /** A model for prediction alone has none. */
    labels?: Int32Array;
    levels: Level[];
    clusters: number;
    dim: number;
    method: Method;
    metric: Metric;
    noise: boolean;
    crowded: boolean;
}

function levelsOf(engine: Engine, view: number): Level[] {
    const address = engine.reserve(8 * MAX_LEVELS);
    const count = engine.size((size) => engine.library.dhc_model_levels(view, address, MAX_LEVELS, size));
    const counts = engine.get(Uint32Array, address, 2 * count);
    const qualities = new Float32Array(counts.buffer);
    return Array.from({ length: count }, (_, level) => ({
        clusters: counts[2 * level],
        quality: qualities[2 * level + 1],
    }));
}

export function takeSnapshot(engine: Engine, view: number, crowded = 0): Snapshot {
    const { bytes, size, n, dim, clusters, method, metric, noise, contents } = engine.getStruct(MODEL, view);
    const isWhole = CONTENTS[contents] === "everything";
    return {
        bytes: engine.get(Uint8Array, bytes, size),
        labels: isWhole
            ? engine.output(Int32Array, n, (labels) => engine.library.dhc_model_labels(view, labels, n))
            : undefined,
        levels: isWhole ? levelsOf(engine, view) : [],
        clusters,
        dim,
        method: METHODS[method],
        metric: METRICS[metric],
        noise: noise === 1,
        crowded: crowded === 1,
    };
}
