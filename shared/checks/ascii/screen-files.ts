import workerSource from "#workers/screen";
import type { Log } from "../../base/command/index.ts";
import { EngsysError, reasonOf } from "../../base/diagnostics/index.ts";
import { childOf } from "../../base/files/index.ts";
import { count } from "../../base/text/index.ts";
import { SharedWork } from "../../base/threads/index.ts";
import { listFolder, walk } from "../../repository/packages/index.ts";
import type { Finding } from "../findings/index.ts";
import { screen } from "./screen.ts";
import type { Selection } from "./selection.ts";

const SCREENING = {
  work: screen,
  workerSource,
  filesBeforeThreads: 1024,
  mostWorkers: 3,
  batchFiles: 256,
  backlogBatches: 6,
};
const FOLDERS_BETWEEN_PROGRESS = 256;

interface Screened {
  /** How many files were read. */
  readonly files: number;
  /** The files that are not plain ASCII, or could not be read. */
  readonly suspects: readonly string[];
  /** An error for each folder that could not be listed. */
  readonly findings: readonly Finding[];
}

/** Screens the selected files among `paths`. */
export function screenFiles(root: string, paths: readonly string[], selection: Selection): Screened {
  const selected = paths.filter((path) => selection.includes(path));
  return { files: selected.length, suspects: screen(root, selected), findings: [] };
}

/** Screens the selected files below `root`, on several threads once there are many. */
export async function screenTree(root: string, selection: Selection, log?: Pick<Log, "progress">): Promise<Screened> {
  const screener = new SharedWork(root, SCREENING);
  const findings: Finding[] = [];
  const listings = walk(
    "",
    (folder) => listFolder(root, folder),
    (folder) => selection.mayEnter(folder),
  );
  let foldersSeen = 0;
  try {
    for (const { path, files, folders, error } of listings) {
      foldersSeen++;
      if (foldersSeen % FOLDERS_BETWEEN_PROGRESS === 0)
        log?.progress?.(`Reading files: ${count(screener.files, "file")} so far`);
      if (error) findings.push(unreadableFinding(path || ".", error));
      // A submodule or a nested clone has ignore rules of its own.
      const hasIgnoreRules =
        path === "" ? selection.isInsideCheckout : folders.includes(".git") || files.includes(".git");
      if (hasIgnoreRules) await selection.loadIgnored(path);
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

export function unreadableFinding(path: string, error: unknown): Finding {
  const message =
    error instanceof EngsysError
      ? error.diagnostic.message
      : `This cannot be read, so it cannot pass: ${reasonOf(error)}.`;
  return { rule: "file-unreadable", severity: "error", path, message };
}
