import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, RunError } from "../../base/diagnostics/index.ts";
import { decodeText, parseDocument, tidyRelativePath } from "../../base/files/index.ts";
import { quote } from "../../base/text/index.ts";
import { type Git, type GitCall, GitError } from "../../repository/git/index.ts";
import { asRefusal, formatRepo, type Hosting, type Repo, sameRepo } from "../../forge/servers/index.ts";
import { readSdkConfig, type SdkConfig } from "../config/index.ts";
import type { Mapping } from "../plan/index.ts";
import { AUTHOR, parseStamp, type Stamp } from "./stamp.ts";

const TRANSIENT =
  /returned error: (408|429|5\d\d)|HTTP (408|429|5\d\d)|hung up|Empty reply|early EOF|Connection (reset|timed out)|Failed to connect|Could not resolve|RPC failed; curl/i;
const NETWORK_ATTEMPTS = 3;
const LFS_POINTER = { start: "version https://git-lfs.github.com/spec/v1\n", leastBytes: 120, mostBytes: 200 };

export interface Branch {
  readonly commit: string;
  readonly stamp?: Stamp;
  /** The subject and committer of the last commit, if publishing did not make it. */
  readonly handMade?: string;
}

/** A bare repository of publishing's own, with no working files, between the out/ folder and the SDK's servers. */
export class SdkRepository {
  readonly git: Git;
  readonly indexFile: string;
  /** The ids of the files that the out/ folder brought. */
  readonly blobs = new Set<string>();
  /** Those of them that only point to a file in Git LFS. */
  readonly lfsPointers = new Set<string>();
  mainBranch = "";
  mainTip = "";
  /** The tip of the branch that generation starts from. */
  sourceTip = "";
  readonly #remotes: Repo[] = [];

  constructor(
    scratch: string,
    readonly mapping: Mapping,
    private readonly hosting: Hosting,
    private readonly retryDelayMs = 1000,
  ) {
    this.git = hosting.git(scratch);
    this.indexFile = join(scratch, "package.index");
  }

  /** Creates the repository, with the out/ folder's files and the SDK's branches in it. */
  async open(packs: readonly string[]): Promise<void> {
    await this.git.text(["init", "--quiet", "--bare", "--template="]);
    // The packs go first, so that every blob that is listed came from them.
    await this.#importPacks(packs);

    const { main, mainBranch, secondary, secondaryBranch } = this.mapping;
    this.mainBranch = mainBranch ?? (await this.#defaultBranch(main));
    this.mainTip = await this.#fetchBranch(main, this.mainBranch);
    const startsFromMain = sameRepo(main, secondary) && (secondaryBranch ?? this.mainBranch) === this.mainBranch;
    this.sourceTip = startsFromMain
      ? this.mainTip
      : await this.#fetchBranch(secondary, secondaryBranch ?? (await this.#defaultBranch(secondary)));
  }

  async #importPacks(packs: readonly string[]): Promise<void> {
    for (const pack of packs) await this.git.text(["index-pack", "--strict", "--stdin"], { input: readFileSync(pack) });
    const listing = await this.git.text(["cat-file", "--batch-all-objects", "--unordered", "--batch-check"]);
    const blobs = Array.from(listing.matchAll(/^(\w+) blob (\d+)/gm), (match) => ({
      id: match[1]!,
      size: Number(match[2]),
    }));
    for (const { id } of blobs) this.blobs.add(id);

    const pointerSized = blobs.filter(({ size }) => size >= LFS_POINTER.leastBytes && size <= LFS_POINTER.mostBytes);
    if (pointerSized.length === 0) return;
    for (const object of await this.git.readObjects(pointerSized.map(({ id }) => id)))
      if (object?.content.toString().startsWith(LFS_POINTER.start)) this.lfsPointers.add(object.id);
  }

  /** Reads the SDK config from the server's branch, never from the out/ folder, since it decides what is published and how. */
  async readConfig(path: string): Promise<SdkConfig> {
    const bytes = await this.git.readFile(this.sourceTip, tidyRelativePath(path) ?? "");
    if (!bytes) throw new InputError(`${formatRepo(this.mapping.secondary)} has no such SDK config.`, { path });
    return readSdkConfig(parseDocument(decodeText(bytes), path));
  }

