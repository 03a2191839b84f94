import { basename, dirname, join } from "node:path";
import workerSource from "#workers/screen";
import { EngsysError, InputError, reasonOf } from "../../base/diagnostics/index.ts";
import { childOf, displayPath, isFile, isFolder, resolveUserPath } from "../../base/files/index.ts";
import { createReport, type Finding, findingOf, type Report } from "../findings/index.ts";
import type { Environment, Log } from "../../base/command/index.ts";
import { listFolder, walk } from "../../repository/packages/index.ts";
import { SharedWork } from "../../base/threads/index.ts";
import { count } from "../../base/text/index.ts";
import { parseAllowed } from "./characters.ts";
import { fixFile } from "./fix.ts";
import { inspect } from "./inspect.ts";
import { screen } from "./screen.ts";
import { Selection } from "./selection.ts";

const SCREENING = {
  work: screen,
  workerSource,
  filesBeforeThreads: 1024,
  mostWorkers: 3,
  batchFiles: 256,
  backlogBatches: 6,
};

export interface AsciiOptions {
  /** A folder or one file. Default: `cwd`. The findings' paths start at the folder. */
  readonly directory?: string;
  /** Globs from `directory`; one without a slash matches at any depth. */
  readonly exclude?: readonly string[];
  /** Files to leave out, such as the check's own reports. From `cwd`. */
  readonly skipFiles?: readonly string[];
  /** Characters, or code points such as `U+00E9` and `U+2500-U+257F`. */
  readonly allow?: readonly string[];
  /** First replace curly quotes, dashes, odd spaces and the byte-order mark. */
  readonly fix?: boolean;
  readonly cwd?: string;
  readonly env?: Environment;
  readonly log?: Pick<Log, "progress">;
}

function rootOf({ directory = ".", cwd = process.cwd() }: AsciiOptions): { root: string; onlyFile?: string } {
  const path = resolveUserPath(cwd, directory);
  if (isFolder(path)) return { root: path };
  if (isFile(path)) return { root: dirname(path), onlyFile: basename(path) };
  throw new InputError("There is no such folder.", { path: displayPath(cwd, path) });
}

/** Finds non-ASCII bytes and byte-order marks in the text files below a folder. */
export async function checkAscii(options: AsciiOptions = {}): Promise<Report> {
  const { root, onlyFile } = rootOf(options);
  const isAllowed = parseAllowed(options.allow ?? []);
  const skipped = (options.skipFiles ?? []).map((path) => resolveUserPath(options.cwd ?? process.cwd(), path));
  const selection = new Selection(root, options.exclude ?? [], skipped, options.env ?? process.env);
  const named = onlyFile && selection.includes(onlyFile) ? [onlyFile] : [];
  const screened = onlyFile
    ? { files: named.length, suspects: named, findings: [] }
    : await screenTree(root, selection, options.log);

  let [binaries, fixed] = [0, 0];
  const findings = screened.suspects.flatMap((path) => {
    const file = join(root, path);
    try {
      const { kind, findings: found } = inspect(file, path, isAllowed);
      if (kind === "binary") binaries++;
      if (!options.fix || kind !== "text" || found.length === 0 || !fixFile(file, isAllowed)) return found;
      fixed++;
      return inspect(file, path, isAllowed).findings;
    } catch (error) {
      return unreadable(path, error);
    }
  });

  const checked = screened.files - binaries;
  const nothing =
    checked === 0
      ? [
          findingOf("nothing-checked", "warning", {
            message: "Nothing was checked: there is no text file here that is neither excluded nor ignored.",
          }),
        ]
      : [];
  return createReport({
    title: "ASCII check",
    root,
    scope: `Checked ${count(checked, "file")}${options.fix ? ` and fixed ${fixed}` : ""}.`,
    findings: [...findings, ...screened.findings, ...selection.warnings, ...nothing],
  });
}

async function screenTree(
  root: string,
  selection: Selection,
  log: AsciiOptions["log"],
): Promise<{ files: number; suspects: string[]; findings: Finding[] }> {
  const screener = new SharedWork(root, SCREENING);
  const findings: Finding[] = [];
  let foldersSeen = 0;
  try {
    for (const { path, files, folders, error } of walk(
      "",
      (folder) => listFolder(root, folder),
      (folder) => selection.mayEnter(folder),
    )) {
      if (++foldersSeen % 256 === 0) log?.progress?.(`Reading files: ${count(screener.files, "file")} so far`);
      if (error) findings.push(unreadable(path || ".", error));
      // A submodule or a nested clone has ignore rules of its own.
      if (path === "" ? selection.isInsideCheckout() : folders.includes(".git") || files.includes(".git"))
        await selection.learnIgnored(path);
      for (const name of files) {
        const file = childOf(path, name);
        if (name !== ".git" && selection.includes(file)) screener.add(file);
      }
    }
    return { suspects: await screener.finish(), files: screener.files, findings };
  } finally {
    screener.stop();
  }
}

function unreadable(path: string, error: unknown): Finding {
  const message =
    error instanceof EngsysError
      ? error.diagnostic.message
      : `This cannot be read, so it cannot pass: ${reasonOf(error)}.`;
  return { rule: "file-unreadable", severity: "error", path, message };
}
