import { CONTENTS, FAR_POINTS, MODEL, NO_HIERARCHY } from "./abi.js";
import { copyBytes } from "./bytes.js";
import type { Bytes } from "./bytes.js";
import { putConfig } from "./config.js";
import type { ArrayType, Engine } from "./engine.js";
import { DhcError } from "./errors.js";
import { loadModule } from "./module.js";
import type { Contents, CutOptions, Method, Metric, Pair, PredictOptions, Rows, Weights } from "./options.js";
import { putPoints, toPoints } from "./points.js";
import { checked, CUT, oneOf, PREDICT, requireValue, WEIGHTS, wholeFrom } from "./rules.js";
import { openModel, withEngine, withModel } from "./shared-engine.js";
import { takeSnapshot } from "./snapshot.js";
import type { Level, Snapshot } from "./snapshot.js";

export interface ClusterSummary {
    /** Its rows, or their weight. */
    size: number;
    /** A typical row. */
    exemplar: number;
    centroid: number[];
    /** The least value of each column. */
    low: number[];
    /** The greatest. */
    high: number[];
}

export interface Prediction {
    labels: Int32Array;
    /** How firmly each row belongs to its cluster, from 0 to 1. */
    strengths: Float32Array;
}

export interface Suggestion {
    meanDistance: number;
    /** The adjusted Rand index of its clusters with the model's. Below 0.7, no distance reproduces them. */
    agreement: number;
}

type Sizes = Pick<CutOptions, "minClusterSize" | "maxClusterSize">;

/** Fitted clusters. A model never changes, and there is nothing to free. */
export class Model {
    /** Each row's cluster: from 0 in order of first appearance, or -1 for noise. */
    declare readonly labels: Int32Array;
    /** The number of clusters. */
    readonly clusters: number;
    /** The clearly different cuts that the data supports, best first. */
    readonly levels: readonly Level[];
    readonly dim: number;
    readonly metric: Metric;
    readonly method: Method;
    /** Whether more groups stood apart than the fit had room for. A `minClusterSize` of 1 gives room for all. */
    readonly crowded: boolean;
    readonly #module: WebAssembly.Module;
    readonly #bytes: Uint8Array;
    readonly #keptByCuts: CutOptions;

    /** @internal */
    constructor(module: WebAssembly.Module, snapshot: Snapshot, { minClusterSize, maxClusterSize }: Sizes = {}) {
        const refuse = (): void => withEngine(module, (engine) => engine.check(NO_HIERARCHY));
        Object.defineProperty(
            this,
            "labels",
            snapshot.labels ? { value: snapshot.labels, enumerable: true } : { get: refuse },
        );
        this.clusters = snapshot.clusters;
        this.levels = snapshot.levels;
        this.dim = snapshot.dim;
        this.metric = snapshot.metric;
        this.method = snapshot.method;
        this.crowded = snapshot.crowded;
        this.#module = module;
        this.#bytes = snapshot.bytes;
        this.#keptByCuts = checked({ minClusterSize, maxClusterSize, noise: snapshot.noise }, CUT);
    }

    /** Opens a model that any of the library's languages saved. */
    static async fromBytes(bytes: Bytes): Promise<Model> {
        const copy = copyBytes(bytes);
        const module = await loadModule();
        return new Model(
            module,
            withEngine(module, (engine) => takeSnapshot(engine, openModel(engine, copy))),
        );
    }

