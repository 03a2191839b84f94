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
const NETWORK_TRIES = 3;
const LFS_POINTER = { start: "version https://git-lfs.github.com/spec/v1\n", leastBytes: 120, mostBytes: 200 };

export interface Branch {
  readonly commit: string;
  readonly stamp?: Stamp;
  /** Its last commit's committer and subject, when that was not made by publishing. */
  readonly handMade?: string;
}

/** A bare repository of publishing's own, with no working files, between the out/ folder and the SDK's servers. */
export class SdkRepository {
  readonly git: Git;
  readonly indexFile: string;
  /** The files that the out/ folder brought. */
  readonly blobs = new Set<string>();
  /** Those of them that only point to a file in Git LFS. */
  readonly lfsPointers = new Set<string>();
  mainBranch = "";
  mainTip = "";
  /** The branch that generation starts from. */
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

  async open(packs: readonly string[]): Promise<void> {
    const { main, mainBranch, secondary, secondaryBranch } = this.mapping;
    await this.git.text(["init", "--quiet", "--bare", "--template="]);
    for (const pack of packs) await this.git.text(["index-pack", "--strict", "--stdin"], { input: readFileSync(pack) });
    const small: string[] = [];
    for (const [, id, size] of (
      await this.git.text(["cat-file", "--batch-all-objects", "--unordered", "--batch-check"])
    ).matchAll(/^(\w+) blob (\d+)/gm)) {
      this.blobs.add(id!);
      if (Number(size) >= LFS_POINTER.leastBytes && Number(size) <= LFS_POINTER.mostBytes) small.push(id!);
    }
    for (const object of small.length > 0 ? await this.git.readObjects(small) : [])
      if (object!.content.toString().startsWith(LFS_POINTER.start)) this.lfsPointers.add(object!.id);

    this.mainBranch = mainBranch ?? (await this.#defaultBranch(main));
    this.mainTip = await this.#fetchBranch(main, this.mainBranch);
    const isSame = sameRepo(main, secondary) && (secondaryBranch ?? this.mainBranch) === this.mainBranch;
    this.sourceTip = isSame
      ? this.mainTip
      : await this.#fetchBranch(secondary, secondaryBranch ?? (await this.#defaultBranch(secondary)));
  }

  /** From the server, since it decides what is published and how. */
  async readConfig(path: string): Promise<SdkConfig> {
    const bytes = await this.git.readFile(this.sourceTip, tidyRelativePath(path) ?? "");
    if (!bytes) throw new InputError(`${formatRepo(this.mapping.secondary)} has no such SDK config.`, { path });
    return readSdkConfig(parseDocument(decodeText(bytes), path));
  }

  /** The integration repository's branches that `isWanted` picks, as they are now. */
  async readBranches(isWanted: (name: string) => boolean): Promise<Map<string, Branch>> {
    const { integration } = this.mapping;
    const remote = await this.#remote(integration);
    const names = Array.from(
      (await this.#network(integration, ["ls-remote", "--heads", remote])).matchAll(/\trefs\/heads\/(.*)/g),
      (match) => match[1]!,
    ).filter(isWanted);
    const branches = new Map<string, Branch>();
    if (names.length === 0) return branches;
    const refs = names.map((_, i) => `refs/read/${i}`);
    await this.#fetch(
      integration,
      names.map((name, i) => `+refs/heads/${name}:${refs[i]!}`),
    );
    for (const [i, object] of (await this.git.readObjects(refs)).entries()) {
      const [headers = "", message = ""] = object!.content.toString().split("\n\n");
      // An amended commit keeps the stamp, but has a new committer.
      const committer = /^committer (.*>)/m.exec(headers)?.[1] ?? "";
      branches.set(names[i]!, {
        commit: object!.id,
        stamp: headers.split("\n").map(parseStamp).find(Boolean),
        handMade:
          committer === AUTHOR ? undefined : `${quote(message.split("\n")[0]!)} by ${committer.replace(/ <.*/, "")}`,
      });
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
    const name = /^ref: refs\/heads\/(.*)\tHEAD$/m.exec(
      await this.#network(repo, ["ls-remote", "--symref", await this.#remote(repo), "HEAD"]),
    )?.[1];
    if (!name) throw new RunError(`${formatRepo(repo)} has no default branch. Set mainBranch.`);
    return name;
  }

  async #fetchBranch(repo: Repo, branch: string): Promise<string> {
    const ref = `refs/remotes/${await this.#remote(repo)}/${branch}`;
    await this.#fetch(repo, [`+refs/heads/${branch}:${ref}`]);
    return (await this.git.resolve(ref))!;
  }

  async #fetch(repo: Repo, refspecs: readonly string[]): Promise<void> {
    await this.#network(
      repo,
      ["fetch", "--quiet", "--no-tags", "--filter=blob:none", "--stdin", await this.#remote(repo)],
      { input: `${refspecs.join("\n")}\n` },
    );
  }

  async #remote(repo: Repo): Promise<string> {
    if (!this.#remotes.some((known) => sameRepo(known, repo)))
      await this.git.text(["config", `remote.r${this.#remotes.push(repo) - 1}.url`, this.hosting.cloneUrl(repo)]);
    return `r${this.#remotes.findIndex((known) => sameRepo(known, repo))}`;
  }

  /** Reads are safe to repeat, and so are pushes, which hold a lease. */
  async #network(repo: Repo, args: readonly string[], call?: GitCall): Promise<string> {
    for (let tries = 1; ; tries++) {
      try {
        return await this.git.text(args, call);
      } catch (error) {
        if (!(error instanceof GitError)) throw error;
        const refusal = asRefusal(error, repo, this.hosting.forge, args[0] === "push" ? "push" : "read");
        if (refusal) throw refusal;
        if (tries === NETWORK_TRIES || !TRANSIENT.test(error.stderr)) throw error;
        await sleep(this.retryDelayMs * tries);
      }
    }
  }
}
