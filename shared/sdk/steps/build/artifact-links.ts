import { copyFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { unescape } from "node:querystring";
import { nameOf, tidyRelativePath } from "../../../base/files/index.ts";
import { OUT_FILES } from "../../report/index.ts";
import { collectFacts } from "../packages/package-state.ts";
import type { PackageState } from "../run/run-state.ts";
import type { Context } from "../run/step-context.ts";
import { downloadBase } from "../scripts/script-inputs.ts";

/** What ends the path of a URL in Markdown, HTML or a command line. */
const END_OF_PATH = /[\s"'`<>)\]?#]/;

/**
 * A generate script is not told where its artifacts will be staged, and each builds its links in its own way. So an
 * artifact is also copied to wherever the package's instructions link to it. `staged` are paths from out/.
 */
export function copyToLinkedPaths(context: Context, item: PackageState, staged: readonly string[]): void {
  const { config, host } = context;
  // That script will replace these instructions, and it is told the right URL.
  if (config.installInstruction) return;
  const { full = "", lite = "" } = collectFacts(item).instructions ?? {};
  // The instructions have had their secrets masked, so the URL is looked for in that form.
  const baseUrl = host.secrets.redact(downloadBase(context));
  for (const link of findLinkedPaths(`${full}\n${lite}`, baseUrl)) copyToLinkedPath(context, link, staged);
}

/** The path that follows each `baseUrl` in the text, decoded and without a sentence's punctuation. */
function findLinkedPaths(text: string, baseUrl: string): Set<string> {
  const paths = new Set<string>();
  for (const rest of text.split(baseUrl).slice(1)) {
    const encoded = rest.replace(/^\/+/, "").split(END_OF_PATH, 1)[0]!;
    paths.add(unescape(encoded).replace(/[.,;]$/, ""));
  }
  return paths;
}

function copyToLinkedPath({ work, recorder }: Context, link: string, staged: readonly string[]): void {
  const path = tidyRelativePath(link);
  // A link that leads out of the staged artifacts is not one to an artifact.
  if (path === undefined) return;
  const warn = (problem: string): void =>
    recorder.warnAndNote({ message: `The install instructions link to ${link}, which is ${problem}.` });

  const target = join(work.out, OUT_FILES.staged, path);
  const artifact = staged.find((candidate) => nameOf(candidate) === nameOf(path));
  if (!artifact) {
    if (!existsSync(target)) warn("not among the artifacts");
    return;
  }
  const source = join(work.out, artifact);
  if (!existsSync(target)) {
    mkdirSync(dirname(target), { recursive: true });
    copyFileSync(source, target);
  } else if (!readFileSync(target).equals(readFileSync(source))) {
    warn("another package's file");
  }
}
