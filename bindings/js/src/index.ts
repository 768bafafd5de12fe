export { cluster } from "./cluster.js";
export { DhcError } from "./errors.js";
export { Model } from "./model.js";
export { score } from "./score.js";
export { Stream } from "./stream.js";

export type { ClusterSummary, Prediction, Suggestion } from "./model.js";
export type * from "./options.js";
export type { Scores } from "./score.js";
export type { Level } from "./snapshot.js";
