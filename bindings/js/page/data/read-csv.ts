// Finds the table in the text of a file. Its errors name the line and the remedy.
import { findStart, isMarked, namesOf } from "./header.js";
import { findDecimalMark, isMissing, isNumber } from "./numbers.js";
import type { DecimalMark } from "./numbers.js";
import { findSeparator, splitLines, usualWidth } from "./records.js";
import type { Line } from "./records.js";
import type { Table } from "./table.js";

/** What is left out comes from the text. */
export interface Reading {
    separator?: string;
    decimal?: DecimalMark;
    /** 0 for none. */
    headerLine?: number;
}

const SAMPLE_LINES = 1000;

/** Those in which at least half of the filled cells are numbers. */
function numericColumns(lines: Line[], width: number): number[] {
    const step = Math.ceil(lines.length / SAMPLE_LINES);
    const sample = lines.filter(({ cells }) => cells.length === width).filter((_, index) => index % step === 0);
    return [...Array(width).keys()].filter((column) => {
        const cells = sample.map((line) => line.cells[column]).filter((cell) => !isMissing(cell));
        return cells.length > 0 && 2 * cells.filter(isNumber).length >= cells.length;
    });
}

function requireWidth({ number, cells }: Line, width: number): void {
    if (cells.length < width || cells.slice(width).some((cell) => cell.trim())) {
        throw new Error(
            `Line ${number} has ${cells.length} ${cells.length === 1 ? "cell" : "cells"}, and most have ${width}. Correct it, or choose the separator.`,
        );
    }
}

function notesOn(text: string, passedOver: Line[], body: Line[]): string[] {
    const notes = [];
    const last = body[body.length - 1];
    const long = body.find(({ cells }) => cells.some((cell) => cell.includes("\n")));
    if (long) notes.push(`Quotes join line ${long.number} and the next into one row.`);
    if (passedOver.length > 0) {
        const numbers = passedOver.slice(0, 5).map((line) => line.number);
        notes.push(
            `Passed over as a title or comment: line ${numbers.join(", ")}${passedOver.length > 5 ? " and more" : ""}.`,
        );
    }
    if (/^\s*(total|sum|mean|average)\b/i.test(last.cells[0]))
        notes.push(`Line ${last.number} looks like totals, and is read as a row.`);
    if (text.includes("\uFFFD"))
        notes.push("Some letters could not be read. Choose the file’s encoding to keep them in the download.");
    return notes;
}

export function readCsv(text: string, reading: Reading = {}): Table {
    if (/\0|^\s*[[{]\s*["[{\d-]/.test(text))
        throw new Error("This is not a table of text. Save a workbook, JSON or other data as CSV first.");
    const separator = reading.separator ?? findSeparator(text);
    const lines = splitLines(text, separator);
    if (lines.length === 0) throw new Error("The file is empty.");
    const { width } = usualWidth(lines);
    const numeric = numericColumns(lines, width);
    const unclosed = lines.find((line) => line.hasBadQuote);
    if (unclosed)
        throw new Error(
            `Line ${unclosed.number} has a quote that does not close at the end of its cell. Close it or take it out.`,
        );
    if (numeric.length === 0 && lines.length === 1) throw new Error("The file has one line, with no numbers.");
    if (numeric.length === 0) throw new Error("No column holds numbers. Take out any units, or choose the separator.");

    const { header, start } = findStart(lines, width, numeric, reading.headerLine);
    const mayBeOneColumn = !reading.separator && separator === "," && !header && start > 0;
    if (mayBeOneColumn && lines.slice(start).every(({ cells }) => /^-?\d+,\d+$/.test(cells.join()))) {
        throw new Error(
            `Line ${lines[start].number} could be two numbers, or one with a decimal comma. Choose the comma or the semicolon as separator.`,
        );
    }
    const isComment = (line: Line): boolean =>
        isMarked(line) && (line.cells.length !== width || !numeric.some((column) => isNumber(line.cells[column])));
    const body = lines.slice(start).filter((line) => !isComment(line));
    if (body.length === 0) throw new Error("There are no rows below the header.");
    for (const line of body) requireWidth(line, width);

    // A separator at the end of each line makes no column.
    let columns = width;
    while (columns > 1 && !header?.cells[columns - 1]?.trim() && body.every(({ cells }) => !cells[columns - 1].trim()))
        columns--;
    const names = namesOf(header, columns);
    if (header) requireWidth({ ...header, cells: names }, columns);

    const rows = body.map(({ cells }) => cells.slice(0, columns));
    const numbers = body.map((line) => line.number);
    const passedOver = lines.filter((line, index) => line !== header && (index < start || isComment(line)));
    return {
        names: names.slice(0, columns),
        rows,
        lines: numbers,
        numeric,
        separator,
        decimal: reading.decimal ?? findDecimalMark(rows, numbers, numeric, separator),
        notes: notesOn(text, passedOver, body),
    };
}
