// The pair of rows in question, and the answers so far.
import type { Pair } from "dhc-ecs";
import type { Answer } from "../data/session.js";
import { byId, element } from "./dom.js";

const MOST_CELLS_SHOWN = 6;

export interface Host {
    cellsOf(row: number): Promise<string[] | undefined>;
    mark(rows: (number | undefined)[]): void;
    /** Asks for a fit that keeps these. */
    propose(answers: Answer[]): void;
    complain(problem: string): void;
}

export class Teaching {
    /** Those that the clusters on show keep. */
    answers: Answer[] = [];
    readonly #host: Host;
    readonly #fields = ["row-a", "row-b"].map((id) => byId<HTMLInputElement>(id));
    #names: string[] = [];
    #questions: Pair[] = [];
    #picks = 0;

    constructor(host: Host) {
        this.#host = host;
        for (const field of this.#fields) field.oninput = () => this.#showPair("Do these two rows belong together?");
        byId("same").onclick = () => this.#answer(true);
        byId("different").onclick = () => this.#answer(false);
        byId("next").onclick = () => this.#ask();
    }

    start(names: string[], rows: number): void {
        this.#names = names;
        for (const field of this.#fields) field.max = String(rows);
        this.show([], []);
    }

    show(answers: Answer[], questions: Pair[]): void {
        this.answers = answers;
        this.#questions = [...questions];
        const items = answers.map((answer) => {
            const text = `Rows ${answer.pair[0] + 1} and ${answer.pair[1] + 1}: ${answer.isSame ? "same" : "different"}`;
            const onclick = (): void => {
                // This button is about to go, and the focus must not go with it.
                byId("same").focus();
                this.#host.propose(answers.filter((other) => other !== answer));
            };
            return element(
                "li",
                {},
                text,
                element("button", { type: "button", ariaLabel: `Undo ${text}`, onclick }, "Undo"),
            );
        });
        byId("answers").replaceChildren(...items);
        this.#ask();
    }

    /** Picks give A and B in turn. */
    pick(row: number): void {
        const isFirst = this.#picks++ % 2 === 0;
        if (isFirst) this.#fields[1].value = "";
        this.#fields[isFirst ? 0 : 1].valueAsNumber = row + 1;
        void this.#showPair(isFirst ? "Now pick row B." : "Do these two rows belong together?");
    }

    get #pair(): (number | undefined)[] {
        return this.#fields.map((field) => (field.validity.valid ? field.valueAsNumber - 1 : undefined));
    }

    #ask(): void {
        const question = this.#questions.shift();
        if (question) this.#questions.push(question);
        this.#picks = 0;
        this.#fields.forEach((field, index) => (field.value = question ? String(question[index] + 1) : ""));
        void this.#showPair(
            question ? "It asks: do these two rows belong together?" : "It has no question. Pick two rows yourself.",
        );
    }

    #answer(isSame: boolean): void {
        const [a, b] = this.#pair;
        if (a === undefined || b === undefined || a === b)
            return this.#host.complain(`Give two different rows from 1 to ${this.#fields[0].max}.`);
        const others = this.answers.filter(({ pair }) => !(pair.includes(a) && pair.includes(b)));
        this.#host.propose([...others, { pair: [a, b], isSame }]);
    }

    async #showPair(prompt: string): Promise<void> {
        const pair = this.#pair;
        byId("question").textContent = prompt;
        this.#host.mark(pair);
        const rows = await Promise.all(pair.map((row) => this.#host.cellsOf(row ?? -1)));
        rows.forEach((cells = [], index) => {
            const shown = cells.slice(0, MOST_CELLS_SHOWN).map((cell, column) => `${this.#names[column]}\u00A0${cell}`);
            byId(`${this.#fields[index].id}-cells`).textContent = shown.join(" · ");
        });
    }
}
