// The sets that the page offers, the same on every visit.
import { randomLcg, randomNormal } from "d3-random";
import type { Table } from "./table.js";

interface Random {
    uniform(): number;
    normal(): number;
}

const times = <T>(count: number, make: (index: number) => T): T[] =>
    Array.from({ length: count }, (_, index) => make(index));
const around = ({ normal }: Random, centre: number[], spread: number): number[] =>
    centre.map((value) => value + spread * normal());
const polar = (x: number, y: number, radius: number, turns: number): number[] => [
    x + radius * Math.cos(2 * Math.PI * turns),
    y + radius * Math.sin(2 * Math.PI * turns),
];

function shapes(random: Random, each: number): number[][] {
    const along = (count: number, curve: (share: number) => number[]): number[][] =>
        times(count, (index) => around(random, curve(index / count), 0.13));
    return [
        ...along(2 * each, (share) => polar(3, 7, 2.2, share)),
        ...times(each, () => around(random, [3, 7], 0.35)),
        ...along(each, (share) => polar(9.5, 6.8, 2, share / 2)),
        ...along(each, (share) => polar(11.5, 7.7, 2, -share / 2)),
        ...along(2 * each, (share) => [7 * share + 0.5, 2 + Math.sin(7 * share)]),
        ...times(2 * each, () => around(random, [10.3, 2.3], 0.55)),
        ...times(each, () => around(random, [13.2, 2], 0.2)),
    ];
}

const SETS = {
    shapes: (random: Random) => shapes(random, 250),
    nested: (random: Random) =>
        times(1800, (row) => {
            const [x, y] = polar(0, 0, 7, (row % 3) / 3);
            return around(random, polar(x, y, 1.5, (row % 4) / 4), 0.33);
        }),
    background: (random: Random) => [
        ...shapes(random, 250),
        ...times(250, () => [15 * random.uniform(), 10 * random.uniform()]),
    ],
    wide: (random: Random) => {
        const centres = times(8, () => times(64, random.normal));
        return times(2000, (row) => around(random, centres[row % centres.length], 0.6));
    },
    large: (random: Random) => shapes(random, 10_000),
};

export type SetName = keyof typeof SETS;

export function generate(name: SetName): Table {
    const uniform = randomLcg(1);
    const points = SETS[name]({ uniform, normal: randomNormal.source(uniform)() });
    const numeric = [...points[0].keys()];
    return {
        names: numeric.length === 2 ? ["x", "y"] : numeric.map((column) => `x${column + 1}`),
        rows: points.map((point) => point.map((value) => value.toFixed(4))),
        lines: times(points.length, (row) => row + 1),
        numeric,
        separator: ",",
        decimal: "point",
        notes: [],
    };
}
