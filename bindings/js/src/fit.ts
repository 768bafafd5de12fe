// One fit, on whichever thread calls it.
import { MODEL } from "./abi.js";
import { putConfig } from "./config.js";
import type { Engine } from "./engine.js";
import { putKnown } from "./known.js";
import type { Known } from "./known.js";
import type { Settings, Watching } from "./options.js";
import { putPoints } from "./points.js";
import type { Points, Shape } from "./points.js";
import { takeSnapshot } from "./snapshot.js";
import type { Snapshot } from "./snapshot.js";

export interface Job {
    points: Points;
    settings: Settings;
    known?: Known;
}

/** A call that takes scratch, its size, a `dhc_model` and a `dhc_result`. */
type FitCall = (...outputs: number[]) => number;

export function scratchSize(engine: Engine, { n, dim }: Shape, config: number): number {
    return engine.size((size) => engine.library.dhc_scratch_size(n, dim, config, size));
}

/** What a fit to rows and that of a stream share. */
export function fitWith(engine: Engine, bytes: number, { signal, onProgress }: Watching, call: FitCall): Snapshot {
    signal?.throwIfAborted();
    const view = engine.putStruct(MODEL);
    const { crowded } = engine.frame(() =>
        engine.result((result) => {
            const scratch = engine.reserve(bytes);
            return engine.reporting(
                (progress) => {
                    onProgress?.(progress);
                    signal?.throwIfAborted();
                },
                () => call(scratch, bytes, view, result),
            );
        }),
    );
    // The model lies at the front of the scratch, and the rest is free again.
    const model = engine.getStruct(MODEL, view);
    engine.top = model.bytes + model.size;
    return takeSnapshot(engine, view, crowded);
}

export function fit(engine: Engine, { points, settings, known }: Job, watching: Watching): Snapshot {
    const config = putConfig(engine, settings, putKnown(engine, known));
    const bytes = scratchSize(engine, points, config);
    const rows = putPoints(engine, points);
    return fitWith(engine, bytes, watching, (...outputs) => engine.library.dhc_fit(rows, config, ...outputs));
}
