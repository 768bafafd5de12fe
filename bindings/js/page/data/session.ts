// The table and its clusters. They live in a worker, so that the page never waits for them.
import { cluster, DhcError } from "dhc-ecs";
import type { Level, Metric, Model, Pair } from "dhc-ecs";
import { generate } from "./generated.js";
import type { SetName } from "./generated.js";
import { deviationsOf, project } from "./projection.js";
import type { Projection } from "./projection.js";
import { readCsv } from "./read-csv.js";
import type { Reading } from "./read-csv.js";
import { nameRow, usualColumns, valuesOf } from "./table.js";
import type { Table } from "./table.js";
import { writeCsv } from "./write-csv.js";

declare const FileReaderSync: new () => { readAsText(file: Blob, encoding: string): string };

export interface Overview extends Pick<Table, "names" | "numeric" | "notes"> {
    rows: number;
    usual: number[];
}

export interface Choices {
    columns: number[];
    metric: Metric;
    noise: boolean;
    skipInvalidRows: boolean;
}

export interface Answer {
    pair: Pair;
    isSame: boolean;
}

export interface Clusters extends Projection {
    labels: Int32Array;
    count: number;
    levels: readonly Level[];
    level: number;
    questions: Pair[];
    /** The column that decides the distances, if one does. */
    widest?: string;
}

const QUESTIONS = 10;
const DECIDING_RATIO = 20;
/** A browser's longest string is about twice this, and the cells take many times the text's memory. */
const MOST_BYTES = 256 << 20;

function widestOf(rows: number[][], names: string[]): string | undefined {
    const deviations = deviationsOf(rows);
    const [first, second] = deviations.toSorted((a, b) => b - a);
    return second > 0 && first > DECIDING_RATIO * second ? names[deviations.indexOf(first)] : undefined;
}

/** The library's error, with the page's names for rows and settings. */
function reworded(error: unknown, table: Table): unknown {
    if (!(error instanceof DhcError)) return error;
    const rows = [error.row, error.otherRow].filter((row) => row !== undefined).map((row) => nameRow(table, row));
    const reason = error.reason.replace("set skipInvalidRows", "tick “Skip rows with bad values”");
    return new Error(`${rows.length > 0 ? `At ${rows.join(" and ")}` : "Cannot cluster"}: ${reason}.`);
}

/** A call that throws leaves the table and the clusters as they were. */
export class Session {
    #table = generate("shapes");
    #fitted?: { model: Model; choices: string; picture: Projection & Pick<Clusters, "widest"> };
    #labels: Int32Array = new Int32Array();
    #running?: AbortController;

    generate(name: SetName): Overview {
        return this.#take(generate(name));
    }

    open(file: File, encoding: string, reading: Reading): Overview {
        if (file.size > MOST_BYTES) throw new Error("The file is above 256 MB. Use the command line for it.");
        return this.#take(readCsv(new FileReaderSync().readAsText(file, encoding), reading));
    }

    /** Gives nothing if it is cancelled, as it is by a later fit or another table. */
    async fit(
        choices: Choices,
        answers: Answer[],
        onProgress: (fraction: number) => void,
    ): Promise<Clusters | undefined> {
        this.cancel();
        const { signal } = (this.#running = new AbortController());
        const [table, { columns, ...settings }] = [this.#table, choices];
        const dim = columns.length;
        if (dim === 0) throw new Error("Tick at least one column.");
        const values = valuesOf(table, columns, settings.skipInvalidRows);
        const pairs = (isSame: boolean): Pair[] =>
            answers.filter((answer) => answer.isSame === isSame).map(({ pair }) => pair);
        const teaching = answers.length > 0 && { mustLink: pairs(true), cannotLink: pairs(false) };
        let model: Model;
        try {
            model = await cluster(values, {
                dim,
                ...settings,
                ...teaching,
                signal,
                onProgress: ({ fraction }) => onProgress(fraction),
            });
        } catch (error) {
            if (signal.aborted) return undefined;
            throw reworded(error, table);
        }
        const key = JSON.stringify(choices);
        const picture = this.#fitted?.choices === key ? this.#fitted.picture : this.#draw(values, choices);
        this.#fitted = { model, choices: key, picture };
        return this.cut(0);
    }

    cancel(): void {
        this.#running?.abort();
    }

    cut(level: number): Clusters | undefined {
        if (!this.#fitted) return undefined;
        const { model, picture } = this.#fitted;
        const cut = level === 0 ? model : model.cut({ level });
        this.#labels = cut.labels;
        return {
            ...picture,
            labels: cut.labels,
            count: cut.clusters,
            levels: model.levels,
            level,
            questions: cut.questions(QUESTIONS),
        };
    }

    cellsOf(row: number): string[] | undefined {
        return this.#table.rows[row];
    }

    labelled(): Blob {
        return new Blob([writeCsv(this.#table, this.#labels)], { type: "text/csv" });
    }

    #take(table: Table): Overview {
        this.cancel();
        this.#table = table;
        this.#fitted = undefined;
        const { names, numeric, notes, rows } = table;
        return { names, numeric, notes, rows: rows.length, usual: usualColumns(table) };
    }

    #draw(values: Float64Array, { columns, metric }: Choices): Projection & Pick<Clusters, "widest"> {
        const dim = columns.length;
        const rows = this.#table.rows.map((_, row) => [...values.subarray(row * dim, (row + 1) * dim)]);
        const names = columns.map((column) => this.#table.names[column]);
        return { ...project(rows, names, metric), widest: metric === "euclidean" ? widestOf(rows, names) : undefined };
    }
}
