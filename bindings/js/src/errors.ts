import { MAX_BYTES, SIZE_OVERFLOW } from "./abi.js";

export interface Fault {
    /** The `DHC_ERROR_` number of the C interface, if the library itself refused. */
    status?: number;
    /** The row at fault, counted from 0. */
    row?: number;
    /** The second row of a promise that cannot be kept. */
    otherRow?: number;
    /** The option whose value was refused. */
    option?: string;
}

/** Bad rows, options or bytes. The call that threw it has changed nothing. */
export class DhcError extends Error implements Fault {
    override readonly name = "DhcError";
    declare readonly status?: number;
    declare readonly row?: number;
    declare readonly otherRow?: number;
    declare readonly option?: string;
    /** The message without its rows, for a program that has its own names for them. */
    readonly reason: string;

    constructor(reason: string, fault: Fault = {}) {
        const { row, otherRow } = fault;
        const rows = otherRow === undefined ? `row ${row}` : `rows ${row} and ${otherRow}`;
        super(row === undefined ? reason : `${rows}: ${reason}`);
        this.reason = reason;
        Object.assign(this, fault);
    }
}

export function show(value: unknown): string {
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value === "bigint") return `${value}n`;
    if (typeof value === "function") return "a function";
    if (Array.isArray(value)) return `an array of ${value.length}`;
    if (typeof value === "object" && value !== null) return `an object of type ${value.constructor?.name ?? "Object"}`;
    return String(value);
}

export function badOption(option: string, wanted: string, value: unknown): DhcError {
    return new DhcError(`${option} must be ${wanted}, not ${show(value)}`, { option });
}

export function tooLarge(what: string): DhcError {
    const advice = "use fewer rows or columns, a Stream, or the native library";
    return new DhcError(`too large for the 32-bit memory of WebAssembly: ${what}; ${advice}`, {
        status: SIZE_OVERFLOW,
    });
}

export function requireRoom(bytes: number, what: string): void {
    if (bytes > MAX_BYTES) throw tooLarge(`${what} take 2 GiB or more`);
}
