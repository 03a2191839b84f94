import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Host } from "../../base/command/index.ts";
import { chooseBase, gitOfBuild, openCheckout } from "../../repository/git/index.ts";
import { UTF8_MARK } from "./high-bytes.ts";

/** Whether a line counts. Line 0 stands for the byte-order mark. */
export type LineTest = (line: number) => boolean;

const LARGEST_COMPARED_BYTES = 64 * 2 ** 20;

/** What a change has added below a folder, committed or not. */
export class AddedLines {
  private constructor(
    private readonly root: string,
    /** Each added or changed file, with its content at the base. */
    private readonly formerBlobs: ReadonlyMap<string, string | undefined>,
    private readonly read: (ids: readonly string[]) => Promise<({ content: Buffer } | undefined)[]>,
  ) {}

  static async since(base: string, root: string, host: Host): Promise<AddedLines> {
    const [commit] = await chooseBase(openCheckout(root, host), host, { base });
    const git = gitOfBuild(root, host);
    const [fields, untracked] = await Promise.all([
      git.list(["diff", "--raw", "-z", "--find-renames", "--no-abbrev", "--relative", "--diff-filter=d", commit, "--"]),
      git.list(["ls-files", "-z", "--others", "--exclude-standard"]),
    ]);
    const files = new Map<string, string | undefined>(
      untracked.filter((path) => !path.endsWith("/")).map((path) => [path, undefined]),
    );
    for (let i = 0; i < fields.length; i++) {
      const [, mode, formerBlob, , status] = fields[i]!.split(" ");
      i += status!.startsWith("R") ? 2 : 1;
      // Links and submodules are not read.
      if (mode!.startsWith("100")) files.set(fields[i]!, formerBlob);
    }
    return new AddedLines(root, files, (ids) => git.readObjects(ids));
  }

  get files(): string[] {
    return [...this.formerBlobs.keys()];
  }

  /** For each file, the lines that its earlier version does not have. So a line that only moved does not count. */
  async testsFor(paths: readonly string[]): Promise<(path: string) => LineTest> {
    const objects = await this.read(paths.map((path) => this.formerBlobs.get(path) ?? "0".repeat(40)));
    const earlier = new Map(paths.map((path, i) => [path, objects[i]?.content]));
    const linesOf = (text: string): string[] => [
      text.startsWith(UTF8_MARK) ? "\nmark" : "\n",
      ...text.replace(/^\xef\xbb\xbf/, "").split(/\r\n?|\n/),
    ];
    return (path) => {
      const [before, file] = [earlier.get(path), join(this.root, path)];
      if (!before || Math.max(before.length, statSync(file).size) > LARGEST_COMPARED_BYTES) return () => true;
      const left = new Map<string, number>();
      for (const line of linesOf(before.toString("latin1"))) left.set(line, (left.get(line) ?? 0) + 1);
      const isAdded = linesOf(readFileSync(file, "latin1")).map(
        (line) => left.set(line, (left.get(line) ?? 0) - 1).get(line)! < 0,
      );
      return (line) => isAdded[line] ?? true;
    };
  }
}
