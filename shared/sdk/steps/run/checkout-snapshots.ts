import { existsSync, readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { isFile, readText, writeAtomically } from "../../../base/files/index.ts";
import { type Change, Git, withChanges } from "../../../repository/git/index.ts";
import type { Host } from "../../../base/command/index.ts";

const SECRET_NAME = /TOKEN|SECRET|PASSWORD/i;
const IDENTITY = ["-c", "user.name=SDK Automation", "-c", "user.email=sdk-automation@noreply.invalid"];

/**
 * Saves and restores the files of the SDK checkout as git trees, so that passes which each start from the same files can
 * be built in later steps. It uses an index of its own, and leaves HEAD, the real index and ignored files alone.
 */
export class Worktree {
  /** Scripts can write to this repository's config, so the git that reads it gets no token. */
  readonly git: Git;
  readonly #index: string;
  /** The tree that the index holds, when that is known. */
  #tree: string | undefined;
  #realIndexStamp: number | undefined;

  constructor(
    root: string,
    private readonly tempFolder: string,
    private readonly host: Host,
  ) {
    const env = Object.fromEntries(Object.entries(host.env).filter(([name]) => !SECRET_NAME.test(name)));
    this.git = new Git(root, env, host.cancellation());
    this.#index = join(tempFolder, "snapshot.index");
    // Left by a git that was killed with its step.
    rmSync(`${this.#index}.lock`, { force: true });
  }

  async snapshot(): Promise<string> {
    if (!existsSync(this.#index)) await this.#startIndex();
    const isRespelt = this.#ignoresCase() && (await this.#followLetterCase());
    const changes = await this.#run(["add", "--all", "--verbose"]);
    if (changes !== "" || isRespelt || !this.#tree) this.#tree = await this.#run(["write-tree", "--missing-ok"]);
    return this.#tree;
  }

  /** Call straight after `snapshot` or `switchTo`: files that the index has not seen would be left behind. */
  async switchTo(tree: string): Promise<void> {
    this.#tree = undefined;
    await this.#run(["read-tree", "--reset", "-u", tree]);
  }

  /** Undoes what a script staged or committed, which the next would take for its own. With `head`, HEAD goes back there too. */
  async unstage(head: string | undefined): Promise<void> {
    const stamp = (): number | undefined =>
      statSync(join(this.git.folder, ".git", "index"), { throwIfNoEntry: false })?.ctimeMs;
    if (this.#realIndexStamp === undefined || this.#realIndexStamp !== stamp())
      await this.git.text(["reset", "--quiet", ...(head ? [head] : []), "--"]);
    this.#realIndexStamp = stamp();
  }

  /** As of the last `snapshot` or `switchTo`, like the next two. */
  filesIn(...paths: readonly string[]): Promise<string[]> {
    return this.#list(["ls-files", "-z", "--", ...paths]);
  }

  async putBack(paths: readonly string[]): Promise<void> {
    await this.#run(["checkout-index", "--force", "-z", "--stdin"], paths.map((path) => `${path}\0`).join(""));
  }

  /** An ignored folder is one item, which ends in a slash. */
  ignored(): Promise<string[]> {
    return this.#list(["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"]);
  }

  /** Makes the files those of `tree`. What was there is first kept under a ref, unless it is one of the `known` trees. */
  async restore(tree: string, known: readonly (string | undefined)[]): Promise<void> {
    const current = await this.snapshot();
    if (current === tree) return;
    if (!known.includes(current)) await this.rescue(current);
    await this.switchTo(tree);
  }

  async rescue(tree: string): Promise<void> {
    const commit = await this.git.text([
      ...IDENTITY,
      "commit-tree",
      "--no-gpg-sign",
      "-p",
      "HEAD",
      "-m",
      "Files that SDK automation set aside",
      tree,
    ]);
    const ref = `refs/engsys/set-aside/${commit.slice(0, 12)}`;
    await this.git.text(["update-ref", ref, commit]);
    this.host.log.warn({
      message: `The SDK checkout held changes that no finished step made. They are kept as ${ref}.`,
    });
  }

  combine(tree: string, changes: readonly Change[]): Promise<string> {
    return withChanges(this.git, join(this.tempFolder, "combined.index"), tree, changes);
  }

  /** git notes this when it makes a repository. Asking it would cost every step a process. */
  #ignoresCase(): boolean {
    const config = join(this.git.folder, ".git", "config");
    return isFile(config) ? /ignorecase\s*=\s*true/i.test(readText(config)) : process.platform !== "linux";
  }

  /** Where the disk ignores letter case, so does `git add`: a file whose name changed only in that would keep the old one. */
  async #followLetterCase(): Promise<boolean> {
    const exact = ["-c", "core.ignorecase=false"];
    const list = (...args: string[]): Promise<string[]> => this.#list([...exact, "ls-files", "-z", ...args]);
    const untracked = await list("--others", "--exclude-standard");
    if (untracked.length === 0) return false;
    const tracked = new Map((await list()).map((path) => [path.toLowerCase(), path]));
    const renamed = untracked.filter((path) => tracked.has(path.toLowerCase()));
    if (renamed.length === 0) return false;
    const update = (flag: string, paths: readonly string[]): Promise<string> =>
      this.#run([...exact, "update-index", flag, "-z", "--stdin"], paths.map((path) => `${path}\0`).join(""));
    await update(
      "--force-remove",
      renamed.map((path) => tracked.get(path.toLowerCase())!),
    );
    await update("--add", renamed);
    return true;
  }

  /** An empty index would miss tracked files that match an ignore rule. A copy of the real one also spares reading every file. */
  async #startIndex(): Promise<void> {
    const real = join(this.git.folder, ".git", "index");
    if (!isFile(real)) {
      await this.#run(["read-tree", "HEAD"]);
      return;
    }
    writeAtomically(this.#index, readFileSync(real));
    // git distrusts the entries that are as new as the index itself.
    const { atime, mtime } = statSync(real);
    utimesSync(this.#index, atime, mtime);
  }

  async #list(args: readonly string[]): Promise<string[]> {
    return (await this.#run(args)).split("\0").filter(Boolean);
  }

  #run(args: readonly string[], input?: string): Promise<string> {
    return this.git.text(
      ["-c", "core.fsmonitor=false", "-c", "core.safecrlf=false", "-c", "core.splitIndex=false", ...args],
      { env: { GIT_INDEX_FILE: this.#index }, input },
    );
  }
}
