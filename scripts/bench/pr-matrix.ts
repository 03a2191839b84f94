import {
  engsysProcess,
  type Figure,
  folderWith,
  git,
  inEmptyNodes,
  peakMemory,
  type Process,
  ratio,
  timeInTurns,
  writeFiles,
} from "./measure.ts";

const folderOf = (i: number): string => `sdk/service${i >> 3}/package${i}`;

/** A workspace whose packages form a tree of dependencies, with a ci.yml for each service of eight. */
function* repository(packages: number): Generator<[string, string]> {
  yield ["package.json", JSON.stringify({ private: true, workspaces: ["sdk/*/*"] })];
  yield ["matrix.json", JSON.stringify({ matrix: { os: ["linux", "windows", "macos"], node: [20, 22, 24] } })];
  yield ["configs.json", JSON.stringify([{ Name: "base", Path: "matrix.json", Selection: "sparse" }])];
  yield [
    "timings.json",
    JSON.stringify(
      Object.fromEntries(Array.from({ length: packages }, (_, i) => [`package${i}`, 10 + ((i * 7919) % 600)])),
    ),
  ];
  for (let i = 0; i < packages; i++) {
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

function changingAll(packages: number): Process {
  const cwd = folderWith(repository(packages));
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
    String(packages / 20),
  ];
  return engsysProcess(args, cwd, new RegExp(`package${packages - 1}\\b`));
}

export function benchPrMatrix(): Figure[] {
  const small = changingAll(2000);
  const large = changingAll(20_000);
  const [time, tenfold] = timeInTurns(5, [small, large]);
  return [
    inEmptyNodes("A change that affects all of 2,000 packages", time, 12),
    { name: "2,000 packages, memory", value: peakMemory(small), unit: " MB", most: 200 },
    ratio("20,000 packages / 2,000", tenfold, time, 10),
    { name: "20,000 packages, memory", value: peakMemory(large), unit: " MB" },
  ];
}
