import type { CONTENTS, FAR_POINTS, GREEDY_DISTANCES, METHODS, METRICS, STAGES } from "./abi.js";

export type Method = (typeof METHODS)[number];
export type Metric = (typeof METRICS)[number];
export type Contents = (typeof CONTENTS)[number];

/** An array of rows, or all their values in one array, row after row. */
export type Rows = readonly ArrayLike<number>[] | ArrayLike<number>;

/** Two rows, counted from 0. */
export type Pair = [number, number];

export interface Progress {
    stage: (typeof STAGES)[number];
    /** Of the whole fit. It never falls, and ends at 1. */
    fraction: number;
}

/** Where the hierarchy is cut. A count that is left out comes from the data. */
export interface CutOptions {
    /** Exactly this many clusters. It overrides `threshold` and `level`. */
    clusters?: number;
    /** The best level with at least this many clusters. */
    minClusters?: number;
    /** The best level with at most this many clusters. */
    maxClusters?: number;
    /** Which of the model's `levels` to take. */
    level?: number;
    /** Merging stops when no pair scores above it. */
    threshold?: number;
    /** The fewest rows, or the least weight, in a cluster. */
    minClusterSize?: number;
    /** The most rows, or weight, in a cluster. */
    maxClusterSize?: number;
    /** Average linkage: two groups are one cluster while their rows are at most this far apart on average. */
    meanDistance?: number;
    /** Label outliers -1. */
    noise?: boolean;
}

export interface Settings extends CutOptions {
    /** "euclidean" by default. Use "cosine" for embeddings, and "standardized" for columns in different units. */
    metric?: Metric;
    /** "adaptive" by default. "paper" is the method as published, with quadratic memory. */
    method?: Method;
    /** Rows this close share a cluster, and so do chains of them. */
    joinDistance?: number;
    /** No cluster has a gap wider than this. */
    splitDistance?: number;
    /** Label a row -1, instead of throwing, if it has a missing value, no direction or an impossible latitude. */
    skipInvalidRows?: boolean;
    /** The neighbours of each point in the graph. */
    neighbors?: number;
    /** Search exactly even among many rows of many columns. */
    exactNeighbors?: boolean;
    /** The number of sub-clusters at which greedy merging stops. */
    subclusters?: number;
    /** How strongly uneven edge weights mute two terms of the similarity. */
    randomness?: number;
    /** The distance in the paper method's first stage. */
    greedyDistance?: (typeof GREEDY_DISTANCES)[number];
}

export interface Weights {
    /** One for each row. 3 counts as three copies. */
    weights?: ArrayLike<number>;
}

/** What is known of the rows. The fit keeps it exactly, and so does every later cut. */
export interface Teaching {
    /** Pairs of rows that share a cluster. */
    mustLink?: readonly ArrayLike<number>[];
    /** Pairs of rows that do not. */
    cannotLink?: readonly ArrayLike<number>[];
    /** A whole number for each row, or -1 for none. */
    knownLabels?: ArrayLike<number>;
}

export interface Watching {
    /** An exception from it ends the fit. */
    onProgress?: (progress: Progress) => void;
    /** Cancels the fit, which then throws the signal's reason. */
    signal?: AbortSignal;
}

export interface ClusterOptions extends Settings, Weights, Teaching, Watching {
    /** The values in a row. It is needed if all rows come in one array. */
    dim?: number;
    /** Whether to fit on another thread. By default only a long fit is. */
    worker?: boolean;
}

export interface PredictOptions {
    /** What a row gets that is far from every cluster: by default the nearest, or with "noise" -1. */
    farPoints?: (typeof FAR_POINTS)[number];
}

export interface StreamOptions extends Pick<Settings, "metric" | "skipInvalidRows"> {
    /** The values in a row. */
    dim: number;
    /** The most points that a fit sees: 128 or more, and 4,096 by default. */
    capacity?: number;
    /** A row's weight halves with every so many rows that follow it. By default nothing fades. */
    halfLife?: number;
}

export interface StreamFitOptions
    extends
        Omit<CutOptions, "maxClusterSize">,
        Pick<Settings, "neighbors" | "exactNeighbors" | "subclusters" | "randomness">,
        Watching {
    /** How far a cluster may move between fits and keep its id. By default it is about its own width. */
    maxMove?: number;
}
