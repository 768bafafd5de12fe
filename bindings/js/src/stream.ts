import { METRICS, MODEL, POINTS, SAME_STREAM, STREAM } from "./abi.js";
import { copyBytes } from "./bytes.js";
import type { Bytes } from "./bytes.js";
import { putConfig } from "./config.js";
import { Engine } from "./engine.js";
import { badOption, DhcError } from "./errors.js";
import { fitWith, scratchSize } from "./fit.js";
import { Model } from "./model.js";
import { loadModule } from "./module.js";
import type { Metric, PredictOptions, Rows, StreamFitOptions, StreamOptions, Weights } from "./options.js";
import { putPoints, toPoints } from "./points.js";
import type { Points } from "./points.js";
import { checked, NEW_STREAM, requireValue, STREAM_FIT, WEIGHTS } from "./rules.js";
import { takeSnapshot } from "./snapshot.js";

const USUAL_CAPACITY = 4096;
/** A batch goes in by slices, so that a large one does not grow the stream's memory for good. */
const VALUES_AT_ONCE = 1 << 18;

/** Gives the address of a `dhc_stream`. */
function load(engine: Engine, saved: Uint8Array): number {
    const { library } = engine;
    const bytes = engine.frame(() =>
        engine.size((size) => library.dhc_stream_load_size(engine.put(saved), saved.length, size)),
    );
    const [view, buffer] = [engine.putStruct(STREAM), engine.reserve(bytes)];
    engine.frame(() => engine.check(library.dhc_stream_load(engine.put(saved), saved.length, buffer, bytes, view)));
    return view;
}

/** Takes rows for ever in fixed memory, and clusters a weighted summary of them. */
export class Stream {
    readonly dim: number;
    readonly capacity: number;
    readonly metric: Metric;
    readonly #module: WebAssembly.Module;
    /** Its own, where the stream stays from call to call. */
    readonly #engine: Engine;
    readonly #view: number;
    #model?: Model;
    #isBusy = false;

    private constructor(module: WebAssembly.Module, start: (engine: Engine) => number) {
        this.#module = module;
        this.#engine = new Engine(module);
        this.#view = start(this.#engine);
        const { dim, capacity, metric } = this.#fields;
        this.dim = dim;
        this.capacity = capacity;
        this.metric = METRICS[metric];
    }

    static async create(options: StreamOptions): Promise<Stream> {
        const { dim, capacity = USUAL_CAPACITY, halfLife = 0, ...settings } = checked(options, NEW_STREAM);
        requireValue("dim", NEW_STREAM.dim, dim);
        return new Stream(await loadModule(), (engine) => {
            const config = putConfig(engine, settings);
            const bytes = engine.size((size) => engine.library.dhc_stream_size(capacity, dim, config, size));
            const [view, buffer] = [engine.putStruct(STREAM), engine.reserve(bytes)];
            engine.check(engine.library.dhc_stream_init(capacity, dim, BigInt(halfLife), config, buffer, bytes, view));
            return view;
        });
    }

