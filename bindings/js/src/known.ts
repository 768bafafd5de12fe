// Turns what the caller knows of the rows into a dhc_known.
import { KNOWN } from "./abi.js";
import type { Engine } from "./engine.js";
import { badOption, DhcError, show } from "./errors.js";
import type { Teaching } from "./options.js";
import { isList, wholeFrom } from "./rules.js";

export interface Known {
    labels?: Int32Array;
    mustLink: Uint32Array;
    cannotLink: Uint32Array;
}

function toPairs(option: string, pairs: ArrayLike<unknown>, n: number): Uint32Array {
    const rowNumber = wholeFrom(0, n - 1);
    const rows = Array.from(pairs).flatMap((pair) => {
        if (isList(pair) && pair.length === 2) return Array.from(pair);
        throw badOption(option, "an array whose items are pairs of rows, such as [0, 5]", pair);
    });
    return Uint32Array.from(rows, (row) => {
        if (rowNumber.holds(row)) return row as number;
        throw new DhcError(`${option} names row ${show(row)}, but the rows are 0 to ${n - 1}`, { option });
    });
}

function toLabels(labels: ArrayLike<number>, n: number): Int32Array {
    const option = "knownLabels";
    if (labels.length !== n) {
        throw new DhcError(`${option} has ${labels.length} values; give one for each of the ${n} rows`, { option });
    }
    const rule = wholeFrom(-1, 2 ** 31 - 1);
    return Int32Array.from(labels, (label, row) => {
        if (rule.holds(label)) return label;
        throw new DhcError(`${option} holds ${show(label)}; give a whole number, or -1 for none`, { row, option });
    });
}

export function toKnown({ mustLink, cannotLink, knownLabels }: Teaching, n: number): Known | undefined {
    if (!mustLink && !cannotLink && !knownLabels) return undefined;
    return {
        labels: knownLabels && toLabels(knownLabels, n),
        mustLink: toPairs("mustLink", mustLink ?? [], n),
        cannotLink: toPairs("cannotLink", cannotLink ?? [], n),
    };
}

export function putKnown(engine: Engine, known: Known | undefined): number {
    if (!known) return 0;
    return engine.putStruct(KNOWN, {
        labels: engine.put(known.labels),
        mustLink: engine.put(known.mustLink),
        mustLinkCount: known.mustLink.length / 2,
        cannotLink: engine.put(known.cannotLink),
        cannotLinkCount: known.cannotLink.length / 2,
    });
}
