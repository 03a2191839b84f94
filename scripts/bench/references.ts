// The search for references at its worst: one package changes, so every file of all the others is read.
import {
  engsysProcess,
  type Figure,
  folderWith,
  git,
  peakMemory,
  type Process,
  ratio,
  timeInTurns,
  writeFiles,
} from "./measure.ts";

const FILES_PER_PACKAGE = 50;
const BODY =
  "export function total(items: readonly Item[]): number {\n  return items.reduce((sum, item) => sum + item.price, 0);\n}\n".repeat(
    16,
  );

function* repository(packages: number): Generator<[string, string]> {
  yield ["package.json", JSON.stringify({ private: true, workspaces: ["libs/*"] })];
  for (let i = 0; i < packages; i++) {
    yield [`libs/p${i}/package.json`, JSON.stringify({ name: `@shop/p${i}`, version: "1.0.0" })];
    for (let file = 1; file < FILES_PER_PACKAGE; file++) {
      const imports = `import { join } from "node:path";\nimport { item } from "../part${(file + 1) % 5}/m${(file % 49) + 1}.ts";\n`;
      yield [`libs/p${i}/src/part${file % 5}/m${file}.ts`, imports + BODY];
    }
  }
  yield [`libs/p${packages - 1}/src/last.ts`, 'import "../../p0/src/part1/m1.ts";'];
}

function changingOne(packages: number): Process {
  const cwd = folderWith(repository(packages));
  git(cwd, "init -qb main", "add .", "commit -qm start", "checkout -qb pr");
  git(writeFiles(cwd, [["libs/p0/src/part1/m1.ts", "changed"]]), "commit -qam change");
  return engsysProcess(["affected", "--base", "main"], cwd, /affects 2 of[^]*last\.ts:1 names/);
}

export function benchReferences(): Figure[] {
  const quarter = changingOne(500);
  const whole = changingOne(2000);
  const grep = { argv: ["git", "grep", "-nF", "../"], cwd: whole.cwd, prints: /last\.ts/ };
  const [quarterTime, time, grepTime] = timeInTurns(5, [quarter, whole, grep]);
  return [
    ratio("100,000 files in 2,000 packages / git grep", time, grepTime, 3),
    { name: "100,000 files, memory", value: peakMemory(whole), unit: " MB", most: 300 },
    ratio("100,000 files / 25,000", time, quarterTime, 4),
  ];
}