    /** Goes on with a stream that any of the library's languages saved. */
    static async fromBytes(bytes: Bytes): Promise<Stream> {
        const saved = copyBytes(bytes);
        const stream = new Stream(await loadModule(), (engine) => load(engine, saved));
        stream.#use((engine, view) => {
            const model = engine.putStruct(MODEL);
            const isFitted = engine.library.dhc_stream_model(view, model) === 0;
            if (isFitted) stream.#model = new Model(stream.#module, takeSnapshot(engine, model));
        });
        return stream;
    }

    /** The rows that it has taken, with those of merged streams. */
    get rows(): number {
        return this.#fields.rowsHigh * 2 ** 32 + this.#fields.rowsLow;
    }

    /** That of the latest fit. */
    get model(): Model | undefined {
        return this.#model;
    }

    /** The lasting id of each cluster of the latest fit, by its label. */
    get ids(): number[] {
        const { ids, clusters } = this.#fields;
        return Array.from(this.#engine.get(BigInt64Array, ids, clusters), Number);
    }

    /** If a row is bad, none is added. */
    add(rows: Rows, options: Weights = {}): void {
        const points = toPoints(rows, this.dim, checked(options, WEIGHTS).weights);
        if (points.values.length > VALUES_AT_ONCE) {
            // Rows of weight 0 are checked and left out. Bad weights stay, to be reported.
            const weights = points.weights?.map((weight) => (weight > 0 && weight < Infinity ? 0 : weight));
            this.#addInSlices({ ...points, weights: weights ?? new Float32Array(points.n) });
        }
        this.#addInSlices(points);
    }

    /** Adds all that `other` holds. The ids stay those of this stream. */
    merge(other: Stream): void {
        if (!(other instanceof Stream)) throw badOption("other", "a Stream", other);
        if (other === this) this.#engine.check(SAME_STREAM);
        const saved = other.toBytes();
        this.#use((engine, view) => engine.check(engine.library.dhc_stream_merge(view, load(engine, saved))));
    }

    /** Clusters the summary, on the calling thread, and moves `ids` on. The model's rows are those of `summary`. */
    fit(options: StreamFitOptions = {}): Model {
        const { maxMove = 0, onProgress, signal, ...settings } = checked(options, STREAM_FIT);
        const snapshot = this.#use((engine, view) => {
            const skipInvalidRows = this.#fields.skipInvalidRows === 1;
            const config = putConfig(engine, { ...settings, metric: this.metric, skipInvalidRows });
            const bytes = scratchSize(engine, { n: this.capacity, dim: this.dim }, config);
            return fitWith(engine, bytes, { onProgress, signal }, (...outputs) =>
                engine.library.dhc_stream_fit(view, config, maxMove, ...outputs),
            );
        });
        return (this.#model = new Model(this.#module, snapshot, settings));
    }

    /** Each row's lasting id under the latest fit, or -1 for noise. */
    predict(rows: Rows, options: PredictOptions = {}): number[] {
        if (!this.#model) throw new DhcError("the stream has no model yet; fit it first");
        const ids = this.ids;
        return Array.from(this.#model.predict(rows, options), (label) => (label < 0 ? -1 : ids[label]));
    }

    /** The points that it holds, row after row, with what each weighs now. */
    summary(): { rows: Float64Array; weights: Float32Array } {
        return this.#use((engine, view) => {
            const address = engine.putStruct(POINTS);
            engine.check(engine.library.dhc_stream_points(view, address));
            const { data, n, dim, weights } = engine.getStruct(POINTS, address);
            return { rows: engine.get(Float64Array, data, n * dim), weights: engine.get(Float32Array, weights, n) };
        });
    }

    /** The stream with its ids and its latest model, as every language reads it. */
    toBytes(): Uint8Array {
        const size = this.#fields.savedSize;
        return this.#use((engine, view) =>
            engine.output(Uint8Array, size, (bytes) => engine.library.dhc_stream_save(view, bytes, size)),
        );
    }

    get #fields(): Record<(typeof STREAM)[number], number> {
        return this.#engine.getStruct(STREAM, this.#view);
    }

    #use<T>(work: (engine: Engine, view: number) => T): T {
        if (this.#isBusy) throw new DhcError("the stream is being fitted; do not use it in onProgress");
        this.#isBusy = true;
        try {
            return this.#engine.frame(() => work(this.#engine, this.#view));
        } finally {
            this.#isBusy = false;
        }
    }

    #addInSlices({ n, dim, values, weights }: Points): void {
        const most = Math.ceil(VALUES_AT_ONCE / dim);
        for (let first = 0; first < n; first += most) {
            const end = Math.min(first + most, n);
            const slice = {
                n: end - first,
                dim,
                values: values.subarray(first * dim, end * dim),
                weights: weights?.subarray(first, end),
            };
            this.#use((engine, view) =>
                engine.result((result) => engine.library.dhc_stream_add(view, putPoints(engine, slice), result), first),
            );
        }
    }
}
