import { RunError } from "../../base/diagnostics/index.ts";
import type { Environment } from "../../base/command/index.ts";
import { findProgram } from "../../base/process/index.ts";
import loadChildProcess from "./load-child-process.cts";

// Set inside git hooks, where they would point every call at the hook's repository.
const LOCATING = /^GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|COMMON_DIR|PREFIX)$/i;

const SETTINGS = ["core.longpaths=true", "core.hooksPath=/dev/null", "maintenance.auto=false", "gc.auto=0"].flatMap(
  (setting) => ["-c", setting],
);

export class GitError extends RunError {
  constructor(
    command: string,
    readonly stderr: string,
  ) {
    super(`git ${command} failed: ${stderr.trim() || "it gave no reason"}`);
  }
}

export interface GitCall {
  readonly env?: Environment;
  readonly input?: string | Uint8Array;
}

/** The first word that is neither `-c` nor a setting. */
function findSubcommand(args: readonly string[]): string {
  return args.find((word) => /^[a-z-]+$/.test(word) && word !== "-c") ?? "";
}

/** Runs git in one folder, with no shell, prompts or hooks. */
export class Git {
  readonly #program: string | undefined;
  readonly #env: Environment;

  constructor(
    readonly folder: string,
    env: Environment,
    private readonly signal?: AbortSignal,
  ) {
    this.#program = findProgram("git", env);
    const inherited = Object.fromEntries(Object.entries(env).filter(([name]) => !LOCATING.test(name)));
    this.#env = { ...inherited, GIT_TERMINAL_PROMPT: "0", GIT_LITERAL_PATHSPECS: "1", LC_ALL: "C" };
  }

  /** Standard output as bytes. Throws a GitError unless git succeeds. */
  bytes(args: readonly string[], { env, input }: GitCall = {}): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      if (!this.#program) throw new RunError("git is not on PATH. Install it.");
      const child = loadChildProcess().spawn(this.#program, ["-C", this.folder, ...SETTINGS, ...args], {
        env: { ...this.#env, ...env },
        signal: this.signal,
        stdio: [input === undefined ? "ignore" : "pipe", "pipe", "pipe"],
        windowsHide: true,
      });
      const stdout: Buffer[] = [];
      const stderr: Buffer[] = [];
      child.stdout?.on("data", (chunk: Buffer) => stdout.push(chunk));
      child.stderr?.on("data", (chunk: Buffer) => stderr.push(chunk));
      // If git leaves without reading its input, its exit code says why.
      child.stdin?.on("error", () => undefined).end(input);
      child.on("error", (error) => reject(this.signal?.aborted ? (this.signal.reason as Error) : error));
      child.on("close", (code) => {
        if (code === 0) resolve(Buffer.concat(stdout));
        else reject(new GitError(findSubcommand(args), Buffer.concat(stderr).toString()));
      });
    });
  }

  /** As `list`, for callers that cannot wait. An exit code of 1 with no complaint is git's way to say "none". */
  listNow(args: readonly string[], { env, input }: GitCall = {}): string[] {
    if (!this.#program) throw new RunError("git is not on PATH. Install it.");
    const options = {
      env: { ...this.#env, ...env },
      input,
      maxBuffer: Infinity,
      windowsHide: true,
      encoding: "utf8" as const,
    };
    const { status, stdout, stderr } = loadChildProcess().spawnSync(
      this.#program,
      ["-C", this.folder, ...SETTINGS, ...args],
      options,
    );
    if (status !== 0 && (status !== 1 || stderr)) throw new GitError(findSubcommand(args), stderr || "");
    return stdout.split("\0").filter(Boolean);
  }

  async text(args: readonly string[], call?: GitCall): Promise<string> {
    return (await this.bytes(args, call)).toString().trimEnd();
  }

  /** As `text`, but undefined when git fails. */
  async textIfAny(args: readonly string[], call?: GitCall): Promise<string | undefined> {
    try {
      return await this.text(args, call);
    } catch (error) {
      if (error instanceof GitError) return undefined;
      throw error;
    }
  }

  /** The id of the commit that a name stands for, if this repository has it. */
  resolve(revision: string): Promise<string | undefined> {
    return this.textIfAny(["rev-parse", "--quiet", "--verify", "--end-of-options", `${revision}^{commit}`]);
  }

  async isShallow(): Promise<boolean> {
    return (await this.text(["rev-parse", "--is-shallow-repository"])) === "true";
  }

  /** False also when a shallow clone cannot tell. */
  async isAncestor(ancestor: string, commit: string): Promise<boolean> {
    return (await this.textIfAny(["merge-base", "--is-ancestor", ancestor, commit])) !== undefined;
  }

  /** The files that a sparse checkout has left off the disk. */
  async filesNotCheckedOut(): Promise<string[]> {
    if ((await this.textIfAny(["config", "--type=bool", "core.sparseCheckout"])) !== "true") return [];
    return (await this.list(["ls-files", "-t", "-z"]))
      .filter((line) => line.startsWith("S "))
      .map((line) => line.slice(2));
  }

  /** Reads objects by name, such as `<commit>:<path>`, in one call. One that does not exist is undefined. */
  async readObjects(
    names: readonly string[],
    flags: readonly string[] = [],
  ): Promise<({ id: string; type: string; content: Buffer } | undefined)[]> {
    const reply = await this.bytes(["cat-file", "--batch", ...flags], {
      input: names.map((name) => `${name.replaceAll("\n", "?")}\n`).join(""),
    });
    let offset = 0;
    return names.map(() => {
      const start = reply.indexOf("\n", offset) + 1;
      const [, id, type, size] = /^(\w+) (\w+) (\d+)\n$/.exec(reply.toString("latin1", offset, start)) ?? [];
      if (!id || !type) {
        offset = start;
        return undefined;
      }
      offset = start + Number(size) + 1;
      return { id, type, content: reply.subarray(start, offset - 1) };
    });
  }

  /** A file as a commit has it. */
  async readFile(commit: string, path: string, { followLinks = false } = {}): Promise<Buffer | undefined> {
    const [object] = await this.readObjects([`${commit}:${path}`], followLinks ? ["--follow-symlinks"] : []);
    return object?.type === "blob" ? object.content : undefined;
  }

  /** The items that a command given `-z` prints. */
  async list(args: readonly string[], call?: GitCall): Promise<string[]> {
    return (await this.bytes(args, call)).toString().split("\0").filter(Boolean);
  }
}
