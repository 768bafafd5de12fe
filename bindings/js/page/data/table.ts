// A table as the page holds it, and the numbers in its chosen columns.
import { parseNumber } from "./numbers.js";
import type { DecimalMark } from "./numbers.js";

export interface Table {
    /** One for each column. Without a header they are made up. */
    names: string[];
    /** The cells as they were written. */
    rows: string[][];
    /** The line of the file on which each row starts. */
    lines: number[];
    /** The columns that hold numbers. */
    numeric: number[];
    separator: string;
    decimal: DecimalMark;
    /** What the user should know of how it was read. */
    notes: string[];
}

/** Rows are counted from 1 on the page, and from 0 in the library. */
export function nameRow({ lines }: Table, row: number): string {
    return lines[row] === row + 1 ? `row ${row + 1}` : `row ${row + 1} (line ${lines[row]})`;
}

/** The numeric columns, but for those that number or classify the rows. */
export function usualColumns({ names, rows, numeric }: Table): number[] {
    const isName = (column: number): boolean =>
        /^(|id|index|row|date|class|label|cluster(_\d+)?)$/i.test(names[column]);
    const counts = (column: number): boolean =>
        rows.every((cells, row) => Number(cells[column]) === Number(rows[0][column]) + row);
    const usual = numeric.filter(
        (column) => !isName(column) && !(column === 0 && numeric.length > 2 && counts(column)),
    );
    return usual.length > 0 ? usual : numeric;
}

/** Row after row. With `skipsBadRows`, a cell that is no number gives NaN. */
export function valuesOf(table: Table, columns: number[], skipsBadRows: boolean): Float64Array {
    const values = new Float64Array(table.rows.length * columns.length);
    table.rows.forEach((cells, row) => {
        columns.forEach((column, place) => {
            const value = parseNumber(cells[column], table.decimal);
            values[row * columns.length + place] = value;
            if (Number.isFinite(value) || skipsBadRows) return;
            const cell = cells[column].trim();
            const problem = cell
                ? `holds “${cell.slice(0, 40)}”, which is not a number with a decimal ${table.decimal}`
                : "is empty";
            throw new Error(
                `Line ${table.lines[row]}: column “${table.names[column]}” ${problem}. ` +
                    "Correct it, untick the column, or tick “Skip rows with bad values”.",
            );
        });
    });
    return values;
}
