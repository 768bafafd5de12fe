// Where each row is drawn.
import type { Metric } from "dhc-ecs";
import { Matrix } from "ml-matrix";
import { PCA } from "ml-pca";

export interface Projection {
    axes: [string, string];
    /** Two for each row. A bad row has NaN. */
    positions: Float64Array;
}

/** The components come from a sample of about this many values, as they take far longer than the clusters. */
const SAMPLE_VALUES = 100_000;

/** Evenly spaced rows without bad values. */
function sampleOf(rows: number[][]): number[][] {
    const good = rows.filter((row) => row.every(Number.isFinite));
    const step = Math.ceil((good.length * rows[0].length) / SAMPLE_VALUES);
    return good.filter((_, index) => index % step === 0);
}

export function deviationsOf(rows: number[][]): number[] {
    const sample = sampleOf(rows);
    return sample.length > 1 ? new Matrix(sample).standardDeviation("column") : rows[0].map(() => 0);
}

/** Scales the rows about as the metric does. */
function scaled(rows: number[][], metric: Metric): number[][] {
    if (metric === "cosine") {
        return rows.map((row) => {
            const length = Math.hypot(...row);
            return row.map((value) => value / length);
        });
    }
    if (metric === "euclidean") return rows;
    const deviations = deviationsOf(rows);
    return rows.map((row) => row.map((value, column) => value / (deviations[column] || 1)));
}

function components(rows: number[][]): number[][] {
    const sample = sampleOf(rows);
    if (sample.length < 2) return rows.map((row) => row.slice(0, 2));
    const axes = new PCA(sample).getLoadings().to2DArray().slice(0, 2);
    return rows.map((row) => axes.map((axis) => axis.reduce((sum, weight, column) => sum + weight * row[column], 0)));
}

export function project(rows: number[][], names: string[], metric: Metric): Projection {
    const drawn = (x: string, y: string, points: number[][]): Projection => ({
        axes: [x, y],
        positions: Float64Array.from(points.flat()),
    });
    if (names.length === 1)
        return drawn(
            "row",
            names[0],
            rows.map(([value], row) => [row + 1, value]),
        );
    if (metric === "haversine")
        return drawn(
            names[1],
            names[0],
            rows.map(([latitude, longitude]) => [longitude, latitude]),
        );
    if (names.length === 2) return drawn(names[0], names[1], rows);
    return drawn("first principal component", "second principal component", components(scaled(rows, metric)));
}
