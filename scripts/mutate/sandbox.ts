// A scratch copy of the project, in which tests run with one planted bug switched on.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { ROOT } from "../project.ts";

export interface Test {
  readonly title: string;
  readonly file: string;
  readonly milliseconds: number;
  /** The mutants in the code that the test, its set-up or the loading of its modules runs. */
  readonly reaches: (id: string) => boolean;
}

type TestEvent =
  | { type: "loaded"; reached: string[] }
  | { type: "started" | "passed" | "failed"; title: string; file: string; reached: string[] };

interface Job {
  files: readonly string[];
  titles?: readonly string[];
  withSlow?: boolean;
}

/** A test that takes this much longer than it did without the bug is taken to hang. */
const allowedTime = (usual: number): number => 5 * usual + 30_000;

export class Sandbox {
  private readonly control = mkdtempSync(join(tmpdir(), "engsys-mutate-"));
  readonly root = join(this.control, "project");
  readonly files: readonly string[];
  private running: number | undefined;

  constructor() {
    process.on("exit", () => {
      killGroup(this.running);
      rmSync(this.control, { recursive: true, force: true });
    });
    // The tests run in a process group of their own, which a signal to this process does not reach.
    for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));
    const listing = execFileSync("git", ["ls-files", "-zco", "--exclude-standard"], { cwd: ROOT, encoding: "utf8" });
    this.files = listing.split("\0").filter((file) => file && existsSync(join(ROOT, file)));
    for (const file of this.files) cpSync(join(ROOT, file), join(this.root, file));
    symlinkSync(join(ROOT, "node_modules"), join(this.root, "node_modules"), "junction");
    mkdirSync(join(this.control, "temp"));
    for (const name of ["active", "reached"]) writeFileSync(join(this.control, name), "");
    const probe = join(this.root, "scripts/mutate/runtime/probe.js");
    writeFileSync(probe, readFileSync(probe, "utf8").replace('"CONTROL_FOLDER"', JSON.stringify(this.control)));
  }

  package(): void {
    // The build's status is not checked: instrumented code fails the type check, but is bundled all the same.
    spawnSync(process.execPath, ["--import=tsx", "scripts/build.ts"], { cwd: this.root });
    execFileSync(process.execPath, ["--import=tsx", "scripts/package.ts"], { cwd: this.root });
    writeFileSync(join(this.control, "reached"), "");
  }

  /** Runs the files' tests with no bug switched on, and returns those that pass. */
  async survey(files: readonly string[], withSlow: boolean): Promise<Test[]> {
    const tests: Test[] = [];
    const onLoad = new Set<string>();
    const inSetUp = new Map(files.map((file) => [file, new Set<string>()]));
    let last = Date.now();
    await this.run("", { files, withSlow }, (event) => {
      if (event.type === "loaded") {
        for (const id of event.reached) onLoad.add(id);
        last = Date.now();
        return;
      }
      const { file } = event;
      const setUp = inSetUp.get(file) ?? new Set();
      if (event.type === "started") {
        for (const id of event.reached) setUp.add(id);
        return;
      }
      const own = new Set(event.reached);
      const reaches = (id: string): boolean => own.has(id) || setUp.has(id) || onLoad.has(id);
      if (event.type === "passed") tests.push({ title: event.title, file, milliseconds: Date.now() - last, reaches });
      else console.error(`Left out, because it fails without a bug: ${event.title}`);
      last = Date.now();
    });
    return tests;
  }

  /** Whether any of the tests fails or hangs with the mutant switched on. */
  async notices(id: string, tests: readonly Test[]): Promise<boolean> {
    if (tests.length === 0) return false;
    const files = [...new Set(tests.map((test) => test.file))];
    const longest = Math.max(...tests.map((test) => test.milliseconds));
    const status = await this.run(
      id,
      { files, titles: tests.map((test) => test.title) },
      undefined,
      allowedTime(longest),
    );
    return status !== 0;
  }

  private async run(
    id: string,
    job: Job,
    onEvent?: (event: TestEvent) => void,
    silence?: number,
  ): Promise<number | null> {
    writeFileSync(join(this.control, "active"), id);
    writeFileSync(join(this.control, "job.json"), JSON.stringify(job));
    const child = spawn(process.execPath, ["--import=tsx", "scripts/mutate/runtime/run-mocha.js", this.control], {
      cwd: this.root,
      env: { ...process.env, TMPDIR: join(this.control, "temp") },
      stdio: ["ignore", "ignore", id ? "ignore" : "inherit", "pipe"],
      detached: true,
    });
    this.running = child.pid;
    const watchdog = silence === undefined ? undefined : setTimeout(() => child.kill("SIGKILL"), silence);
    createInterface(child.stdio[3] as Readable).on("line", (line) => {
      watchdog?.refresh();
      onEvent?.(JSON.parse(line) as TestEvent);
    });
    await once(child, "close");
    clearTimeout(watchdog);
    killGroup(child.pid);
    this.running = undefined;
    return child.exitCode;
  }
}

/** A planted bug can leave the product running after its test has ended. */
function killGroup(pid: number | undefined): void {
  try {
    if (pid) process.kill(-pid, "SIGKILL");
  } catch {
    // No process was left.
  }
}
