import { copyFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { unescape } from "node:querystring";
import { childOf, nameOf, tidyRelativePath } from "../../../base/files/index.ts";
import { OUT_FILES } from "../../report/index.ts";
import type { Context } from "../run/step-context.ts";
import { factsOf } from "../packages/for-each-package.ts";
import { downloadBase } from "../scripts/script-inputs.ts";
import type { PackageState } from "../run/run-state.ts";

/**
 * A generate script is not told where its artifacts will be staged, and each builds its links in its own way. So an
 * artifact is also put wherever the package's instructions look for it. `staged` are paths from out/.
 */
export function serveLinks(context: Context, item: PackageState, staged: readonly string[]): void {
  const { config, host, work, recorder } = context;
  const { full = "", lite = "" } = factsOf(item).instructions ?? {};
  if (config.installInstruction) return;
  const tails = `${full}\n${lite}`.split(host.secrets.redact(downloadBase(context))).slice(1);
  for (const tail of new Set(
    tails.map((text) => unescape(/^\/*([^\s"'`<>)\]?#]*)/.exec(text)![1]!).replace(/[.,;]$/, "")),
  )) {
    const place = childOf(OUT_FILES.staged, tidyRelativePath(tail) ?? "..");
    const source = staged.find((path) => nameOf(path) === nameOf(place));
    const target = join(work.out, place);
    if (source && !existsSync(target)) {
      mkdirSync(dirname(target), { recursive: true });
      copyFileSync(join(work.out, source), target);
    } else if (source ? !readFileSync(target).equals(readFileSync(join(work.out, source))) : !existsSync(target)) {
      recorder.caution({
        message: `The install instructions link to ${tail}, which is ${source ? "another package's file" : "not among the artifacts"}.`,
      });
    }
  }
}
