import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Host } from "../../base/command/index.ts";
import { chooseBase, type Git, gitOfBuild, openCheckout } from "../../repository/git/index.ts";
import { UTF8_MARK } from "./high-bytes.ts";

/** Tells whether a line is checked. Lines count from 1. */
export type LineTest = (line: number) => boolean;

export const EVERY_LINE: LineTest = () => true;
/** The line number that stands for the byte-order mark, which can be added without changing line 1. */
export const MARK_LINE = 0;

const LARGEST_COMPARED_BYTES = 64 * 2 ** 20;
/** The object id that git gives to the missing side of an added file. */
const NO_BLOB = "0".repeat(40);

/** What a change has added below a folder, committed or not. */
export class AddedLines {
  private constructor(
    private readonly root: string,
    /** Each added or changed file, with the id of its content at the base. */
    private readonly baseBlobs: ReadonlyMap<string, string>,
    private readonly git: Git,
  ) {}

  static async since(base: string, root: string, host: Host): Promise<AddedLines> {
    const [commit] = await chooseBase(openCheckout(root, host), host, { base });
    const git = gitOfBuild(root, host);
    const [diff, untracked] = await Promise.all([
      git.list(["diff", "--raw", "-z", "--find-renames", "--no-abbrev", "--relative", "--diff-filter=d", commit, "--"]),
      git.list(["ls-files", "-z", "--others", "--exclude-standard"]),
    ]);
    // git lists a nested clone as a folder, with a slash at its end.
    const newFiles = untracked.filter((path) => !path.endsWith("/")).map((path) => [path, NO_BLOB] as const);
    return new AddedLines(root, new Map([...newFiles, ...parseChangedFiles(diff)]), git);
  }

  get files(): string[] {
    return [...this.baseBlobs.keys()];
  }

  /** Reads these files as they were at the base. Returns a function that gives a file's test for added lines. */
  async loadLineTests(paths: readonly string[]): Promise<(path: string) => LineTest> {
    const blobs = await this.git.readObjects(paths.map((path) => this.baseBlobs.get(path) ?? NO_BLOB));
    const contentAtBase = new Map(paths.map((path, i) => [path, blobs[i]?.content]));
    return (path) => {
      const before = contentAtBase.get(path);
      const file = join(this.root, path);
      if (!before || Math.max(before.length, statSync(file).size) > LARGEST_COMPARED_BYTES) return EVERY_LINE;
      const isAdded = markAddedLines(before.toString("latin1"), readFileSync(file, "latin1"));
      return (line) => isAdded[line] ?? true;
    };
  }
}

/** Each record of `git diff --raw -z` is a header and a path. A rename has two paths, the new one last. */
function* parseChangedFiles(fields: readonly string[]): Generator<[path: string, baseBlob: string]> {
  for (let i = 0; i < fields.length; i++) {
    const [, mode = "", baseBlob = "", , status = ""] = fields[i]!.split(" ");
    i += status.startsWith("R") ? 2 : 1;
    // Links and submodules are not read.
    const isRegularFile = mode.startsWith("100");
    if (isRegularFile) yield [fields[i]!, baseBlob];
  }
}

/** By line number, whether `before` lacks that line of `after`. A line that only moved is not added. */
function markAddedLines(before: string, after: string): boolean[] {
  const copiesLeft = new Map<string, number>();
  for (const line of splitLines(before)) copiesLeft.set(line, (copiesLeft.get(line) ?? 0) + 1);
  return splitLines(after).map((line) => {
    const copies = copiesLeft.get(line) ?? 0;
    copiesLeft.set(line, copies - 1);
    return copies <= 0;
  });
}

/** The item at MARK_LINE tells whether there is a mark. It holds a line break, so that it equals no real line. */
function splitLines(text: string): string[] {
  const hasMark = text.startsWith(UTF8_MARK);
  const unmarked = hasMark ? text.slice(UTF8_MARK.length) : text;
  return [hasMark ? "\nmark" : "\n", ...unmarked.split(/\r\n?|\n/)];
}
