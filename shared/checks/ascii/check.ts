import { basename, dirname, join } from "node:path";
import workerSource from "#workers/screen";
import { EngsysError, InputError, reasonOf } from "../../base/diagnostics/index.ts";
import { childOf, displayPath, isFile, isFolder, resolveUserPath } from "../../base/files/index.ts";
import { createReport, type Finding, toFinding, type Report } from "../findings/index.ts";
import { type Environment, type Host, libraryHost, type Log } from "../../base/command/index.ts";
import { listFolder, walk } from "../../repository/packages/index.ts";
import { SharedWork } from "../../base/threads/index.ts";
import { count } from "../../base/text/index.ts";
import { AddedLines } from "./added-lines.ts";
import { parseAllowed } from "./allowed.ts";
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
  /** Each is `glob=characters`: what is allowed only there. `bom` and `any` are characters too. */
  readonly allowIn?: readonly string[];
  /** Only the lines added since this count. */
  readonly base?: string;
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
export function checkAscii(options: AsciiOptions = {}): Promise<Report> {
  return checkOnHost(options);
}

export async function checkOnHost(options: AsciiOptions, host?: Host): Promise<Report> {
  const { root, onlyFile } = rootOf(options);
  const { cwd = process.cwd(), env = process.env, base } = options;
  const allowedIn = parseAllowed(options.allow ?? [], options.allowIn ?? [], root);
  const skipped = (options.skipFiles ?? []).map((path) => resolveUserPath(cwd, path));
  const selection = new Selection(root, options.exclude ?? [], skipped, env);
  const added = base === undefined ? undefined : await AddedLines.since(base, root, host ?? libraryHost({ cwd, env }));
  const named = (
    added?.files.filter((path) => path === (onlyFile ?? path)) ?? (onlyFile ? [onlyFile] : undefined)
  )?.filter((path) => selection.includes(path));
  const screened = named
    ? { files: named.length, suspects: screen(root, named), findings: [] }
    : await screenTree(root, selection, options.log);
  const marked = await selection.binariesAmong(screened.suspects);
  const suspects = screened.suspects.filter((path) => !marked.has(path));
  const linesOf = (await added?.testsFor(suspects)) ?? (() => () => true);

  let [binaries, fixed] = [marked.size, 0];
  const findings = suspects.flatMap((path) => {
    const [file, isAllowed] = [join(root, path), allowedIn(path)];
    try {
      const counts = linesOf(path);
      const { kind, findings: found } = inspect(file, path, isAllowed, counts);
      if (kind === "binary") binaries++;
      if (!options.fix || kind !== "text" || found.length === 0 || !fixFile(file, isAllowed, counts)) return found;
      fixed++;
      return inspect(file, path, isAllowed, counts).findings;
    } catch (error) {
      return unreadable(path, error);
    }
  });

  const checked = screened.files - binaries;
  const nothing =
    checked === 0 && !added
      ? [
          toFinding("nothing-checked", "warning", {
            message: "Nothing was checked: there is no text file here that is neither excluded nor ignored.",
          }),
        ]
      : [];
  return createReport({
    title: "ASCII check",
    root,
    scope: `Checked ${added ? "the lines added to " : ""}${count(checked, "file")}${options.fix ? ` and fixed ${fixed}` : ""}.`,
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
      if (path === "" ? selection.isInsideCheckout : folders.includes(".git") || files.includes(".git"))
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
