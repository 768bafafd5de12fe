// The page, as a visitor uses it. Its screenshots go to a folder beside it.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import Papa from "papaparse";
import { newPage, serve } from "./chromium.js";
import { blobs, nested, toRows } from "./data.js";
import { native } from "./native.js";

const values = Float64Array.from(nested());
const csv = `name,x,y\n${toRows(values, 2)
    .map((row, index) => `p${index},${row}\n`)
    .join("")}`;
const nativeLabels = (options, cut, rows = values) => [
    ...native(rows, { dim: 2, ...options }, { cut }).read("labels", Int32Array),
];

const settled = (page) => page.locator("#result[aria-busy=false]").waitFor();
const shoot = (page, name) =>
    page.screenshot({ path: join(process.env.DHC_PAGE, `../screenshots/${name}.png`), fullPage: true });
const button = (page, name) => page.getByRole("button", { name });

/** The test also fails if the page throws, or sends anything but requests for its own files. */
async function visit(t, viewport = { width: 1280, height: 720 }) {
    const address = await serve(t, process.env.DHC_PAGE);
    const page = await newPage(t, { viewport });
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("request", (request) => {
        const path = request.url().replace(address, "");
        if (request.method() !== "GET" || !/^(assets\/[\w.-]+|blob:.*|)$/.test(path)) faults.push(request.url());
    });
    t.after(() => assert.deepEqual(faults, []));
    await page.goto(address);
    await settled(page);
    assert.equal(await page.textContent("#problem"), "");
    return page;
}

async function drop(page, name, contents) {
    const dataTransfer = await page.evaluateHandle(
        ([name, bytes]) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([bytes], name));
            return transfer;
        },
        [name, new Uint8Array(Buffer.from(contents))],
    );
    await page.dispatchEvent("#plot", "drop", { dataTransfer });
    await settled(page);
}

async function download(page, start = () => button(page, "Download labels").click()) {
    await settled(page);
    const [file] = await Promise.all([page.waitForEvent("download"), start()]);
    const rows = Papa.parse(readFileSync(await file.path(), "utf8"), { header: true, skipEmptyLines: true }).data;
    return { name: file.suggestedFilename(), rows, labels: rows.map((row) => Number(row.cluster)) };
}

const pairOn = async (page) => [(await page.inputValue("#row-a")) - 1, (await page.inputValue("#row-b")) - 1];

async function link(page, pair, answer) {
    await page.getByLabel("Row A").fill(String(pair[0] + 1));
    await page.getByLabel("Row B").fill(String(pair[1] + 1));
    await page.getByRole("button", { name: answer, exact: true }).click();
    await settled(page);
}

test("a dropped file comes back with native code's labels, at each level and for any columns", async (t) => {
    const page = await visit(t);
    await drop(page, "survey.csv", csv);
    const { name, rows, labels } = await download(page);
    assert.equal(name, "survey-clusters.csv");
    assert.deepEqual(rows[5], { name: "p5", x: `${values[10]}`, y: `${values[11]}`, cluster: `${labels[5]}` });
    assert.deepEqual(labels, nativeLabels());
    assert.equal(await page.textContent("#status"), `${new Set(labels).size} clusters in 1,200 rows`);
    await shoot(page, "dropped");

    await page.check("[name=level][value='1']");
    assert.deepEqual((await download(page)).labels, nativeLabels({}, { level: 1 }));
    await page.getByLabel("y", { exact: true }).uncheck();
    await page.getByLabel("Leave outliers").check();
    const x = values.filter((_, index) => index % 2 === 0);
    assert.deepEqual((await download(page)).labels, nativeLabels({ dim: 1, noise: true }, undefined, x));
});

test("answers and links are kept, and a contradiction changes nothing", async (t) => {
    const page = await visit(t);
    await drop(page, "survey.csv", csv);
    const asked = await pairOn(page);
    assert.deepEqual(asked, [...native(values, { dim: 2 }).read("questions", Uint32Array).slice(0, 2)]);
    await button(page, "Different").click();
    await settled(page);
    await link(page, [0, 1], "Same");
    await link(page, [1, 2], "Same");
    const taught = nativeLabels({
        cannotLink: [asked],
        mustLink: [
            [0, 1],
            [1, 2],
        ],
    });
    assert.deepEqual((await download(page)).labels, taught);

    await link(page, [0, 2], "Different");
    assert.match(await page.textContent("#problem"), /row 1 \(line 2\) and row 3 \(line 4\).*must stay apart/);
    await shoot(page, "contradiction");
    await link(page, [0, 1200], "Same");
    assert.match(await page.textContent("#problem"), /two different rows from 1 to 1200/);
    assert.deepEqual((await download(page)).labels, taught);
    await button(page, "Undo Rows 2 and 3").click();
    assert.deepEqual((await download(page)).labels, nativeLabels({ cannotLink: [asked], mustLink: [[0, 1]] }));
});

