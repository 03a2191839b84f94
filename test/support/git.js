import { execFileSync } from "node:child_process";
import { devNull } from "node:os";
import { folderWith, writeFiles } from "./folders.js";
import { BARE_ENV } from "./processes.js";

const env = { ...BARE_ENV, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: "1" };
const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"];

export const git = (cwd, ...args) =>
  execFileSync("git", [...identity, ...args], { cwd, env, encoding: "utf8", stdio: "pipe" }).trim();

/** Writes the files, commits everything, and gives the commit's id. */
export function commit(repository, files, message = "Change") {
  git(writeFiles(repository, files), "add", "--all");
  git(repository, "commit", "--allow-empty", "-qm", message);
  return git(repository, "rev-parse", "HEAD");
}

export function repositoryWith(files, folder = folderWith()) {
  git(folder, "init", "-qb", "main");
  commit(folder, files, "Start");
  return folder;
}
