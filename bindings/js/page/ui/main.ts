// Connects the controls to the session.
import { proxy, wrap } from "comlink";
import type { SetName } from "../data/generated.js";
import type { Answer, Clusters, Overview, Session } from "../data/session.js";
import { choices, reading, showTable } from "./controls.js";
import { byId, element } from "./dom.js";
import { Plot } from "./plot.js";
import { showLevels, showResult } from "./result.js";
import { Teaching } from "./teaching.js";

const worker = new Worker(new URL("../data/worker.ts", import.meta.url), { type: "module" });
const session = wrap<Session>(worker);
const plot = new Plot((row) => teaching.pick(row));
const teaching = new Teaching({
    cellsOf: (row) => session.cellsOf(row),
    mark: (rows) => plot.mark(rows),
    propose: (answers) => void run(() => fit(answers)),
    complain,
});
const sets = byId<HTMLSelectElement>("set");
const progress = byId<HTMLProgressElement>("progress");

/** The latest that was given, even if it could not be read. */
let file: File | undefined;
let downloadName = "";
let tasks = 0;

function complain(problem: string): void {
    byId("problem").textContent = problem;
    if (problem) byId("problem").scrollIntoView({ block: "nearest" });
}

async function run(task: () => Promise<void>): Promise<void> {
    complain("");
    progress.removeAttribute("value");
    byId("result").ariaBusy = String(++tasks > 0);
    try {
        await task();
    } catch (error) {
        complain((error as Error).message);
    } finally {
        byId("result").ariaBusy = String(--tasks > 0);
    }
}

function show(clusters: Clusters | undefined): void {
    plot.show(clusters);
    showResult(clusters);
    for (const part of document.querySelectorAll<HTMLFieldSetElement>(".needs-clusters")) part.disabled = !clusters;
}

async function fit(answers: Answer[]): Promise<void> {
    const clusters = await session.fit(
        choices(),
        answers,
        proxy((fraction) => void (progress.value = fraction)),
    );
    if (!clusters) return;
    show(clusters);
    showLevels(clusters);
    teaching.show(answers, clusters.questions);
}

/** The clusters on show belong to other rows or settings, so they go first. */
function fitAfresh(): Promise<void> {
    show(undefined);
    showLevels({ levels: [], level: 0 });
    return fit(teaching.answers);
}

function take(title: string, name: string, overview: Overview): Promise<void> {
    downloadName = `${name}-clusters.csv`;
    showTable(title, overview);
    teaching.start(overview.names, overview.rows);
    return fitAfresh();
}

async function generate(): Promise<void> {
    const [{ text, value }] = sets.selectedOptions;
    file = undefined;
    byId("reading").hidden = true;
    byId<HTMLFormElement>("choices").reset();
    byId<HTMLInputElement>("noise").checked = value === "background";
    await take(text, value, await session.generate(value as SetName));
}

async function read(given: File): Promise<void> {
    const overview = await session.open(given, ...reading()).catch((error: Error) => {
        byId<HTMLDetailsElement>("reading").open = true;
        throw new Error(`${given.name} was not read. ${error.message}`);
    });
    sets.value = "";
    byId<HTMLFormElement>("choices").reset();
    await take(given.name, given.name.replace(/\.\w+$/, ""), overview);
}

function open(given: File | undefined): void {
    if (!given) return;
    file = given;
    byId("reading").hidden = false;
    byId<HTMLFormElement>("reading-form").reset();
    void run(() => read(given));
}

async function cut(level: number): Promise<void> {
    const clusters = await session.cut(level);
    show(clusters);
    teaching.show(teaching.answers, clusters?.questions ?? []);
}

async function download(): Promise<void> {
    const href = URL.createObjectURL(await session.labelled());
    element("a", { href, download: downloadName }).click();
    URL.revokeObjectURL(href);
}

worker.onerror = () => complain("The page’s worker did not start. Serve the page over HTTP, to a recent browser.");
sets.onchange = () => run(generate);
byId("file").onchange = ({ target }) => {
    const picker = target as HTMLInputElement;
    open(picker.files?.[0]);
    // Otherwise the same file could not be picked again once it is corrected.
    picker.value = "";
};
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
    event.preventDefault();
    open(event.dataTransfer?.files[0]);
};
document.onsubmit = (event) => event.preventDefault();
byId("reading-form").onchange = () => run(async () => file && read(file));
byId("choices").onchange = byId("again").onclick = () => run(fitAfresh);
byId("levels").onchange = ({ target }) => run(() => cut(Number((target as HTMLInputElement).value)));
byId("cancel").onclick = () => session.cancel();
byId("download").onclick = () => run(download);
void run(generate);
