// Artifacts are usually ignored by git, so a pass's tree lacks them, and the next pass may overwrite or delete them.
import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { isFile, staysInside } from "../../../base/files/index.ts";
import type { Context } from "../run/step-context.ts";

/** Copies the artifacts that a pass's packages list out of the checkout. */
export function saveArtifacts(context: Context, pass: number): void {
  const store = storeFolder(context, pass);
  rmSync(store, { recursive: true, force: true });
  copyListedArtifacts(context, pass, context.sdk.root, store);
}

export function restoreArtifacts(context: Context, pass: number): void {
  copyListedArtifacts(context, pass, storeFolder(context, pass), context.sdk.root);
}

function storeFolder({ tempFolder }: Context, pass: number): string {
  return join(tempFolder, "pass-artifacts", String(pass));
}

function copyListedArtifacts({ state, sdk }: Context, pass: number, from: string, to: string): void {
  const paths = state.packages
    .filter((item) => item.pass === pass)
    .flatMap(({ listedArtifacts, listedApiView }) => listedArtifacts.concat(listedApiView ?? []));
  for (const path of paths) {
    // An artifact may not be built yet, and a script may have made a link that leads out of the checkout.
    if (!isFile(join(from, path)) || !staysInside(sdk.root, join(sdk.root, path))) continue;
    const target = join(to, path);
    mkdirSync(dirname(target), { recursive: true });
    rmSync(target, { force: true });
    copyFileSync(join(from, path), target);
  }
}