    /** The model as every language reads it. With "prediction" it is smaller, and can only predict. */
    toBytes(contents: Contents = "everything"): Uint8Array {
        requireValue("contents", oneOf(CONTENTS), contents);
        const number = CONTENTS.indexOf(contents);
        return this.#use((engine, view) => {
            const size = engine.size((size) => engine.library.dhc_model_export_size(view, number, size));
            return engine.output(Uint8Array, size, (bytes) =>
                engine.library.dhc_model_export(view, number, bytes, size),
            );
        });
    }

    /** The same hierarchy under another cut. The sizes, the mean distance and `noise` stay unless they are given. */
    cut(options: CutOptions = {}): Model {
        const settings = { ...this.#keptByCuts, ...checked(options, CUT), method: this.method };
        const snapshot = withEngine(this.#module, (engine) => {
            const view = openModel(engine, this.#bytes);
            const config = putConfig(engine, settings);
            const { crowded } = engine.result((result) => engine.library.dhc_model_cut(view, config, result));
            return takeSnapshot(engine, view, crowded);
        });
        return new Model(this.#module, snapshot, settings);
    }

    /** For each new row, the label of the nearest fitted one. */
    predict(rows: Rows, options: PredictOptions = {}): Int32Array {
        return this.#predict(rows, options, false).labels;
    }

    /** Those labels, and their strengths on the scale of `strengths`. */
    predictStrengths(rows: Rows, options: PredictOptions = {}): Prediction {
        return this.#predict(rows, options, true);
    }

    /** How firmly each fitted row belongs to its cluster, up to 1. It is 0 for noise. */
    strengths(): Float32Array {
        return this.#byRow(Float32Array, "dhc_model_strengths");
    }

    /** For each fitted row: 1 for a typical member of its cluster, and above 4 for a stray. */
    outlierScores(): Float32Array {
        return this.#byRow(Float32Array, "dhc_model_outlier_scores");
    }

    /** Each fitted row's leaf of the hierarchy. */
    subclusters(): Int32Array {
        return this.#byRow(Int32Array, "dhc_model_subclusters");
    }

    /** Describes each cluster, given the fitted rows and weights again. */
    summarize(rows: Rows, options: Weights = {}): ClusterSummary[] {
        const points = toPoints(rows, this.dim || undefined, checked(options, WEIGHTS).weights);
        const [count, dim] = [this.clusters, points.dim];
        return this.#use((engine, view) => {
            const { n } = engine.getStruct(MODEL, view);
            if (n !== points.n && n > 0) throw new DhcError(`give the ${n} rows that were fitted, not ${points.n}`);
            const outputs = [8, 4, 8 * dim, 16 * dim].map((bytes) => engine.reserve(bytes * count));
            const [sizes, exemplars, centroids, boxes] = outputs;
            engine.check(engine.library.dhc_model_summarize(view, putPoints(engine, points), count, ...outputs));
            const row = (table: number, index: number): number[] => [
                ...engine.get(Float64Array, table + 8 * dim * index, dim),
            ];
            const exemplarOf = engine.get(Uint32Array, exemplars, count);
            return Array.from(engine.get(Float64Array, sizes, count), (size, label) => ({
                size,
                exemplar: exemplarOf[label],
                centroid: row(centroids, label),
                low: row(boxes, 2 * label),
                high: row(boxes, 2 * label + 1),
            }));
        });
    }

    /** Up to `count` pairs of rows most worth asking "do these belong together?" of. Give the answers to a new fit. */
    questions(count = 1): Pair[] {
        requireValue("count", wholeFrom(0), count);
        return this.#use((engine, view) => {
            const { library } = engine;
            const { subclusters } = engine.getStruct(MODEL, view);
            // Each is about another merge.
            const most = Math.min(count, subclusters);
            const bytes = engine.size((size) => library.dhc_question_scratch_size(subclusters, size));
            const [scratch, pairs] = [engine.reserve(bytes), engine.reserve(8 * most)];
            const found = engine.size((size) => library.dhc_model_questions(view, scratch, bytes, pairs, most, size));
            const rows = engine.get(Uint32Array, pairs, 2 * found);
            return Array.from({ length: found }, (_, pair) => [rows[2 * pair], rows[2 * pair + 1]]);
        });
    }

    /** The known label that each cluster holds, or -1. */
    knownLabels(): Int32Array {
        const count = this.clusters;
        return this.#use((engine, view) =>
            engine.output(Int32Array, count, (labels) => engine.library.dhc_model_known_labels(view, labels, count)),
        );
    }

    /** The `meanDistance` whose clusters are most like these. */
    suggestMeanDistance(): Suggestion {
        return this.#use((engine, view) => {
            const bytes = engine.size((size) => engine.library.dhc_suggestion_scratch_size(view, 0, size));
            const scratch = engine.reserve(bytes);
            const [meanDistance, agreement] = engine.output(Float32Array, 2, (both) =>
                engine.library.dhc_model_suggest_mean_distance(view, 0, scratch, bytes, both, both + 4),
            );
            return { meanDistance, agreement };
        });
    }

    #use<T>(work: (engine: Engine, view: number) => T): T {
        return withModel(this.#module, this.#bytes, work);
    }

    #byRow<T>(type: ArrayType<T>, call: `dhc_model_${"strengths" | "outlier_scores" | "subclusters"}`): T {
        const n = this.labels.length;
        return this.#use((engine, view) => engine.output(type, n, (values) => engine.library[call](view, values, n)));
    }

    #predict(rows: Rows, options: PredictOptions, wantsStrengths: boolean): Prediction {
        const far = FAR_POINTS.indexOf(checked(options, PREDICT).farPoints ?? "nearest");
        const points = toPoints(rows, this.dim || undefined);
        return this.#use((engine, view) => {
            const strengthCount = wantsStrengths ? points.n : 0;
            const [labels, strengths] = [engine.reserve(4 * points.n), engine.reserve(4 * strengthCount)];
            const inputs = [view, putPoints(engine, points), far, labels];
            engine.result((result) =>
                wantsStrengths
                    ? engine.library.dhc_predict_strengths(...inputs, strengths, result)
                    : engine.library.dhc_predict(...inputs, result),
            );
            return {
                labels: engine.get(Int32Array, labels, points.n),
                strengths: engine.get(Float32Array, strengths, strengthCount),
            };
        });
    }
}
