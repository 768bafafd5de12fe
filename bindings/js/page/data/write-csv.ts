import Papa from "papaparse";
import { isNumber } from "./numbers.js";
import type { Table } from "./table.js";

/** Where a spreadsheet may start a formula: in a cell, or after what it may take for a separator. */
const FORMULA = /(^|[,;\t\r\n])(?=[\s"]*[-=+@＝＋－＠])/g;

const asText = (cell: string): string => (isNumber(cell) ? cell : cell.replace(FORMULA, "$1'"));

/** The table with a column of labels. It starts with a byte-order mark, without which Excel misreads UTF-8. */
export function writeCsv({ names, rows, separator }: Table, labels: Int32Array): string {
    let name = "cluster";
    for (let count = 2; names.includes(name); count++) name = `cluster_${count}`;
    const lines = [names, ...rows].map((cells, line) => [...cells.map(asText), line === 0 ? name : labels[line - 1]]);
    return `${Papa.BYTE_ORDER_MARK}${Papa.unparse(lines, { delimiter: separator === " " ? "," : separator })}\r\n`;
}
