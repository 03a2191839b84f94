import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { DIST, readJson, STAGING } from "../project.ts";

export interface Figure {
  readonly name: string;
  readonly value: number;
  readonly unit: string;
  /** The target, as an upper limit. */
  readonly most?: number;
  readonly detail?: string;
}

export interface Process {
  readonly argv: readonly string[];
  readonly cwd: string;
  readonly env?: Record<string, string>;
  /** Its standard output must match, so that a quick failure cannot pass for a quick run. */
  readonly prints: Pick<RegExp, "test">;
}

const scratch = mkdtempSync(join(tmpdir(), "engsys-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

type Files = Iterable<readonly [path: string, content: string]>;

export function folderWith(files: Files): string {
  return writeFiles(mkdtempSync(join(scratch, "b-")), files);
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

export function writeFiles(root: string, files: Files): string {
  for (const [path, content] of files) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
  return root;
}

export function git(cwd: string, ...commands: string[]): void {
  for (const command of commands)
    execFileSync("git", `-c user.name=b -c user.email=b@example.invalid -c gc.auto=0 ${command}`.split(" "), { cwd });
}

export const EMPTY_NODE: Process = { argv: [process.execPath, "-e", "0"], cwd: scratch, prints: /^$/ };

export function engsysProcess(args: readonly string[], cwd: string, prints: Process["prints"]): Process {
  return { argv: [process.execPath, join(DIST, "node", "engsys.cjs"), ...args], cwd, prints };
}

/** A task's bundle, byte for byte as it is in the VSIX, started as the agent starts it. */
export function taskProcess(
  name: string,
  inputs: Record<string, string>,
  cwd: string,
  prints: Process["prints"],
): Process {
  const folder = join(STAGING, "tasks", name);
  const declared = (readJson(folder, "task.json") as { inputs: { name: string; defaultValue: string }[] }).inputs;
  const env = Object.fromEntries(
    declared.map((input) => [`INPUT_${input.name.toUpperCase()}`, inputs[input.name] ?? input.defaultValue]),
  );
  return {
    argv: [process.execPath, join(folder, "main.js")],
    cwd,
    env: { ...env, AGENT_TEMPDIRECTORY: scratch },
    prints,
  };
}

/** Runs it with a bare environment, since NODE_EXTRA_CA_CERTS alone can triple Node's start. Gives milliseconds. */
export function timeOnce({ argv, cwd, env, prints }: Process): number {
  const start = performance.now();
  const run = spawnSync(argv[0]!, argv.slice(1), { cwd, env: { PATH: process.env.PATH, ...env }, maxBuffer: 2 ** 30 });
  const elapsed = performance.now() - start;
  if (!prints.test(String(run.stdout)))
    throw new Error(
      `${argv.join(" ")} did not print what it should\n${String(run.stdout).slice(-500)}${String(run.stderr).slice(-500)}`,
    );
  return elapsed;
}

/** The median milliseconds of each. They run in turns after one warm-up, so that noise reaches them alike. */
export function timeInTurns<const P extends readonly Process[]>(
  rounds: number,
  processes: P,
): { [K in keyof P]: number } {
  processes.forEach(timeOnce);
  const samples = Array.from({ length: rounds }, () => processes.map(timeOnce));
  return processes.map((_, i) => median(samples.map((round) => round[i]!))) as {
    [K in keyof P]: number;
  };
}

/** The peak resident memory of a Node process, in MB. */
export function peakMemory(target: Process): number {
  const report = join(scratch, "peak");
  const probe = join(scratch, "probe.cjs");
  // On Linux, maxRSS starts from the size of the parent that forked, so ask the kernel for this program's own peak.
  writeFileSync(
    probe,
    `const fs = require("fs");
     process.on("exit", () => fs.writeFileSync(${JSON.stringify(report)}, process.platform === "linux"
       ? /VmHWM:\\s*(\\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"))[1] : String(process.resourceUsage().maxRSS)));`,
  );
  timeOnce({ ...target, argv: [target.argv[0]!, "--require", probe, ...target.argv.slice(1)] });
  return (Number(readFileSync(report, "utf8")) * 1024) / 1e6;
}

let emptyNode: number | undefined;

/** A time as a multiple of an empty Node's, which holds from one machine to the next as seconds do not. */
export function inEmptyNodes(name: string, milliseconds: number, most?: number): Figure {
  emptyNode ??= timeInTurns(31, [EMPTY_NODE])[0];
  return ratio(`${name} / empty Node`, milliseconds, emptyNode, most);
}

export function ratio(name: string, ours: number, theirs: number, most?: number): Figure {
  return { name, value: ours / theirs, unit: "x", most, detail: `${ours.toFixed(0)} ms / ${theirs.toFixed(0)} ms` };
}