  /** The integration repository's branches that `isWanted` picks, as they are now. */
  async readBranches(isWanted: (name: string) => boolean): Promise<Map<string, Branch>> {
    const { integration } = this.mapping;
    const remote = await this.#remote(integration);
    const listing = await this.#network(integration, ["ls-remote", "--heads", remote]);
    const names = Array.from(listing.matchAll(/\trefs\/heads\/(.*)/g), (match) => match[1]!).filter(isWanted);
    const branches = new Map<string, Branch>();
    if (names.length === 0) return branches;

    const refs = names.map((_, i) => `refs/read/${i}`);
    const refspecs = names.map((name, i) => `+refs/heads/${name}:${refs[i]!}`);
    await this.#fetch(integration, refspecs);
    const commits = await this.git.readObjects(refs);
    for (const [i, name] of names.entries()) {
      const { id, content } = commits[i]!;
      branches.set(name, parseBranchTip(id, content.toString()));
    }
    return branches;
  }

  /**
   * Moves a branch of the integration repository from `expected` (absent: it does not exist) to `commit` (absent: delete it).
   * Tells whether it was still at `expected`.
   */
  async moveBranch(name: string, expected: string | undefined, commit: string | undefined): Promise<boolean> {
    const { integration } = this.mapping;
    const args = [
      "push",
      "--quiet",
      `--force-with-lease=refs/heads/${name}:${expected ?? ""}`,
      await this.#remote(integration),
      `${commit ?? ""}:refs/heads/${name}`,
    ];
    try {
      await this.#network(integration, args);
      return true;
    } catch (error) {
      if (error instanceof GitError && /stale info|cannot lock ref.*(but expected|already exists)/.test(error.stderr))
        return false;
      throw error;
    }
  }

  async #defaultBranch(repo: Repo): Promise<string> {
    const listing = await this.#network(repo, ["ls-remote", "--symref", await this.#remote(repo), "HEAD"]);
    const name = /^ref: refs\/heads\/(.*)\tHEAD$/m.exec(listing)?.[1];
    if (!name) throw new RunError(`${formatRepo(repo)} has no default branch. Set mainBranch.`);
    return name;
  }

  async #fetchBranch(repo: Repo, branch: string): Promise<string> {
    const ref = `refs/remotes/${await this.#remote(repo)}/${branch}`;
    await this.#fetch(repo, [`+refs/heads/${branch}:${ref}`]);
    return this.git.text(["rev-parse", "--verify", ref]);
  }

  async #fetch(repo: Repo, refspecs: readonly string[]): Promise<void> {
    await this.#network(
      repo,
      ["fetch", "--quiet", "--no-tags", "--filter=blob:none", "--stdin", await this.#remote(repo)],
      { input: `${refspecs.join("\n")}\n` },
    );
  }

  /** Returns the name of the git remote for a repository, and adds the remote on first use. */
  async #remote(repo: Repo): Promise<string> {
    const known = this.#remotes.findIndex((other) => sameRepo(other, repo));
    if (known !== -1) return `r${known}`;
    const name = `r${this.#remotes.length}`;
    this.#remotes.push(repo);
    await this.git.text(["config", `remote.${name}.url`, this.hosting.cloneUrl(repo)]);
    return name;
  }

  /** Runs git against a server, and retries a transient failure. A push is safe to repeat because it holds a lease. */
  async #network(repo: Repo, args: readonly string[], call?: GitCall): Promise<string> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.git.text(args, call);
      } catch (error) {
        if (!(error instanceof GitError)) throw error;
        const refusal = asRefusal(error, repo, this.hosting.forge, args[0] === "push" ? "push" : "read");
        if (refusal) throw refusal;
        if (attempt === NETWORK_ATTEMPTS || !TRANSIENT.test(error.stderr)) throw error;
        await sleep(this.retryDelayMs * attempt);
      }
    }
  }
}

function parseBranchTip(commit: string, content: string): Branch {
  const [headers = "", message = ""] = content.split("\n\n");
  const stamp = headers.split("\n").map(parseStamp).find(Boolean);
  // An amended commit keeps the stamp, so only the committer shows that a person made it.
  const committer = /^committer (.*>)/m.exec(headers)?.[1] ?? "";
  if (committer === AUTHOR) return { commit, stamp };
  const [subject = ""] = message.split("\n");
  return { commit, stamp, handMade: `${quote(subject)} by ${committer.replace(/ <.*/, "")}` };
}