test("two clicks pick two points", async (t) => {
    const page = await visit(t);
    await drop(page, "few.csv", "x,y\n1,1\n1,2\n2,1\n2,3\n18,18\n18,19\n19,18\n19,17\n");
    await page.getByLabel("Row A").fill("2");
    await page.getByLabel("Row B").fill("7");
    const rings = await Promise.all((await page.locator(".ring").all()).map((ring) => ring.boundingBox()));
    for (const { x, y, width } of rings.toReversed()) await page.mouse.click(x + width / 2, y + width / 2);
    assert.deepEqual(await pairOn(page), [6, 1]);
});

test("a bad file is explained, and the last good one stays", async (t) => {
    const page = await visit(t);
    await drop(page, "survey.csv", csv);
    await drop(page, "ragged.csv", "x,y\n1,5\n3\n5,6\n");
    assert.match(await page.textContent("#problem"), /^ragged.csv was not read. Line 3 has 1 cell/);
    await shoot(page, "bad-file");
    assert.deepEqual((await download(page)).labels, nativeLabels());

    await drop(page, "gap.csv", csv.replace(/p3,[^,]*/, "p3,NA"));
    assert.match(await page.textContent("#problem"), /^Line 5: column “x” holds “NA”/);
    assert.ok(await button(page, "Download labels").isDisabled());
    await page.getByLabel("Skip rows").check();
    assert.deepEqual(
        (await download(page)).labels,
        nativeLabels({ skipInvalidRows: true }, undefined, values.with(6, NaN)),
    );
});

test("a file's text stays text, in any encoding", async (t) => {
    const page = await visit(t);
    const text = csv.replace("name,x", "<img src=a>,<b>Höhe</b>").replace("p0", "=1+1");
    const check = async () => {
        const [row] = (await download(page)).rows;
        assert.deepEqual([row["<img src=a>"], row["<b>Höhe</b>"]], ["'=1+1", `${values[0]}`]);
        assert.match(await page.textContent("#columns"), /<b>Höhe<\/b>/);
        assert.equal(await page.locator("main img, main i").count(), 0);
    };
    await drop(page, "<i>.csv", Buffer.from(`\uFEFF${text}`, "utf16le"));
    await check();
    await drop(page, "old.csv", Buffer.from(text, "latin1"));
    assert.match(await page.textContent("#about"), /Choose the file’s encoding/);
    await page.getByText("How the file is read").click();
    await page.getByLabel("Encoding").selectOption("Western European");
    await check();
});

test("it works by keyboard on a narrow screen", async (t) => {
    const page = await visit(t, { width: 320, height: 640 });
    const press = async (selector, key) => {
        for (let tabs = 0; !(await page.locator(`${selector}:focus`).count()); tabs++) {
            assert.ok(tabs < 40, `Tab does not reach ${selector}`);
            await page.keyboard.press("Tab");
        }
        await page.keyboard.press(key);
    };
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press("#file", "Space")]);
    await chooser.setFiles({ name: `${"long".repeat(30)}.csv`, mimeType: "text/csv", buffer: Buffer.from(csv) });
    await page.getByText("in 1,200 rows").waitFor();
    await press("[name=level]", "ArrowDown");
    const level = Number(await page.inputValue("[name=level]:checked"));
    assert.notEqual(level, 0);
    assert.deepEqual((await download(page, () => press("#download", "Enter"))).labels, nativeLabels({}, { level }));
    const asked = await pairOn(page);
    await press("#same", "Enter");
    assert.deepEqual(
        (await download(page, () => press("#download", "Enter"))).labels,
        nativeLabels({ mustLink: [asked] }),
    );
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
    await shoot(page, "narrow");
});

test("each generated set is clustered and drawn in colours", async (t) => {
    const page = await visit(t);
    for (const set of ["nested", "background", "wide", "large", "shapes"]) {
        await page.selectOption("#set", set);
        await settled(page);
        assert.match(await page.textContent("#status"), /^\d+ clusters in/);
        const colours = await page.locator("#plot canvas").evaluate((canvas) => {
            const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
            return [...new Set(new Uint32Array(data.buffer))].map(
                (pixel) => `rgb(${pixel & 255}, ${(pixel >> 8) & 255}, ${(pixel >> 16) & 255})`,
            );
        });
        const swatches = await page
            .locator(".swatch")
            .evaluateAll((all) => all.map((swatch) => swatch.style.background));
        assert.ok(swatches.length > 1 && swatches.every((colour) => colours.includes(colour)), set);
        await shoot(page, set);
    }
});

test("a fit of 100,000 rows can be cancelled while it runs, and run again", async (t) => {
    const page = await visit(t);
    const large = Float64Array.from(blobs(100_000, 2, { count: 20, spread: 30 }));
    await page.evaluate(() => {
        const observer = new MutationObserver(() => {
            if (!(document.getElementById("progress").value > 0)) return;
            observer.disconnect();
            document.getElementById("cancel").click();
        });
        observer.observe(document.getElementById("progress"), { attributes: true });
    });
    await drop(page, "large.csv", `x,y\n${toRows(large, 2).join("\n")}`);
    assert.equal(await page.textContent("#status"), "No clusters yet");
    await button(page, "Cluster again").click();
    assert.deepEqual((await download(page)).labels, nativeLabels({}, undefined, large));
});
