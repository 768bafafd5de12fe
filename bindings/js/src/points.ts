// Turns the caller's rows into one array of floats.
import { POINTS } from "./abi.js";
import type { Engine } from "./engine.js";
import { badOption, DhcError, requireRoom, show } from "./errors.js";
import type { Rows } from "./options.js";
import { isList } from "./rules.js";

export type Floats = Float32Array | Float64Array;

export interface Shape {
    n: number;
    dim: number;
}

export interface Points extends Shape {
    values: Floats;
    weights?: Float32Array;
}

/** Unlike `instanceof`, this also knows arrays from another frame or context. */
function typeOf(list: unknown): string | undefined {
    return ArrayBuffer.isView(list) ? (list as Floats)[Symbol.toStringTag] : undefined;
}

function isNested(rows: ArrayLike<unknown>): boolean {
    return typeof rows[0] === "object" && rows[0] !== null;
}

export function shapeOf(rows: Rows, dim: number | undefined): Shape {
    if (!isList(rows)) throw new DhcError(`the rows must be an array of rows or a typed array, not ${show(rows)}`);
    if (rows.length === 0) return { n: 0, dim: dim ?? 1 };
    if (isNested(rows)) {
        const length = rowAt(rows, 0).length;
        if (length === 0) throw new DhcError("it is empty; give each row at least one value", { row: 0 });
        return { n: rows.length, dim: dim ?? length };
    }
    if (typeof rows[0] === "string") throw new DhcError(`${show(rows[0])} is text; give numbers`, { row: 0 });
    if (dim === undefined) throw badOption("dim", "the length of a row, as all values come in one array", dim);
    if (rows.length % dim !== 0) {
        throw new DhcError(`${rows.length} values do not make whole rows of dim ${dim}`, { option: "dim" });
    }
    return { n: rows.length / dim, dim };
}

function rowAt(rows: ArrayLike<unknown>, row: number): ArrayLike<unknown> {
    const values = rows[row];
    if (!isList(values)) throw new DhcError(`it must be an array of numbers, not ${show(values)}`, { row });
    return values;
}

function copy(from: ArrayLike<unknown>, to: Floats, start: number, dim: number): void {
    if (ArrayBuffer.isView(from) && typeof from[0] === "number") return to.set(from as ArrayLike<number>, start);
    for (let index = 0; index < from.length; index++) {
        // JSON writes NaN as null.
        const value = from[index] ?? NaN;
        if (typeof value !== "number") {
            const row = Math.floor((start + index) / dim);
            throw new DhcError(`column ${index % dim} holds ${show(value)}; give numbers`, { row });
        }
        to[start + index] = value;
    }
}

function toWeights(weights: ArrayLike<unknown>, n: number): Float32Array {
    if (weights.length !== n) {
        throw new DhcError(`weights has ${weights.length} values; give one for each of the ${n} rows`, {
            option: "weights",
        });
    }
    return Float32Array.from(weights, (weight, row) => {
        if (typeof weight === "number") return weight;
        throw new DhcError(`weights holds ${show(weight)}; give numbers`, { row, option: "weights" });
    });
}

/** The result shares no memory with the arguments. Only floats of 32 bits stay so narrow. */
export function toPoints(rows: Rows, givenDim?: number, weights?: ArrayLike<number>): Points {
    const { n, dim } = shapeOf(rows, givenDim);
    const isNarrow = (list: unknown): boolean => typeOf(list) === "Float32Array";
    const type = (isNested(rows) ? (rows as unknown[]).every(isNarrow) : isNarrow(rows)) ? Float32Array : Float64Array;
    requireRoom(n * dim * type.BYTES_PER_ELEMENT, `${n} rows of ${dim} values`);
    const values = new type(n * dim);
    if (isNested(rows)) {
        for (let row = 0; row < n; row++) {
            const given = rowAt(rows, row);
            if (given.length !== dim)
                throw new DhcError(`it has ${given.length} values, and must have ${dim}`, { row });
            copy(given, values, row * dim, dim);
        }
    } else {
        copy(rows, values, 0, dim);
    }
    return { n, dim, values, weights: weights && toWeights(weights, n) };
}

/** Gives the address of a `dhc_points`. */
export function putPoints(engine: Engine, { n, dim, values, weights }: Points): number {
    const element = Number(values.BYTES_PER_ELEMENT === 8);
    return engine.putStruct(POINTS, { data: engine.put(values), n, dim, weights: engine.put(weights), element });
}
