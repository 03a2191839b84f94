// A spec repository with an engsys-sdk.yml and a server, in which changes are previewed and merged.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { runSdkAutomation } from "../../shared/index.ts";
import { folderWith, read } from "./folders.js";
import { commit, copyAsBare, git, repositoryWith } from "./git.js";
import { BARE_ENV } from "./processes.js";

/** Stands in for a generator: it copies the spec with the text of each file that it refers to, and notes its path. */
export const GENERATOR = String.raw`read_all() { while IFS= read -r line || [ -n "$line" ]; do case $line in
    '$ref: '*) (read_all "$(dirname "$1")/${"$"}{line#* }") ;; *) echo "$line" ;; esac; done < "$1"; }
  mkdir -p "$2" && read_all "$1" > "$2/api.txt" && echo "$1" > "$2/from.txt"
`;
export const SDK = { spec: "api.yaml", output: "client", generate: "sh gen.sh {spec} {output}" };

export const sdkFile = (sdks, more) => ({ "engsys-sdk.yml": { ...more, sdks } });

export function apiRepository(files = {}) {
  const cwd = repositoryWith({ "gen.sh": GENERATOR, "api.yaml": "list\n", ...sdkFile({ ts: SDK }), ...files });
  const remotes = folderWith();
  const server = (name = "api") => join(remotes, `acme/${name}.git`);
  copyAsBare(cwd, server());
  git(cwd, "remote", "add", "origin", server());
  const workFolder = folderWith();
  const run = (options) => runSdkAutomation({ cwd, env: BARE_ENV, workFolder, publish: "branches", ...options });
  /** A file whose content is null is deleted. */
  const change = (changed, subject) => {
    for (const path of Object.keys(changed)) rmSync(join(cwd, path), { force: true });
    return commit(cwd, Object.fromEntries(Object.entries(changed).filter(([, content]) => content !== null)), subject);
  };
  const land = (changed, subject) => {
    change(changed, subject);
    git(cwd, "push", "-q", "origin", "main");
  };
  return {
    cwd,
    server,
    run,
    land,
    addSdkRepository: (name, content) => copyAsBare(repositoryWith({ "gen.sh": GENERATOR, ...content }), server(name)),
    comment: () => read(workFolder, "out/logs/comment.md"),
    outcome: () => JSON.parse(read(workFolder, "out/outcome.json")),
    branches: (name) =>
      git(server(name), "for-each-ref", "--format=%(refname:short)", "refs/heads/sdkAutomation")
        .split("\n")
        .filter(Boolean),
    show: (file, name) => git(server(name), "show", `sdkAutomation/${file}`),
    /** Opens pull request 1, and stays on its branch. */
    preview(changed, options) {
      git(cwd, "checkout", "-qB", "topic", "main");
      change(changed);
      return run({ pr: 1, ...options });
    },
    merge(changed, subject = "Change", options = {}) {
      land(changed, subject);
      return run({ trigger: "continuousIntegration", ...options });
    },
    /** Merges a release branch by a squash. */
    release(branch) {
      git(cwd, "fetch", "-q", "origin", `sdkAutomation/${branch}`);
      git(cwd, "merge", "-q", "--squash", "FETCH_HEAD");
      land({}, "Release");
    },
  };
}

/** The files of `output` after running a command in a plain copy of the checkout. */
export function generateByHand(cwd, [program, ...args], output = "client") {
  const copy = folderWith();
  cpSync(cwd, copy, { recursive: true, filter: (path) => !path.endsWith(".git") });
  execFileSync(program, args, { cwd: copy });
  const folder = join(copy, output);
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true }) : [];
  return Object.fromEntries(
    names.filter((name) => statSync(join(folder, name)).isFile()).map((name) => [name, read(folder, name).trim()]),
  );
}

export function readFolderAt(repository, revision, folder = "client") {
  const names = git(repository, "ls-tree", "-r", "--name-only", `${revision}:${folder}`).split("\n");
  return Object.fromEntries(names.map((name) => [name, git(repository, "show", `${revision}:${folder}/${name}`)]));
}
