// The picture of the clusters.
import { ScatterChart } from "echarts/charts";
import { GridComponent } from "echarts/components";
import { init, use } from "echarts/core";
import { CanvasRenderer } from "echarts/renderers";
import type { Clusters } from "../data/session.js";
import { byId } from "./dom.js";

use([ScatterChart, GridComponent, CanvasRenderer]);

const NOISE_COLOUR = "#b4b9c0";
const COLOURS = [
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#d55e00",
    "#56b4e9",
    "#6a3d9a",
    "#8c564b",
    "#a6b51b",
    "#e0245e",
    "#123c69",
    "#17becf",
];
const PICK_PIXELS = 24;

export function colourOf(label: number): string {
    return label < 0 ? NOISE_COLOUR : COLOURS[label % COLOURS.length];
}

/** One series for each colour, which is drawn at once however many clusters share it. */
function seriesOf({ labels, positions }: Clusters): object[] {
    const layers = new Map([NOISE_COLOUR, ...COLOURS].map((colour) => [colour, [] as number[]]));
    labels.forEach((label, row) => {
        const [x, y] = [positions[2 * row], positions[2 * row + 1]];
        if (Number.isFinite(x + y)) layers.get(colourOf(label))?.push(x, y);
    });
    const symbolSize = labels.length > 20_000 ? 1.5 : labels.length > 500 ? 4 : 7;
    const shared = {
        type: "scatter",
        dimensions: ["x", "y"],
        large: true,
        largeThreshold: 0,
        progressiveThreshold: Infinity,
        silent: true,
        symbolSize,
    };
    // ECharts throws on a large series that is empty.
    return [...layers]
        .filter(([, points]) => points.length > 0)
        .map(([color, points]) => ({ ...shared, data: Float64Array.from(points), itemStyle: { color, opacity: 1 } }));
}

export class Plot {
    readonly #box = byId("plot");
    readonly #chart = init(byId("canvas"));
    #clusters?: Clusters;
    #marked: (number | undefined)[] = [];

    constructor(onPick: (row: number) => void) {
        new ResizeObserver(() => {
            this.#chart.resize();
            this.mark(this.#marked);
        }).observe(this.#box);
        this.#chart.getZr().on("click", ({ offsetX, offsetY }) => {
            const row = this.#nearest(offsetX, offsetY);
            if (row !== undefined) onPick(row);
        });
    }

    show(clusters: Clusters | undefined): void {
        this.#clusters = clusters;
        if (clusters) {
            const [xAxis, yAxis] = clusters.axes.map((name) => ({
                name,
                nameLocation: "middle",
                scale: true,
                splitLine: { show: false },
                axisLine: { onZero: false },
                axisLabel: { hideOverlap: true },
            }));
            const grid = { left: 8, right: 16, top: 16, bottom: 8 };
            this.#chart.setOption(
                { animation: false, grid, xAxis, yAxis, series: seriesOf(clusters) },
                { notMerge: true },
            );
        } else {
            this.#chart.clear();
        }
        this.mark(this.#marked);
    }

    /** Rings rows A and B. The rings lie over the canvas, so moving them draws no point again. */
    mark(rows: (number | undefined)[]): void {
        this.#marked = rows;
        this.#box.querySelectorAll<HTMLElement>(".ring").forEach((ring, index) => {
            const row = rows[index];
            const point =
                row === undefined ? [] : [...(this.#clusters?.positions.subarray(2 * row, 2 * row + 2) ?? [])];
            ring.hidden = !Number.isFinite(point[0] + point[1]);
            if (ring.hidden) return;
            const [left, top] = this.#chart.convertToPixel("grid", point);
            Object.assign(ring.style, { left: `${left}px`, top: `${top}px` });
        });
    }

    #nearest(left: number, top: number): number | undefined {
        if (!this.#clusters) return undefined;
        const { positions } = this.#clusters;
        const [x, y] = this.#chart.convertFromPixel("grid", [left, top]);
        const [farX, farY] = this.#chart.convertFromPixel("grid", [left + PICK_PIXELS, top + PICK_PIXELS]);
        let nearest: number | undefined;
        let least = 1;
        for (let row = 0; 2 * row < positions.length; row++) {
            const distance =
                ((positions[2 * row] - x) / (farX - x)) ** 2 + ((positions[2 * row + 1] - y) / (farY - y)) ** 2;
            if (distance < least) [nearest, least] = [row, distance];
        }
        return nearest;
    }
}
