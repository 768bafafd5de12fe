import { NO_ROW, NON_FINITE, OUT_OF_MEMORY, RESULT, SIZE_OVERFLOW, STAGES } from "./abi.js";
import type { Layout, Library } from "./abi.js";
import { DhcError, tooLarge } from "./errors.js";
import type { Fault } from "./errors.js";
import type { Progress } from "./options.js";

type Numbers = Uint8Array | Int32Array | Uint32Array | Float32Array | Float64Array | BigInt64Array;

export interface ArrayType<T> {
    new (buffer: ArrayBuffer, address: number, length: number): { slice(): T };
    BYTES_PER_ELEMENT: number;
}

const PAGE = 1 << 16;
const ALIGNMENT = 64;

/** One instance of the library. Its memory is a stack, which `frame` unwinds. */
export class Engine {
    readonly library: Library;
    /** The first free byte. */
    top: number;
    readonly #bottom: number;
    #onProgress?: (stage: number, fraction: number) => number;

    constructor(module: WebAssembly.Module) {
        const progress = (stage: number, fraction: number): number => this.#onProgress?.(stage, fraction) ?? 0;
        this.library = new WebAssembly.Instance(module, { host: { progress } }).exports as unknown as Library;
        this.top = this.#bottom = this.library.__heap_base.value as number;
    }

    get buffer(): ArrayBuffer {
        return this.library.memory.buffer;
    }

    clear(): void {
        this.top = this.#bottom;
    }

    /** Frees all that `work` reserves. */
    frame<T>(work: () => T): T {
        const top = this.top;
        try {
            return work();
        } finally {
            this.top = top;
        }
    }

    reserve(bytes: number): number {
        const address = Math.ceil(this.top / ALIGNMENT) * ALIGNMENT;
        const end = address + bytes;
        if (end >= 2 ** 32) throw tooLarge("the call needs 4 GiB or more");
        if (end > this.buffer.byteLength) {
            try {
                this.library.memory.grow(Math.ceil((end - this.buffer.byteLength) / PAGE));
            } catch {
                const reason = `out of memory: the call needs ${Math.ceil(end / 2 ** 20)} MiB; use fewer rows or a Stream`;
                throw new DhcError(reason, { status: OUT_OF_MEMORY });
            }
        }
        this.top = end;
        return address;
    }

    /** Gives the address of a copy, or NULL for nothing. */
    put(values: Numbers | undefined): number {
        if (!values) return 0;
        const address = this.reserve(values.byteLength);
        new Uint8Array(this.buffer).set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), address);
        return address;
    }

    putText(text: string): number {
        return this.put(new TextEncoder().encode(`${text}\0`));
    }

    /** Fields that are not given are 0. */
    putStruct<Name extends string>(layout: Layout<Name>, fields: Partial<Record<Name, number>> = {}): number {
        return this.put(Uint32Array.of(4 * (layout.length + 1), ...layout.map((name) => fields[name] ?? 0)));
    }

    get<T>(type: ArrayType<T>, address: number, length: number): T {
        return new type(this.buffer, address, length).slice();
    }

    getStruct<Name extends string>(layout: Layout<Name>, address: number): Record<Name, number> {
        const words = new Uint32Array(this.buffer, address + 4, layout.length);
        return Object.fromEntries(layout.map((name, index) => [name, words[index]])) as Record<Name, number>;
    }

    /** Gives the array that `call` writes. */
    output<T>(type: ArrayType<T>, length: number, call: (address: number) => number): T {
        return this.frame(() => {
            const address = this.reserve(length * type.BYTES_PER_ELEMENT);
            this.check(call(address));
            return this.get(type, address, length);
        });
    }

    /** Gives the `size_t` that `call` writes. */
    size(call: (address: number) => number): number {
        return this.output(Uint32Array, 1, call)[0];
    }

    /** Makes a call that takes a `dhc_result`. Its rows are counted from `firstRow`. */
    result(call: (address: number) => number, firstRow = 0): Record<(typeof RESULT)[number], number> {
        const address = this.putStruct(RESULT, { badRow: NO_ROW, otherRow: NO_ROW });
        const status = call(address);
        const result = this.getStruct(RESULT, address);
        this.check(status, {
            ...(result.badRow !== NO_ROW && { row: firstRow + result.badRow }),
            ...(result.otherRow !== NO_ROW && { otherRow: firstRow + result.otherRow }),
        });
        return result;
    }

    check(status: number, fault: Fault = {}): void {
        if (status === SIZE_OVERFLOW) throw tooLarge("the call needs 2 GiB or more to work in");
        if (status !== 0) throw new DhcError(this.#messageFor(status), { status, ...fault });
    }

    /** An exception must not pass through the library, so one from `listener` cancels `call` and is thrown after it. */
    reporting(listener: (progress: Progress) => void, call: () => number): number {
        const thrown: unknown[] = [];
        this.#onProgress = (stage, fraction) => {
            try {
                if (thrown.length === 0) listener({ stage: STAGES[stage], fraction });
            } catch (error) {
                thrown.push(error);
            }
            return thrown.length;
        };
        const status = call();
        this.#onProgress = undefined;
        // The last report may come too late to cancel, and the call has then had its effect.
        if (thrown.length > 0 && status !== 0) throw thrown[0];
        return status;
    }

    /** The library's own words, with the names that the options have here. */
    #messageFor(status: number): string {
        const bytes = new Uint8Array(this.buffer, this.library.dhc_status_message(status));
        const message = new TextDecoder()
            .decode(bytes.subarray(0, bytes.indexOf(0)))
            .replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase())
            .replace(/, or (use )?0 for .*/, "");
        return status === NON_FINITE ? message.replace("NaN", "NaN, null, undefined") : message;
    }
}
