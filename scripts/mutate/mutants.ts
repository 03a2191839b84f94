// Chooses the bugs to plant, and writes them into the source behind Stryker's switches.
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { Instrumenter } from "@stryker-mutator/instrumenter";
import { groupBy } from "../../shared/base/collections/index.ts";

type Instrumented = Awaited<ReturnType<Instrumenter["instrument"]>>;
export type Mutant = Instrumented["mutants"][number];
type Ranges = true | Mutant["location"][];

const SILENT = { debug: () => undefined, info: () => undefined, warn: () => undefined, isDebugEnabled: () => false };

function instrument(root: string, ranges: ReadonlyMap<string, Ranges>): Promise<Instrumented> {
  const files = Array.from(ranges, ([name, mutate]) => ({
    name,
    mutate,
    content: readFileSync(join(root, name), "utf8"),
  }));
  const logger = SILENT as unknown as ConstructorParameters<typeof Instrumenter>[0];
  return new Instrumenter(logger).instrument(files, { plugins: null, excludedMutations: [], ignorers: [] });
}

export async function listMutants(root: string, files: readonly string[]): Promise<Mutant[]> {
  const { mutants } = await instrument(root, new Map(files.map((file) => [file, true])));
  return [...mutants];
}

/** Draws lines, and then one mutant of each, so that a regex with thirty mutants weighs no more than another line. */
export function sample(mutants: readonly Mutant[], size: number, seed: number): Mutant[] {
  let state = seed;
  const draw = (bound: number): number => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
  const lines = [...groupBy(mutants, ({ fileName, location }) => `${fileName}:${location.start.line}`).values()];
  const chosen: Mutant[] = [];
  while (chosen.length < size && lines.length > 0) {
    const line = lines.splice(draw(lines.length), 1)[0]!;
    chosen.push(line[draw(line.length)]!);
  }
  return chosen;
}

/** Rewrites the files under `root`, and returns the same mutants with the ids that switch them on. */
export async function plant(root: string, wanted: readonly Mutant[]): Promise<Mutant[]> {
  const byFile = groupBy(wanted, ({ fileName }) => fileName);
  const ranges = new Map(Array.from(byFile, ([file, mutants]) => [file, mutants.map(({ location }) => location)]));
  const { files, mutants } = await instrument(root, ranges);
  for (const { name, content } of files) {
    const probe = relative(dirname(name), "scripts/mutate/runtime/probe.js").replaceAll("\\", "/");
    writeFileSync(join(root, name), `${content}\nimport "${probe}";\n`);
  }
  const identify = (mutant: Mutant): string => JSON.stringify([mutant.fileName, mutant.location, mutant.replacement]);
  const identities = new Set(wanted.map(identify));
  return mutants.filter((mutant) => identities.has(identify(mutant)));
}

/** One line with the place, the code and what replaces it. */
export function describeMutant(root: string, { fileName, location: { start, end }, replacement }: Mutant): string {
  const lines = readFileSync(join(root, fileName), "utf8").split("\n");
  const original = lines[start.line]!.slice(start.column, start.line === end.line ? end.column : undefined);
  const brief = (code: string): string => code.replace(/\s+/g, " ").slice(0, 90);
  return `${fileName}:${start.line + 1}  ${brief(original)}  =>  ${brief(replacement)}`;
}
