// The engine that short calls share. WebAssembly's memory cannot shrink, so it is returned by letting go of the engine.
import { MODEL } from "./abi.js";
import { Engine } from "./engine.js";

/** An engine with more unused memory than this is not kept. */
const MOST_SPARE_BYTES = 32 << 20;

let idle: WeakRef<Engine> | undefined;

/** The model that lies at the bottom of an engine. It stays, so that a run of predictions copies it once. */
const residents = new WeakMap<Engine, { bytes: Uint8Array; view: number }>();

function borrow<T>(module: WebAssembly.Module, work: (engine: Engine) => T): T {
    const engine = idle?.deref() ?? new Engine(module);
    // A progress callback may call the package again, and then needs another engine.
    idle = undefined;
    try {
        return work(engine);
    } finally {
        if (engine.buffer.byteLength - engine.top <= MOST_SPARE_BYTES) idle = new WeakRef(engine);
    }
}

export function withEngine<T>(module: WebAssembly.Module, work: (engine: Engine) => T): T {
    return borrow(module, (engine) => engine.frame(() => work(engine)));
}

/** Gives the address of the `dhc_model` of a copy of `bytes`. */
export function openModel(engine: Engine, bytes: Uint8Array): number {
    const view = engine.putStruct(MODEL);
    engine.check(engine.library.dhc_model_open_writable(engine.put(bytes), bytes.length, view));
    return view;
}

/** `work` must not change the model. */
export function withModel<T>(
    module: WebAssembly.Module,
    bytes: Uint8Array,
    work: (engine: Engine, view: number) => T,
): T {
    return borrow(module, (engine) => {
        let resident = residents.get(engine);
        if (resident?.bytes !== bytes) {
            residents.delete(engine);
            engine.clear();
            resident = { bytes, view: openModel(engine, bytes) };
            residents.set(engine, resident);
        }
        const { view } = resident;
        return engine.frame(() => work(engine, view));
    });
}
