// How the page reads and writes tables.
import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

const { outputFiles } = buildSync({
    stdin: {
        contents: ["read-csv", "table", "write-csv"].map((name) => `export * from "./${name}.ts";`).join(""),
        resolveDir: fileURLToPath(new URL("../page/data", import.meta.url)),
    },
    bundle: true,
    format: "esm",
    write: false,
});
const { readCsv, usualColumns, valuesOf, writeCsv } = await import(
    `data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`
);

function numbersIn(text, reading) {
    const table = readCsv(text, reading);
    return [...valuesOf(table, usualColumns(table), false)];
}

const SAME_NUMBERS = {
    "a clean file": "x,y\n1234.5,-2\n0.25,7\n3,9\n",
    "no header": "1234.5,-2\n0.25,7\n3,9",
    "mixed line ends and empty rows": "x,y\r\n\r\n1234.5,-2\r,\n0.25,7\n3,9\n\n",
    "semicolons and decimal commas": "sep=;\nx;y\n1.234,5;−2\n0,25;7\n3;9\n",
    "decimal commas and no header": "1234,5;-2,0\n0,25;7,0\n3,0;9,0\n",
    "quotes and thousands": '"x","y"\n"1,234.5","-2"\n".25","+7"\n"3e0","9."\n',
    "tabs and text": "name\tx\ty\nDoe, J\t1234.5\t-2\nRoe, R\t0.25\t7\n#1, a\t3\t9\n",
    "runs of spaces": "# x y\n  1234.5  -2\n  0.25     7\n  3        9\n",
    "titles and comments": "Survey of May,\n# by Ann, Bo, Cy\nx,y\n1234.5,-2\n# checked\n0.25,7\n3,9\n",
    "padding and last separators": "x , y,\n1234.5 , -2,\n0.25 , 7,\n3 , 9,\n",
    "a count of rows": "3 2\na b 1234.5 -2\nc d 0.25 7\ne f 3 9\n",
    "spaces and decimal commas": "1234,5 -2,0\n0,25 7,0\n3,0 9,0\n",
    "semicolons in text": "a;b,1234.5,-2\nc;d,0.25,7\ne;f,3,9\n",
    "pandas' index": ",x,y\n0,1234.5,-2\n1,0.25,7\n2,3,9\n",
    "R's row names": '"x" "y"\n"1" 1234.5 -2\n"2" 0.25 7\n"3" 3 9\n',
    "a line break in a cell": 'note,x,y\n"a\nb",1234.5,-2\nc,0.25,7\nd,3,9\n',
};

for (const [name, text] of Object.entries(SAME_NUMBERS)) {
    test(`it reads ${name}`, () => assert.deepEqual(numbersIn(text), [1234.5, -2, 0.25, 7, 3, 9]));
}

test("it says what is wrong, and where", () => {
    const cases = [
        [" \n", /is empty/],
        ["x,y\n", /one line, with no numbers/],
        ["x,y\n1 m,2 m\n", /No column holds numbers/],
        ["PK\x03\x04\0\0", /Save a workbook/],
        ["[[1,2,3],\n[4,5,6]]", /JSON/],
        ["x,y\n1,5\n3\n5,6\n", /Line 3 has 1 cell, and most have 2/],
        ["x,y\n1,5\n3,4,5\n5,6\n", /Line 3 has 3 cells/],
        ['n,x\na,1\n"b,2\nc,3\nd,4\n', /Line 3 has a quote/],
        ['n,x\n"a\nb",1\nc,\nd,4\n', /Line 4: column “x” is empty/],
        ["x,y\n1,NA\n3,4\n5,6\n", /Line 2: column “y” holds “NA”/],
        ["1,NA\n3,4\n5,6\n", /Line 1: column “column 2” holds “NA”/],
        ["x;y\n1,5;2,5\n3,5;4.5\n", /Line 3: .*“4.5”.*decimal comma/],
        ["x,y\n1,5\n3,1e999\n5,6\n", /Line 3: .*“1e999”/],
    ];
    for (const [text, message] of cases) assert.throws(() => numbersIn(text), message, text);
});

test("it asks where a file can be read in two ways, and follows the answer", () => {
    const cases = [
        ["x;y\n1,234;5\n7;8\n", /Line 2: “1,234” could be 1234 or 1.234/, { decimal: "comma" }, [1.234, 5, 7, 8]],
        ["0,1\n0.5,2\n7,9\n", /Line 1 could be names or values/, { headerLine: 1 }, [0.5, 2, 7, 9]],
        ["0,1\n0.5,2\n7,9\n", /Line 1 could be names or values/, { headerLine: 0 }, [0, 1, 0.5, 2, 7, 9]],
        ["x\n1,5\n2,25\n", /Line 2 could be two numbers, or one/, { separator: ";" }, [1.5, 2.25]],
    ];
    for (const [text, message, reading, numbers] of cases) {
        assert.throws(() => numbersIn(text), message);
        assert.deepEqual(numbersIn(text, reading), numbers);
    }
});

test("it tells of lines that it passes over or doubts", () => {
    const notes = readCsv("Survey\nn,x,y\n\uFFFD,1,5\nb,3,4\nTotal,4,9\n").notes.join();
    assert.match(readCsv('n,x\n"a,1\nb",2\nc,4\n').notes.join(), /Quotes join line 2/);
    assert.match(notes, /title or comment: line 1\..*Line 5 looks like totals.*encoding/);
});

test("it writes the cells back, with formulas as text", () => {
    const table = readCsv('=name;x;cluster\n=1+1;-1,50;a\n"b,@c";+007;"d;""e"\n');
    const expected = `\uFEFF'=name;x;cluster;cluster_2\r\n'=1+1;-1,50;a;0\r\nb,'@c;+007;"d;""e";-1\r\n`;
    assert.equal(writeCsv(table, [0, -1]), expected);
});
