// Numbers as spreadsheets write them.

export type DecimalMark = "point" | "comma";

const FORMS: Record<DecimalMark, RegExp> = {
    point: /^[-+−]?(?=\.?\d)(\d*|[1-9]\d{0,2}([,'’\s]\d{3})+)(\.\d*)?(e[-+]?\d+)?$/i,
    comma: /^[-+−]?(?=,?\d)(\d*|[1-9]\d{0,2}([.'’\s]\d{3})+)(,\d*)?(e[-+]?\d+)?$/i,
};
const GROUPING: Record<DecimalMark, RegExp> = { point: /[,'’\s]/g, comma: /[.'’\s]/g };

/** Gives NaN for anything else. */
export function parseNumber(cell: string, mark: DecimalMark): number {
    const text = cell.trim();
    if (!FORMS[mark].test(text)) return NaN;
    return Number(text.replace(GROUPING[mark], "").replace(",", ".").replace("−", "-"));
}

/** With either mark. */
export function isNumber(cell = ""): boolean {
    const text = cell.trim();
    return FORMS.point.test(text) || FORMS.comma.test(text);
}

export function isMissing(cell = ""): boolean {
    return /^(|-|\?|#?n\/?a|nan|null|none)$/i.test(cell.trim());
}

const ENOUGH_VOTES = 100;

/** The mark under which more cells are numbers. It throws if the cells fit both, with other values. */
export function findDecimalMark(rows: string[][], lines: number[], columns: number[], separator: string): DecimalMark {
    let lead = 0;
    let doubt: string | undefined;
    for (let row = 0; row < rows.length && Math.abs(lead) < ENOUGH_VOTES; row++) {
        for (const column of columns) {
            const cell = rows[row][column];
            const [point, comma] = [parseNumber(cell, "point"), parseNumber(cell, "comma")];
            lead += Number(Number.isNaN(comma)) - Number(Number.isNaN(point));
            // Those who group thousands with points part their cells with semicolons.
            if (Math.abs(point - comma) > 0 && (cell.includes(",") || separator === ";")) {
                doubt ??= `Line ${lines[row]}: “${cell.trim()}” could be ${point} or ${comma}. Choose the decimal mark.`;
            }
        }
    }
    if (lead === 0 && doubt) throw new Error(doubt);
    return lead < 0 ? "comma" : "point";
}
