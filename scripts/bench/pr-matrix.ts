import { engsysProcess, type Figure, folderWith, git, inEmptyNodes, timeInTurns, writeFiles } from "./measure.ts";

const PACKAGES = 2000;
const folderOf = (i: number): string => `sdk/service${i >> 3}/package${i}`;

/** Packages that form a tree of dependencies, with a ci.yml for each service of eight. */
function* repository(): Generator<[string, string]> {
  yield ["matrix.json", JSON.stringify({ matrix: { os: ["linux", "windows", "macos"], node: [20, 22, 24] } })];
  yield ["configs.json", JSON.stringify([{ Name: "base", Path: "matrix.json", Selection: "sparse" }])];
  yield [
    "timings.json",
    JSON.stringify(
      Object.fromEntries(Array.from({ length: PACKAGES }, (_, i) => [`package${i}`, 10 + ((i * 7919) % 600)])),
    ),
  ];
  for (let i = 0; i < PACKAGES; i++) {
    yield [
      `${folderOf(i)}/package.json`,
      JSON.stringify({
        name: `package${i}`,
        version: "1.0.0",
        dependencies: i > 0 ? { [`package${(i - 1) >> 2}`]: "1" } : {},
      }),
    ];
    for (let file = 0; file < 4; file++) yield [`${folderOf(i)}/src/module${file}.ts`, ""];
    if (i % 8 === 0)
      yield [
        `sdk/service${i >> 3}/ci.yml`,
        `trigger: none\nextends:\n  template: /eng/ci.yml\n  parameters:\n    ServiceDirectory: service${i >> 3}\n`,
      ];
  }
}

export function benchPrMatrix(): Figure[] {
  const cwd = folderWith(repository());
  git(cwd, "init -qb main", "add .", "commit -qm start", "checkout -qb pr");
  git(writeFiles(cwd, [[`${folderOf(0)}/src/module0.ts`, "changed"]]), "commit -qam change");
  const args = [
    "pr-matrix",
    "--base",
    "main",
    "--matrix-configs",
    "configs.json",
    "--setting",
    "Packages",
    "--timings",
    "timings.json",
    "--max-jobs",
    "100",
  ];
  const [time] = timeInTurns(7, [engsysProcess(args, cwd, /package1999\b/)]);
  return [inEmptyNodes("A change that affects all of 2,000 packages", time, 25)];
}
