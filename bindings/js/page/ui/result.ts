// The clusters in words: their number, their sizes and the levels.
import type { Clusters } from "../data/session.js";
import { byId, counted, element } from "./dom.js";
import { colourOf } from "./plot.js";

const MOST_LISTED = 24;

function showSizes(sizes: Map<number, number>): void {
    const items = [...sizes]
        .sort((a, b) => b[1] - a[1])
        .slice(0, MOST_LISTED)
        .map(([label, size]) => {
            const swatch = element("span", { className: "swatch" });
            swatch.style.background = colourOf(label);
            return element("li", {}, swatch, `${label < 0 ? "none" : label}: ${counted(size, "row")}`);
        });
    if (sizes.size > MOST_LISTED) items.push(element("li", {}, `and ${sizes.size - MOST_LISTED} smaller`));
    byId("sizes").replaceChildren(...items);
}

export function showLevels({ levels, level }: Pick<Clusters, "levels" | "level">): void {
    const fewestFirst = [...levels.entries()].sort((a, b) => a[1].clusters - b[1].clusters);
    const buttons = fewestFirst.map(([index, { clusters, quality }]) => {
        const button = element("input", {
            type: "radio",
            name: "level",
            value: String(index),
            checked: index === level,
        });
        return element(
            "label",
            {},
            button,
            counted(clusters, "cluster"),
            element("small", {}, `quality ${quality.toFixed(2)}`),
        );
    });
    byId("levels").replaceChildren(...buttons);
}

export function showResult(clusters: Clusters | undefined): void {
    const sizes = new Map<number, number>();
    for (const label of clusters?.labels ?? []) sizes.set(label, (sizes.get(label) ?? 0) + 1);
    showSizes(sizes);
    const outside = sizes.has(-1) ? `, with ${counted(sizes.get(-1) ?? 0, "row")} in none` : "";
    byId("status").textContent = clusters
        ? `${counted(clusters.count, "cluster")} in ${counted(clusters.labels.length, "row")}${outside}`
        : "No clusters yet";
    byId("advice").textContent = clusters?.widest
        ? `“${clusters.widest}” decides the distances. If the columns differ in unit, choose the standardized distance.`
        : "";
}
