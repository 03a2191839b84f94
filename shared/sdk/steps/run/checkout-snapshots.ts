import { existsSync, readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { isFile, readText, writeAtomically } from "../../../base/files/index.ts";
import { type Change, Git, withChanges } from "../../../repository/git/index.ts";
import type { Host } from "../../../base/command/index.ts";

const SECRET_NAME = /TOKEN|SECRET|PASSWORD/i;
const IDENTITY = ["-c", "user.name=SDK Automation", "-c", "user.email=sdk-automation@noreply.invalid"];

/** The index that snapshots are made with. Delete it when the checkout is replaced. */
export function snapshotIndexPath(tempFolder: string): string {
  return join(tempFolder, "snapshot.index");
}

/**
 * Saves and restores the files of the SDK checkout as git trees, so that passes which each start from the same files can
 * be built in later steps. It uses an index of its own, and leaves HEAD, the real index and ignored files alone.
 */
export class CheckoutSnapshots {
  /** Scripts can write to this repository's config, so the git that reads it gets no token. */
  readonly git: Git;
  readonly #index: string;
  /** The tree that the index holds, when that is known. */
  #tree: string | undefined;
  /** When the real index last changed, as of the last `unstage`. */
  #realIndexTime: number | undefined;

  constructor(
    root: string,
    private readonly tempFolder: string,
    private readonly host: Host,
  ) {
    const env = Object.fromEntries(Object.entries(host.env).filter(([name]) => !SECRET_NAME.test(name)));
    this.git = new Git(root, env, host.cancellation());
    this.#index = snapshotIndexPath(tempFolder);
    // A git that was killed with its step leaves this lock behind.
    rmSync(`${this.#index}.lock`, { force: true });
  }

  /** Saves the checkout's files, and returns the id of their tree. */
  async snapshot(): Promise<string> {
    if (!existsSync(this.#index)) await this.#startIndex();
    const hasCaseRenames = this.#ignoresCase() && (await this.#stageCaseRenames());
    const changes = await this.#run(["add", "--all", "--verbose"]);
    if (changes !== "" || hasCaseRenames || !this.#tree) this.#tree = await this.#run(["write-tree", "--missing-ok"]);
    return this.#tree;
  }

  /** Makes the files those of `tree`. Call it straight after `snapshot` or `switchTo`: files that the index has not seen would be left behind. */
  async switchTo(tree: string): Promise<void> {
    this.#tree = undefined;
    await this.#run(["read-tree", "--reset", "-u", tree]);
  }

  /** Undoes what a script staged, which the next script would take for its own. With `head`, it also undoes commits. */
  async unstage(head: string | undefined): Promise<void> {
    const isUntouched = this.#realIndexTime !== undefined && this.#realIndexTime === this.#readRealIndexTime();
    if (!isUntouched) await this.git.text(["reset", "--quiet", ...(head ? [head] : []), "--"]);
    this.#realIndexTime = this.#readRealIndexTime();
  }

  /** Lists the files under these paths, as of the last `snapshot` or `switchTo`. */
  filesIn(...paths: readonly string[]): Promise<string[]> {
    return this.#list(["ls-files", "-z", "--", ...paths]);
  }

  /** Writes these files as they were at the last `snapshot` or `switchTo`. */
  async putBack(paths: readonly string[]): Promise<void> {
    await this.#run(["checkout-index", "--force", "-z", "--stdin"], nulTerminated(paths));
  }

  /** Lists the paths that git ignores. An ignored folder is one item, which ends in a slash. */
  listIgnored(): Promise<string[]> {
    return this.#list(["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"]);
  }

  /** Makes the files those of `tree`. What was there is first set aside, unless it is the `disposable` tree. */
  async restore(tree: string, disposable: string | undefined): Promise<void> {
    const current = await this.snapshot();
    if (current === tree) return;
    if (current !== disposable) await this.setAside(current);
    await this.switchTo(tree);
  }

  /** Keeps a tree under a ref, so that files which are about to be overwritten can be recovered. */
  async setAside(tree: string): Promise<void> {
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

  /** Returns the tree that results from making `changes` to `tree`. It touches no file of the checkout. */
  applyChanges(tree: string, changes: readonly Change[]): Promise<string> {
    return withChanges(this.git, join(this.tempFolder, "combined.index"), tree, changes);
  }

  #readRealIndexTime(): number | undefined {
    return statSync(join(this.git.folder, ".git", "index"), { throwIfNoEntry: false })?.ctimeMs;
  }

  /** Reads core.ignorecase from the file, because running `git config` would cost every step a process. */
  #ignoresCase(): boolean {
    const config = join(this.git.folder, ".git", "config");
    return isFile(config) ? /ignorecase\s*=\s*true/i.test(readText(config)) : process.platform !== "linux";
  }

  /**
   * Stages the files whose names changed only in letter case, and tells whether there were any. Where the disk ignores
   * letter case, `git add` would keep their old names.
   */
  async #stageCaseRenames(): Promise<boolean> {
    const exact = ["-c", "core.ignorecase=false"];
    const list = (...args: string[]): Promise<string[]> => this.#list([...exact, "ls-files", "-z", ...args]);
    const untracked = await list("--others", "--exclude-standard");
    if (untracked.length === 0) return false;
    const tracked = new Map((await list()).map((path) => [path.toLowerCase(), path]));
    const newNames = untracked.filter((path) => tracked.has(path.toLowerCase()));
    if (newNames.length === 0) return false;
    const oldNames = newNames.flatMap((path) => tracked.get(path.toLowerCase()) ?? []);
    const update = (flag: string, paths: readonly string[]): Promise<string> =>
      this.#run([...exact, "update-index", flag, "-z", "--stdin"], nulTerminated(paths));
    await update("--force-remove", oldNames);
    await update("--add", newNames);
    return true;
  }

  /**
   * Starts our index as a copy of the real one. An empty index would miss tracked files that match an ignore rule, and
   * would make git read every file.
   */
  async #startIndex(): Promise<void> {
    const real = join(this.git.folder, ".git", "index");
    if (!isFile(real)) {
      await this.#run(["read-tree", "HEAD"]);
      return;
    }
    writeAtomically(this.#index, readFileSync(real));
    // git reads again any file that is as new as the index. A later time on the copy would hide edits to such files.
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

function nulTerminated(paths: readonly string[]): string {
  return paths.map((path) => `${path}\0`).join("");
}
