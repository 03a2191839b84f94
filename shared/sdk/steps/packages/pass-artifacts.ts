// Artifacts are usually ignored by git, so a pass's tree lacks them, and the next pass may overwrite or delete them.
import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { isFile, staysInside } from "../../../base/files/index.ts";
import type { Context } from "../run/step-context.ts";

const storeOf = ({ tempFolder }: Context, pass: number): string => join(tempFolder, "pass-artifacts", String(pass));

function copyListed({ state, sdk }: Context, pass: number, from: string, to: string): void {
  for (const item of state.packages.filter((candidate) => candidate.pass === pass)) {
    for (const path of [item.listedArtifacts, item.listedApiView ?? []].flat()) {
      if (!isFile(join(from, path)) || !staysInside(sdk.root, join(sdk.root, path))) continue;
      mkdirSync(dirname(join(to, path)), { recursive: true });
      rmSync(join(to, path), { force: true });
      copyFileSync(join(from, path), join(to, path));
    }
  }
}

export function keepArtifacts(context: Context, pass: number): void {
  rmSync(storeOf(context, pass), { recursive: true, force: true });
  copyListed(context, pass, context.sdk.root, storeOf(context, pass));
}

export function restoreArtifacts(context: Context, pass: number): void {
  copyListed(context, pass, storeOf(context, pass), context.sdk.root);
}
