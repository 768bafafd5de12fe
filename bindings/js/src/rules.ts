// Checks options before the library sees them, since WebAssembly turns any value into a number without a word.
import { FAR_POINTS, GREEDY_DISTANCES, METHODS, METRICS } from "./abi.js";
import { badOption, DhcError } from "./errors.js";
import type * as options from "./options.js";

export interface Rule {
    wanted: string;
    holds(value: unknown): boolean;
}

type Rules<Options> = Record<keyof Options, Rule>;

const LARGEST_FLOAT = 3.4e38;

export function wholeFrom(least: number, most = 2 ** 32 - 1): Rule {
    return {
        wanted: `a whole number from ${least} to ${most}`,
        holds: (value) => typeof value === "number" && Number.isInteger(value) && least <= value && value <= most,
    };
}

export function oneOf(choices: readonly string[]): Rule {
    return {
        wanted: `one of ${choices.map((choice) => `"${choice}"`).join(", ")}`,
        holds: (value) => choices.includes(value as string),
    };
}

export function isList(value: unknown): value is ArrayLike<unknown> {
    return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

const count = wholeFrom(1);
const list: Rule = { wanted: "an array", holds: isList };
const flag: Rule = { wanted: "true or false", holds: (value) => typeof value === "boolean" };
const amount: Rule = {
    wanted: "a finite number of 0 or more",
    holds: (value) => typeof value === "number" && 0 <= value && value <= LARGEST_FLOAT,
};
const distance: Rule = { wanted: "a positive, finite number", holds: (value) => amount.holds(value) && value !== 0 };

const COUNTING = {
    clusters: count,
    minClusters: count,
    maxClusters: count,
    level: wholeFrom(0),
    threshold: amount,
    minClusterSize: count,
    meanDistance: distance,
    noise: flag,
};
const SEARCHING = { neighbors: wholeFrom(2), exactNeighbors: flag, subclusters: count, randomness: amount };
const MEASURING = { metric: oneOf(METRICS), skipInvalidRows: flag };
const WATCHING: Rules<options.Watching> = {
    onProgress: { wanted: "a function", holds: (value) => typeof value === "function" },
    signal: { wanted: "an AbortSignal", holds: (value) => typeof (value as AbortSignal).throwIfAborted === "function" },
};

export const WEIGHTS: Rules<options.Weights> = { weights: list };
export const PREDICT: Rules<options.PredictOptions> = { farPoints: oneOf(FAR_POINTS) };
export const CUT: Rules<options.CutOptions> = { ...COUNTING, maxClusterSize: count };
export const SETTINGS: Rules<options.Settings> = {
    ...CUT,
    ...SEARCHING,
    ...MEASURING,
    method: oneOf(METHODS),
    joinDistance: distance,
    splitDistance: distance,
    greedyDistance: oneOf(GREEDY_DISTANCES),
};
export const CLUSTER: Rules<options.ClusterOptions> = {
    ...SETTINGS,
    ...WEIGHTS,
    ...WATCHING,
    mustLink: list,
    cannotLink: list,
    knownLabels: list,
    dim: count,
    worker: flag,
};
export const NEW_STREAM: Rules<options.StreamOptions> = {
    ...MEASURING,
    dim: count,
    capacity: wholeFrom(128, 2 ** 24),
    halfLife: wholeFrom(1, Number.MAX_SAFE_INTEGER),
};
export const STREAM_FIT: Rules<options.StreamFitOptions> = {
    ...COUNTING,
    ...SEARCHING,
    ...WATCHING,
    maxMove: distance,
};

export function requireValue(name: string, rule: Rule, value: unknown): void {
    if (!rule.holds(value)) throw badOption(name, rule.wanted, value);
}

/** Gives a copy without the options that are null or undefined. */
export function checked<Options extends object>(given: Options, rules: Record<string, Rule>): Options {
    if (typeof given !== "object" || given === null || isList(given)) throw badOption("options", "an object", given);
    const entries = Object.entries(given).filter(([, value]) => value !== undefined && value !== null);
    for (const [option, value] of entries) {
        if (!Object.hasOwn(rules, option)) {
            const names = Object.keys(rules).sort().join(", ");
            throw new DhcError(`${option} is not an option of this call; it takes ${names}`, { option });
        }
        requireValue(option, rules[option], value);
    }
    return Object.fromEntries(entries) as Options;
}
