import {
  engsysProcess,
  type Figure,
  folderWith,
  git,
  peakMemory,
  type Process,
  ratio,
  taskProcess,
  timeInTurns,
} from "./measure.ts";
import { readme, SECTIONS } from "./sample-readme.ts";

const FOLDERS = [
  "src",
  "src/api",
  "src/models",
  "src/generated/api",
  "src/static",
  "test/unit",
  "test/live",
  "recordings/node",
  "samples/v2/typescript",
  "review",
];
const OMITTED = [
  "samples",
  "swagger",
  "perf",
  "stress",
  "tools",
  "legacy",
  "generated-docs",
  "manual",
  "archive",
  "design",
].flatMap((name) => [`${name}/*`, `sdk/*/*/${name}/*`, `*/${name}-*/**`]);

/** 200 source files a package. One package in 50 has no readme, and one in 25 lacks a section. */
function* monorepo(packages: number): Generator<[string, string]> {
  const list = (items: string[]): string => items.map((item) => `\n  - "${item}"`).join("");
  const sections = ["^The .+ client library$", ...SECTIONS.map((section) => `^${section}$`)];
  yield [
    ".docsettings.yml",
    `language: js\nroot_check_enabled: false\nomitted_paths:${list(OMITTED)}\nrequired_readme_sections:${list(sections)}\n`,
  ];
  for (let i = 0; i < packages; i++) {
    const folder = `sdk/service${Math.floor(i / 5)}/package${i}`;
    yield [`${folder}/package.json`, JSON.stringify({ name: `@scope/package${i}`, version: "1.0.0" })];
    if (i % 50 !== 1) yield [`${folder}/README.md`, readme(`package${i}`, SECTIONS.slice(i % 25 === 2 ? 1 : 0))];
    for (let file = 0; file < 200; file++)
      yield [`${folder}/${FOLDERS[file % FOLDERS.length]!}/module${file}.ts`, `export const id = ${file};\n`];
  }
}

export function benchChecks(): Figure[] {
  const cwd = folderWith(monorepo(500));
  const small = folderWith(monorepo(125));
  const single = folderWith(monorepo(1));
  const scan = engsysProcess(["docs", "scan", "-d", "."], cwd, /^30 errors\. Checked 500 packages/m);
  const scanOne = (root: string): Process =>
    engsysProcess(["docs", "scan", "-d", "sdk/service0/package0", "-u", "."], root, /^0 errors\. Checked 1 package/);
  const ascii = (root: string): Process => engsysProcess(["ascii"], root, /^0 errors\. Checked \d+,\d+ files/);
  const grep: Process = {
    argv: ["grep", "-rInP", "--exclude-dir=.git", "[^\\x00-\\x7F]", "."],
    cwd,
    env: { LC_ALL: "C" },
    prints: /^$/,
  };

  const find: Process = { argv: ["find", ".", "-type", "f"], cwd, prints: /README/ };
  const [findTime, scanTime, taskTime] = timeInTurns(15, [
    find,
    scan,
    taskProcess("EnforceReadme", {}, cwd, /errorCount.*\]30/),
  ]);
  const [inLarge, alone] = timeInTurns(15, [scanOne(cwd), scanOne(single)]);
  const [grepTime, asciiTime] = timeInTurns(9, [grep, ascii(cwd)]);
  const figures = [
    ratio("engsys docs scan / find", scanTime, findTime, 3),
    ratio("EnforceReadme / find", taskTime, findTime, 3),
    { name: "engsys docs scan, memory", value: peakMemory(scan), unit: " MB", most: 150 },
    ratio("One package among 500 / alone", inLarge, alone, 1.2),
    ratio("engsys ascii / grep", asciiTime, grepTime, 1.2),
    { name: "engsys ascii, memory for 25,000 files", value: peakMemory(ascii(small)), unit: " MB" },
    { name: "engsys ascii, memory for 100,000 files", value: peakMemory(ascii(cwd)), unit: " MB" },
  ];
  git(cwd, "init -q", "add .");
  const [grepInCheckout, asciiInCheckout] = timeInTurns(9, [grep, ascii(cwd)]);
  const findOutsideGit = { ...find, argv: ["find", "sdk", "-type", "f"] };
  const [findInCheckout, scanInCheckout] = timeInTurns(15, [findOutsideGit, scan]);
  return [
    ...figures,
    ratio("engsys docs scan / find, in a git checkout", scanInCheckout, findInCheckout, 3),
    ratio("engsys ascii / grep, in a git checkout", asciiInCheckout, grepInCheckout, 1.2),
  ];
}
