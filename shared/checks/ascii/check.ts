import { basename, dirname, join } from "node:path";
import { type Environment, type Host, libraryHost, type Log } from "../../base/command/index.ts";
import { InputError } from "../../base/diagnostics/index.ts";
import { displayPath, isFile, isFolder, resolveUserPath } from "../../base/files/index.ts";
import { count } from "../../base/text/index.ts";
import { createReport, type Finding, type Report, toFinding } from "../findings/index.ts";
import { AddedLines, EVERY_LINE } from "./added-lines.ts";
import { parseAllowed } from "./allowed.ts";
import { fixFile } from "./fix.ts";
import { inspect, type Inspection } from "./inspect.ts";
import type { FileRules } from "./rules.ts";
import { screenFiles, screenTree, unreadableFinding } from "./screen-files.ts";
import { Selection } from "./selection.ts";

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
  /** A git revision. Only the lines added since then are checked. */
  readonly base?: string;
  /** First replace curly quotes, dashes, odd spaces and the byte-order mark. */
  readonly fix?: boolean;
  readonly cwd?: string;
  readonly env?: Environment;
  readonly log?: Pick<Log, "progress">;
}

/** Finds non-ASCII bytes and byte-order marks in the text files below a folder. */
export function checkAscii(options: AsciiOptions = {}): Promise<Report> {
  return checkOnHost(options);
}

/** Screens every file quickly, then inspects the few that are not plain ASCII. */
export async function checkOnHost(options: AsciiOptions, host?: Host): Promise<Report & { readonly root: string }> {
  const { cwd = process.cwd(), env = process.env, directory = ".", base, fix = false } = options;
  const { allow = [], allowIn = [], exclude = [], skipFiles = [] } = options;
  const { root, onlyFile } = resolveTarget(cwd, directory);
  const allowedIn = parseAllowed(allow, allowIn, root);
  const skipped = skipFiles.map((path) => resolveUserPath(cwd, path));
  const selection = new Selection(root, exclude, skipped, env);
  const added = base === undefined ? undefined : await AddedLines.since(base, root, host ?? libraryHost({ cwd, env }));

  const named = namedFiles(onlyFile, added);
  const screened = named ? screenFiles(root, named, selection) : await screenTree(root, selection, options.log);
  const markedBinary = await selection.binariesAmong(screened.suspects);
  const suspects = screened.suspects.filter((path) => !markedBinary.has(path));
  const checkedLinesIn = added ? await added.loadLineTests(suspects) : () => EVERY_LINE;
  const rulesFor = (path: string): FileRules => ({ isAllowed: allowedIn(path), isLineChecked: checkedLinesIn(path) });
  const inspected = inspectSuspects(root, suspects, rulesFor, fix);

  const textFiles = screened.files - markedBinary.size - inspected.binaries;
  const findings = [...inspected.findings, ...screened.findings, ...selection.warnings];
  if (textFiles === 0 && !added) {
    const message = "Nothing was checked: there is no text file here that is neither excluded nor ignored.";
    findings.push(toFinding("nothing-checked", "warning", { message }));
  }
  const checked = `${added ? "the lines added to " : ""}${count(textFiles, "file")}`;
  const fixed = fix ? ` and fixed ${inspected.fixed}` : "";
  return createReport({ title: "ASCII check", root, scope: `Checked ${checked}${fixed}.`, findings });
}

function resolveTarget(cwd: string, directory: string): { root: string; onlyFile?: string } {
  const path = resolveUserPath(cwd, directory);
  if (isFolder(path)) return { root: path };
  if (isFile(path)) return { root: dirname(path), onlyFile: basename(path) };
  throw new InputError("There is no such folder.", { path: displayPath(cwd, path) });
}

/** The files to check when the options name them; undefined when the whole tree must be walked. */
function namedFiles(onlyFile: string | undefined, added: AddedLines | undefined): string[] | undefined {
  if (onlyFile === undefined) return added?.files;
  return added ? added.files.filter((path) => path === onlyFile) : [onlyFile];
}

function inspectSuspects(
  root: string,
  suspects: readonly string[],
  rulesFor: (path: string) => FileRules,
  shouldFix: boolean,
): { findings: Finding[]; binaries: number; fixed: number } {
  let binaries = 0;
  let fixed = 0;
  const inspectAndFix = (path: string): Inspection["findings"] => {
    const file = join(root, path);
    const rules = rulesFor(path);
    const { kind, findings } = inspect(file, path, rules);
    if (kind === "binary") binaries++;
    if (!shouldFix || kind !== "text" || findings.length === 0) return findings;
    const hasChanged = fixFile(file, rules);
    if (!hasChanged) return findings;
    fixed++;
    return inspect(file, path, rules).findings;
  };
  const findings = suspects.flatMap((path) => {
    try {
      return inspectAndFix(path);
    } catch (error) {
      return unreadableFinding(path, error);
    }
  });
  return { findings, binaries, fixed };
}
