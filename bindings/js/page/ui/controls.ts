// The forms that say how to read a file and what to cluster.
import type { Metric } from "dhc-ecs";
import type { DecimalMark } from "../data/numbers.js";
import type { Reading } from "../data/read-csv.js";
import type { Choices, Overview } from "../data/session.js";
import { byId, counted, element } from "./dom.js";

const input = (id: string): HTMLInputElement => byId(id);

export function reading(): [encoding: string, Reading] {
    const headerLine = input("header-line").valueAsNumber;
    return [
        input("encoding").value,
        {
            separator: input("separator").value || undefined,
            decimal: (input("decimal").value as DecimalMark) || undefined,
            headerLine: Number.isNaN(headerLine) ? undefined : headerLine,
        },
    ];
}

export function choices(): Choices {
    return {
        columns: Array.from(byId("columns").querySelectorAll<HTMLInputElement>(":checked"), (box) => Number(box.value)),
        metric: input("metric").value as Metric,
        noise: input("noise").checked,
        skipInvalidRows: input("skip").checked,
    };
}

export function showTable(title: string, { names, numeric, usual, notes, rows }: Overview): void {
    const boxes = numeric.map((column) => {
        const box = element("input", { type: "checkbox", value: String(column), checked: usual.includes(column) });
        return element("label", {}, box, names[column] || `column ${column + 1}`);
    });
    byId("columns").replaceChildren(...boxes);
    const others = names.filter((name, column) => name && !numeric.includes(column));
    const lines = [`${title}: ${counted(rows, "row")}.`, ...notes];
    if (others.length > 0) lines.push(`Not numbers: ${others.join(", ")}.`);
    byId("about").replaceChildren(...lines.map((line) => element("p", {}, line)));
}
