import { DhcError, show } from "./errors.js";
import { loadModule } from "./module.js";
import { isList } from "./rules.js";
import { withEngine } from "./shared-engine.js";

/** By scikit-learn's definitions. Each is 1 for identical partitions. */
export interface Scores {
    /** Normalised mutual information. */
    nmi: number;
    /** The adjusted Rand index, which is about 0 by chance. */
    ari: number;
    /** The Fowlkes-Mallows index. */
    fmi: number;
    purity: number;
}

const SCORES_BYTES = 40;

function toNumbers(name: string, labels: ArrayLike<number | string>): Int32Array {
    if (!isList(labels)) throw new DhcError(`${name} must be an array of labels, not ${show(labels)}`);
    const numbers = new Map<number | string, number>();
    return Int32Array.from(labels, (label) => {
        const number = numbers.get(label) ?? numbers.size;
        numbers.set(label, number);
        return number;
    });
}

/** Compares found labels with the true ones. A label is only a name: -1 is a cluster like any other. */
export async function score(truth: ArrayLike<number | string>, found: ArrayLike<number | string>): Promise<Scores> {
    const both = [toNumbers("truth", truth), toNumbers("found", found)];
    const n = truth.length;
    if (found.length !== n)
        throw new DhcError(`truth has ${n} labels and found has ${found.length}; give one of each for every row`);
    return withEngine(await loadModule(), (engine) => {
        const bytes = engine.size((size) => engine.library.dhc_score_scratch_size(n, size));
        const scores = engine.put(new Uint32Array(SCORES_BYTES / 4).fill(SCORES_BYTES, 0, 1));
        engine.check(
            engine.library.dhc_score(
                ...both.map((labels) => engine.put(labels)),
                n,
                engine.reserve(bytes),
                bytes,
                scores,
            ),
        );
        const [, nmi, ari, fmi, purity] = engine.get(Float64Array, scores, SCORES_BYTES / 8);
        return { nmi, ari, fmi, purity };
    });
}
