import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import type { Environment } from "../../base/command/index.ts";
import { Git } from "./git.ts";

/** A temporary work tree that borrows a checkout's objects, so that its commits can be looked at without touching it. */
export class ScratchCheckout {
  private constructor(
    readonly git: Git,
    private readonly top: string,
  ) {}

  static async of(source: Git, env: Environment): Promise<ScratchCheckout> {
    const [objects = "", format = ""] = (
      await source.text(["rev-parse", "--git-path", "objects", "--show-object-format"])
    ).split("\n");
    const top = mkdtempSync(join(tmpdir(), "engsys-"));
    // Some build tools name a project after its folder.
    const folder = join(top, basename(source.folder) || "checkout");
    mkdirSync(folder);
    const git = new Git(folder, { ...env, GIT_LFS_SKIP_SMUDGE: "1" });
    await git.text(["init", "--quiet", "--template=", `--object-format=${format}`]);
    writeFileSync(join(folder, ".git/objects/info/alternates"), `${resolve(source.folder, objects)}\n`);
    return new ScratchCheckout(git, top);
  }

  async moveTo(commit: string): Promise<void> {
    const isComplete = (await this.git.textIfAny(["read-tree", "--reset", "-u", commit])) !== undefined;
    if (isComplete) return;
    // A partial clone lacks some files. Write the others: whoever needs a missing one says so.
    await this.git.text(["read-tree", commit]);
    await this.git.text(["clean", "-qfdx"]);
    await this.git.textIfAny(["checkout-index", "--all", "--force"]);
  }

  remove(): void {
    rmSync(this.top, { recursive: true, force: true, maxRetries: 3 });
  }
}
