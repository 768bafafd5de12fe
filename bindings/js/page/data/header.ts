// Tells the header from titles and from rows.
import { isMissing, isNumber } from "./numbers.js";
import type { Line } from "./records.js";

const filled = ({ cells }: Line): number => cells.filter((cell) => cell.trim()).length;

/** Whether it starts as a comment does. */
export const isMarked = ({ cells }: Line): boolean => /^\s*(#|%|\/\/)/.test(cells[0]);

/** Whether its numbers go up in ones, as pandas' default names and years do, and those below it do not. */
function looksLikeNames(lines: Line[], numeric: number[]): boolean {
    const [first, second] = lines.slice(0, 2).map(({ cells }) => {
        const numbers = numeric.map((column) => cells[column]?.trim()).filter(Boolean);
        return numbers.length > 1 && numbers.every((cell, place) => cell === String(Number(numbers[0]) + place));
    });
    return first && !second;
}

/** Gives the header, if there is one, and the line at which the rows start. */
export function findStart(
    lines: Line[],
    width: number,
    numeric: number[],
    headerLine?: number,
): { header?: Line; start: number } {
    if (headerLine) {
        const index = lines.findIndex((line) => line.number === headerLine);
        if (index < 0) throw new Error(`Line ${headerLine} holds nothing, so it is not the header.`);
        return { header: lines[index], start: index + 1 };
    }
    const isRow = ({ cells }: Line): boolean => {
        const given = numeric.map((column) => cells[column]).filter((cell) => cell?.trim());
        return (
            cells.length >= width && 2 * given.filter((cell) => isNumber(cell) || isMissing(cell)).length > given.length
        );
    };
    const start = Math.max(lines.findIndex(isRow), 0);
    // One name may be missing, above the names of the rows.
    const candidates = lines
        .slice(0, start)
        .filter(
            (line) =>
                Math.abs(line.cells.length - width) <= 1 &&
                filled(line) >= Math.max(numeric.length - 1, Math.min(width, 2)),
        );
    const header = candidates.find((line) => !isMarked(line) && line.cells.length >= width) ?? candidates.at(-1);
    if (headerLine === 0) return { start: header ? lines.indexOf(header) : start };
    if (header) return { header, start: lines.indexOf(header) + 1 };
    if (looksLikeNames(lines.slice(start), numeric)) {
        const { number } = lines[start];
        throw new Error(`Line ${number} could be names or values. Set the header line to ${number}, or to 0 for none.`);
    }
    return { start };
}

export function namesOf(header: Line | undefined, width: number): string[] {
    if (!header) return Array.from({ length: width }, (_, column) => `column ${column + 1}`);
    const names = header.cells.map((name) => name.trim());
    // NumPy and CloudCompare write the header as a comment, and R has no name above the names of the rows.
    if (names.length > width && names[0] === "#") names.shift();
    names[0] = names[0].replace(/^(# |\/\/)/, "");
    return names.length === width - 1 ? ["", ...names] : names;
}
