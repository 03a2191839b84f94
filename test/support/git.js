import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { folderWith, read, writeFiles } from "./folders.js";
import { BARE_ENV } from "./processes.js";

// A real file, because git for Windows cannot read the null device.
const NO_CONFIG = join(folderWith({ empty: "" }), "empty");
export const GIT_ENV = { ...BARE_ENV, GIT_CONFIG_GLOBAL: NO_CONFIG, GIT_CONFIG_NOSYSTEM: "1" };
const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "maintenance.auto=false"];

export const git = (cwd, ...args) =>
  execFileSync("git", [...identity, ...args], { cwd, env: GIT_ENV, encoding: "utf8", stdio: "pipe" }).trim();

/** Writes the files, commits everything, and gives the commit's id. */
export function commit(repository, files, message = "Change") {
  git(writeFiles(repository, files), "add", "--all");
  git(repository, "commit", "--allow-empty", "-qm", message);
  return git(repository, "rev-parse", "HEAD");
}

let emptyRepository;
const built = new Map();

function buildRepository(files) {
  if (!emptyRepository) {
    emptyRepository = folderWith();
    git(emptyRepository, "init", "--template=", "-qb", "main");
  }
  const repository = folderWith();
  cpSync(emptyRepository, repository, { recursive: true });
  commit(repository, files, "Start");
  return repository;
}

/** Starting git is what tests spend most time on, so each distinct repository is built once and then copied. */
export function repositoryWith(files, folder = folderWith()) {
  const key = JSON.stringify(files);
  if (!built.has(key)) built.set(key, buildRepository(files));
  cpSync(built.get(key), folder, { recursive: true });
  return folder;
}

/** As `git clone --bare` would leave it, for a repository that has only the branch main. */
export function copyAsBare(repository, target) {
  cpSync(join(repository, ".git"), target, { recursive: true, filter: (path) => !/[\\/](index|logs)$/.test(path) });
  writeFiles(target, { config: read(target, "config").replace("bare = false", "bare = true") });
}

/** Takes all other folders off the disk. Git would leave the files of a copied repository, whose times have changed. */
export function checkOutOnly(repository, folder) {
  git(repository, "update-index", "-q", "--refresh");
  git(repository, "sparse-checkout", "set", folder);
}
