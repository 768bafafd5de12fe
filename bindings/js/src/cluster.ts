import { fitInBackground } from "./background.js";
import { fit } from "./fit.js";
import type { Job } from "./fit.js";
import { toKnown } from "./known.js";
import { Model } from "./model.js";
import { loadModule } from "./module.js";
import type { ClusterOptions, Rows } from "./options.js";
import { toPoints } from "./points.js";
import { checked, CLUSTER } from "./rules.js";
import { withEngine } from "./shared-engine.js";

/** Below these, a fit takes no longer than starting a worker does. */
const MOST_ROWS_IN_PLACE = 5000;
const MOST_PAPER_ROWS_IN_PLACE = 500;
const MOST_VALUES_IN_PLACE = 50_000;

function isLong({ points, settings }: Job): boolean {
    const mostRows = settings.method === "paper" ? MOST_PAPER_ROWS_IN_PLACE : MOST_ROWS_IN_PLACE;
    return points.n > mostRows || points.values.length > MOST_VALUES_IN_PLACE;
}

/**
 * Finds the clusters of `rows`. The arguments are copied at once, so they may change while it runs.
 *
 * ```js
 * const { labels } = await cluster(embeddings, { metric: "cosine" });
 * ```
 */
export async function cluster(rows: Rows, options: ClusterOptions = {}): Promise<Model> {
    const given = checked(options, CLUSTER);
    const { dim, weights, mustLink, cannotLink, knownLabels, onProgress, signal, worker, ...settings } = given;
    const points = toPoints(rows, dim, weights);
    const job = { points, settings, known: toKnown({ mustLink, cannotLink, knownLabels }, points.n) };
    const module = await loadModule();
    signal?.throwIfAborted();
    const watching = { onProgress, signal };
    const fitted = (worker ?? isLong(job)) ? await fitInBackground(module, job, watching) : undefined;
    return new Model(module, fitted ?? withEngine(module, (engine) => fit(engine, job, watching)), settings);
}
