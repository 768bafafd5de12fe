// What the package uses of dhc.h, where a pointer and a size are 32 bits wide.

type Call = (...addressesAndNumbers: (number | bigint)[]) => number;

type FunctionName =
    | `config_${"size" | "init" | "set" | "set_choice" | "set_pointer"}`
    | `model_${"open_writable" | "cut" | "labels" | "levels" | "subclusters" | "strengths" | "outlier_scores"}`
    | `model_${"summarize" | "questions" | "known_labels" | "suggest_mean_distance" | "export" | "export_size"}`
    | `stream_${"size" | "init" | "add" | "merge" | "fit" | "model" | "points" | "save" | "load" | "load_size"}`
    | `${"" | "question_" | "suggestion_" | "score_"}scratch_size`
    | "fit"
    | "predict"
    | "predict_strengths"
    | "score"
    | "status_message";

export type Library = Record<`dhc_${FunctionName}` | "host_progress", Call> & {
    memory: WebAssembly.Memory;
    __heap_base: WebAssembly.Global;
};

/** The names of a struct's 32-bit words, after its `struct_size`. */
export type Layout<Name extends string> = readonly Name[];

export const POINTS = ["data", "n", "dim", "stride", "weights", "element", "reserved"] as const;
export const RESULT = ["clusters", "subclusters", "noiseRows", "badRow", "crowded", "otherRow"] as const;
export const KNOWN = ["labels", "mustLink", "mustLinkCount", "cannotLink", "cannotLinkCount"] as const;
export const MODEL = [
    ...["bytes", "size", "n", "dim", "clusters", "subclusters"],
    ...["method", "metric", "contents", "writable", "noise", "skipInvalidRows"],
] as const;
export const STREAM = [
    ...["bytes", "size", "capacity", "dim", "clusters", "ids", "savedSize", "nextIdLow", "nextIdHigh"],
    ...["rowsLow", "rowsHigh", "halfLifeLow", "halfLifeHigh", "metric", "skipInvalidRows"],
] as const;

// In the order of their numbers.
export const METHODS = ["adaptive", "paper"] as const;
export const METRICS = ["euclidean", "standardized", "mahalanobis", "cosine", "haversine"] as const;
export const GREEDY_DISTANCES = ["geodesic", "direct"] as const;
export const STAGES = ["prepare", "neighbors", "greedy", "merge", "cut"] as const;
export const FAR_POINTS = ["nearest", "noise"] as const;
export const CONTENTS = ["prediction", "everything"] as const;

export const SIZE_OVERFLOW = 5;
export const NON_FINITE = 10;
export const NO_HIERARCHY = 30;
export const OUT_OF_MEMORY = 34;
export const SAME_STREAM = 61;

export const NO_ROW = 2 ** 32 - 1;
export const MAX_LEVELS = 5;
/** The longest buffer that the library takes. */
export const MAX_BYTES = 2 ** 31 - 1;
