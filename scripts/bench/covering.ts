import { engsysProcess, type Figure, folderWith, inEmptyNodes, timeInTurns } from "./measure.ts";

/** Shape, selection, the count that PICT gives, the best known, and the most that we allow ourselves. */
const SHAPES: readonly (readonly [string, string, number, number, number])[] = [
  ["3^4", "pairwise", 12, 9, 9],
  ["4^5", "pairwise", 20, 16, 16],
  ["5^6", "pairwise", 38, 25, 25],
  ["6 5 4 3^2 2^2", "pairwise", 32, 30, 30],
  ["3^13", "pairwise", 19, 15, 15],
  ["2^100", "pairwise", 16, 10, 10],
  ["4^15 3^17 2^29", "pairwise", 38, 28, 32],
  ["4 3^39 2^35", "pairwise", 28, 20, 23],
  ["10^20", "pairwise", 213, 155, 200],
  ["4^6", "3-wise", 111, 64, 64],
  ["3^6", "3-wise", 47, 33, 36],
];
const TYPICAL_SHAPES = ["3^3 2", "4 3^2 2^3", "3^5", "5 4 3^3 2^2", "4^4 2^4"];

/** Times the whole command, Node's start included. In a shape, "3^4" is four parameters of three values. */
function select(shape: string, selection: string, rounds: number): { jobs: number; seconds: number } {
  const sizes = shape.split(" ").flatMap((part) => Array<number>(Number(part.split("^")[1] ?? 1)).fill(parseInt(part)));
  const matrix = Object.fromEntries(sizes.map((length, p) => [`p${p}`, Array.from({ length }, (_, v) => `v${v}`)]));
  let jobs = 0;
  const prints = {
    test(output: string): boolean {
      jobs = Object.keys(JSON.parse(output) as object).length;
      return jobs > 0;
    },
  };
  const [time] = timeInTurns(rounds, [
    engsysProcess(
      ["matrix", "--config", "m.json", "--selection", selection],
      folderWith([["m.json", JSON.stringify({ matrix })]]),
      prints,
    ),
  ]);
  return { jobs, seconds: time / 1000 };
}

export function benchCovering(): Figure[] {
  const results = SHAPES.map(([shape, selection, pict, best, most]) => ({
    name: `${shape}, ${selection}`,
    pict,
    best,
    most,
    ...select(shape, selection, 3),
  }));
  return [
    ...results.map(({ name, jobs, seconds, pict, best, most }) => ({
      name,
      value: jobs,
      unit: " jobs",
      most,
      detail: `${seconds.toFixed(2)} s; PICT ${pict}, best known ${best}`,
    })),
    inEmptyNodes("The slowest of these", 1000 * Math.max(...results.map(({ seconds }) => seconds)), 75),
    inEmptyNodes(
      "The slowest typical shape",
      1000 * Math.max(...TYPICAL_SHAPES.map((shape) => select(shape, "pairwise", 7).seconds)),
      5,
    ),
  ];
}
