// Splits text into cells.
import Papa from "papaparse";
import { isNumber } from "./numbers.js";

export interface Line {
    /** Counted from 1. A quoted cell may go on over further lines. */
    number: number;
    cells: string[];
    hasBadQuote: boolean;
}

/** The first wins a tie, since commas and spaces also stand inside cells. */
const SEPARATORS = ["\t", ";", "|", ",", " "];
const SAMPLE_CHARACTERS = 1 << 18;

/** Leaves out lines that hold nothing. A space as the separator stands for any run of spaces. */
export function splitLines(text: string, separator: string): Line[] {
    const lines: Line[] = [];
    let number = 1;
    Papa.parse<string[]>(text.replace(/\r\n?/g, "\n"), {
        delimiter: separator,
        newline: "\n",
        step: ({ data, errors }) => {
            const cells = separator === " " ? data.filter(Boolean) : data;
            if (cells.some((cell) => cell.trim())) lines.push({ number, cells, hasBadQuote: errors.length > 0 });
            number += data.join("").split("\n").length;
        },
    });
    return lines;
}

/** The most common number of cells, and how many lines have it. */
export function usualWidth(lines: Line[]): { width: number; count: number } {
    const counts = new Map<number, number>();
    for (const { cells } of lines) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
    const [[width, count] = [0, 0]] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0]);
    return { width, count };
}

/** One that parts most lines alike, into numbers. Papa Parse's own guess is misled by titles and decimal commas. */
export function findSeparator(text: string): string {
    const trials = SEPARATORS.map((separator) => {
        const lines = splitLines(text.slice(0, SAMPLE_CHARACTERS), separator);
        const { width, count } = usualWidth(lines);
        const cells = lines.filter((line) => line.cells.length === width).flatMap((line) => line.cells);
        return { separator, alike: width > 1 ? count : 0, numbers: cells.filter(isNumber).length / cells.length };
    });
    // A few ragged lines must not hand a table to the commas or spaces in its cells.
    const enough = 0.8 * Math.max(1, ...trials.map(({ alike }) => alike));
    const good = trials.filter(({ alike }) => alike >= enough);
    const best = good.find(({ numbers }) => numbers > 0.9) ?? good.find(({ numbers }) => numbers > 0) ?? good.at(0);
    return best?.separator ?? ",";
}
