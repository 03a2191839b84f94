import { cpSync } from "node:fs";
import { join } from "node:path";
import { publishSdk } from "../../shared/index.ts";
import { folderWith } from "./folders.js";
import { forgeServer, TOKEN } from "./forge-server.js";
import { commit, copyAsBare, git } from "./git.js";
import { BARE_ENV } from "./processes.js";
import { sdkWorld } from "./sdk-world.js";

/**
 * An SDK world behind a forge, with a fork for the branches and with spec pull request 1 open.
 * With `isGitLocal`, only the REST calls go over HTTP, which is twice as quick.
 */
export async function publishingWorld(kind, { isGitLocal = false, ...settings } = {}) {
  const world = sdkWorld({ mapping: { integrationRepository: "fork/sdk" }, ...settings });
  copyAsBare(world.sdk, world.remote("fork/sdk"));
  git(world.root, "clone", "-q", "--bare", "--branch", "main", world.spec, world.remote("org/specs"));
  const server = await forgeServer(kind, join(world.root, "remotes"));
  const specPull = server.addPull({
    repo: "org/specs",
    title: "A better API",
    base: "main",
    head: "pr",
    headCommit: git(world.spec, "rev-parse", "HEAD"),
  });
  const apiUrl = kind === "github" ? `${server.url}/api/v3` : server.url;
  const env = { ...BARE_ENV, [kind === "github" ? "GITHUB_TOKEN" : "SYSTEM_ACCESSTOKEN"]: TOKEN };
  const trigger = () => (specPull.state === "merged" ? { trigger: "continuousIntegration" } : { pr: 1 });

  return Object.assign(world, {
    server,
    specPull,
    apiUrl,
    env,
    /** Gives a copy of out/, as a pipeline's artifact would be. */
    async generate(more) {
      await world.run({ ...trigger(), ...more });
      const out = folderWith();
      cpSync(join(world.work, "out"), out, { recursive: true });
      return out;
    },
    /** In a folder that has neither the spec checkout nor the run's state. */
    publish: (outFolder, more) =>
      publishSdk(
        world.options({
          cwd: folderWith(),
          specFolder: undefined,
          gitUrl: isGitLocal ? join(world.root, "remotes") : undefined,
          outFolder,
          apiUrl,
          env,
          publish: "pull-requests",
          http: { retryDelayMs: 1, writeIntervalMs: 0 },
          ...trigger(),
          ...more,
        }),
      ),
    generateAndPublish: async (more) => world.publish(await world.generate(), more),
    update: (files) => (specPull.headCommit = commit(world.spec, files, "Update the API")),
    merge() {
      git(world.spec, "checkout", "-q", "main");
      git(world.spec, "merge", "-q", "--no-ff", "-m", "Merge pull request #1 from pr", "pr");
      Object.assign(specPull, { state: "merged", mergeCommit: git(world.spec, "rev-parse", "HEAD") });
    },
    branches: (repo = "fork/sdk") =>
      git(world.remote(repo), "for-each-ref", "--format=%(refname:short)")
        .split("\n")
        .filter((name) => name !== "main"),
    sdkPulls: () => server.pulls.slice(1).map(({ repo, head, state, title }) => `${state} ${repo} ${head} ${title}`),
  });
}
