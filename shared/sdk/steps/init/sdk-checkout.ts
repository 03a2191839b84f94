import { existsSync, mkdirSync, readdirSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../../../base/diagnostics/index.ts";
import {
  childOf,
  displayPath,
  parseDocument,
  readText,
  relativeInside,
  renameWhenFree,
  resolveUserPath,
  tidyRelativePath,
  writeAtomically,
} from "../../../base/files/index.ts";
import type { Hosting } from "../../../forge/servers/index.ts";
import { readSdkConfig } from "../../config/index.ts";
import type { Mapping } from "../../plan/index.ts";
import { quote } from "../../../base/text/index.ts";
import { clone, copyOfSpec, OUR_MARK, refresh, setAside } from "./sdk-clone.ts";
import type { Run } from "../run/step-context.ts";
import type { StepOptions } from "../run/options.ts";
import type { SdkCheckout, State } from "../run/run-state.ts";
import { Worktree } from "../run/checkout-snapshots.ts";

/** Gets the SDK repository ready: a checkout that the user has, or else a partial clone of our own. */
export async function checkOutSdk(
  run: Run,
  options: StepOptions,
  mapping: Mapping & { readonly localStart?: string },
  hosting: Hosting,
  previous?: State,
): Promise<SdkCheckout> {
  const { work, state, host } = run;
  const tempFolder = join(work.path, state.tempName);
  const configPath = tidyRelativePath(options.sdkConfigPath ?? mapping.configFilePath);
  if (!configPath)
    throw new InputError(
      `The SDK config ${quote(options.sdkConfigPath ?? mapping.configFilePath)} must be a path inside the SDK repository.`,
    );
  const { definition } = mapping;
  const readConfig = (root: string): string =>
    definition ? "" : readText(join(root, configPath), { shownAs: configPath });

  const placeFile = join(tempFolder, "clone-path");
  const home = join(work.path, existsSync(placeFile) ? readText(placeFile) : mapping.secondary.name);
  const isEarlierClone = existsSync(join(home, OUR_MARK));
  const theirs = options.sdkFolder
    ? resolveUserPath(host.cwd, options.sdkFolder)
    : !isEarlierClone && existsSync(home) && readdirSync(home).length > 0
      ? home
      : undefined;

  let root: string;
  if (theirs) {
    root = await adopt(run, theirs, tempFolder, previous);
  } else if (mapping.localStart) {
    if (isEarlierClone) await setAside(run, realpathSync(home), tempFolder, previous);
    root = await copyOfSpec(run, home, mapping.localStart);
  } else if (isEarlierClone) {
    root = realpathSync(home);
    await refresh(run, root, tempFolder, mapping, hosting, previous);
  } else {
    // Only the clone's own config says where it belongs, and a kill must not leave half a clone there.
    const staging = join(tempFolder, "clone");
    await clone(run, staging, mapping, hosting);
    const place = childOf(
      mapping.secondary.name,
      definition ? "" : readSdkConfig(parseDocument(readConfig(staging), configPath)).cloneDir,
    ).replace(/\/$/, "");
    writeAtomically(join(staging, OUR_MARK), "");
    writeAtomically(placeFile, place);
    mkdirSync(dirname(join(work.path, place)), { recursive: true });
    renameWhenFree(staging, join(work.path, place));
    root = realpathSync(join(work.path, place));
  }
  const baseCommit = await new Worktree(root, tempFolder, host).git.text(["rev-parse", "HEAD"]);
  return {
    root,
    isOurClone: !theirs,
    baseCommit,
    branchPrefix: mapping.branchPrefix,
    configPath,
    configText: readConfig(root),
    definition,
  };
}

/** Takes a checkout as it is. The only uncommitted changes that it may have are those of our own last run. */
async function adopt({ host, work }: Run, folder: string, tempFolder: string, previous?: State): Promise<string> {
  const location = { path: displayPath(host.cwd, folder) };
  if (!existsSync(join(folder, ".git")))
    throw new InputError("This is not the root of a git checkout of the SDK repository.", location);
  const root = realpathSync(folder);
  if (relativeInside(root, realpathSync(work.path)) !== undefined)
    throw new InputError(
      "The work folder is inside this SDK checkout. Choose one outside it with workFolder (--work).",
      location,
    );

  const worktree = new Worktree(root, tempFolder, host);
  const changed = await worktree.git.list(["status", "--porcelain", "-z", "--untracked-files=normal", "--no-renames"]);
  if (changed.length === 0) return root;
  const isUnstaged = changed.every((line) => /^[ ?]/.test(line));
  const isSameCheckout =
    previous?.sdk?.root === root && previous.sdk.baseCommit === (await worktree.git.resolve("HEAD"));
  // After a kill, what was there is not known, and is set aside rather than thrown away.
  if (
    isUnstaged &&
    isSameCheckout &&
    (previous.worktree === undefined || previous.worktree === (await worktree.snapshot()))
  ) {
    await worktree.restore("HEAD", [previous.worktree]);
    return root;
  }
  throw new InputError(
    `The SDK checkout has uncommitted changes, such as ${changed[0]!.slice(3)}, which generation could overwrite. Commit or stash them.`,
    location,
  );
}
