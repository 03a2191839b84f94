// Generating in a checkout of the SDK repository that belongs to the user.
import { existsSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../../base/diagnostics/index.ts";
import { displayPath, relativeInside } from "../../../base/files/index.ts";
import { CheckoutSnapshots } from "../run/checkout-snapshots.ts";
import type { State } from "../run/run-state.ts";
import type { CheckoutRequest } from "./sdk-clone.ts";

/** Takes a checkout as it is, and returns its root. Its only uncommitted changes may be those of our own last run. */
export async function adoptCheckout({ run, tempFolder, previous }: CheckoutRequest, folder: string): Promise<string> {
  const { host, work } = run;
  const location = { path: displayPath(host.cwd, folder) };
  if (!existsSync(join(folder, ".git")))
    throw new InputError("This is not the root of a git checkout of the SDK repository.", location);
  const root = realpathSync(folder);
  if (relativeInside(root, realpathSync(work.path)) !== undefined) {
    throw new InputError(
      "The work folder is inside this SDK checkout. Choose one outside it with workFolder (--work).",
      location,
    );
  }

  const snapshots = new CheckoutSnapshots(root, tempFolder, host);
  // Each line is two letters, of which the first is for what is staged, then a space and the path.
  const status = await snapshots.git.list(["status", "--porcelain", "-z", "--untracked-files=normal", "--no-renames"]);
  if (status.length === 0) return root;
  const isNothingStaged = status.every((line) => /^[ ?]/.test(line));
  if (previous && isNothingStaged && (await isAsRunLeftIt(snapshots, root, previous))) {
    await snapshots.restore("HEAD", previous.worktree);
    return root;
  }
  throw new InputError(
    `The SDK checkout has uncommitted changes, such as ${status[0]!.slice(3)}, which generation could overwrite. Commit or stash them.`,
    location,
  );
}

async function isAsRunLeftIt(snapshots: CheckoutSnapshots, root: string, { sdk, worktree }: State): Promise<boolean> {
  if (sdk?.root !== root || sdk.baseCommit !== (await snapshots.git.resolve("HEAD"))) return false;
  // A run that was killed did not record what it left. Those files are accepted, and `restore` sets them aside.
  return worktree === undefined || worktree === (await snapshots.snapshot());
}
