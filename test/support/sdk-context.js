// The context that a step of an SDK run gets, on real folders, without the cost of the steps before it.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { libraryHost } from "../../shared/base/command/index.ts";
import { formatDiagnostic } from "../../shared/base/diagnostics/index.ts";
import { parseDocument } from "../../shared/base/files/index.ts";
import { readSdkFile } from "../../shared/sdk/config/index.ts";
import { openWorkspace } from "../../shared/sdk/steps/init/init-step.ts";
import { emptyRecord, IssueRecorder } from "../../shared/sdk/steps/run/issue-recorder.ts";
import { WorkFolder } from "../../shared/sdk/steps/run/run-state.ts";
import { ScriptLog } from "../../shared/sdk/steps/run/script-log.ts";
import { folderWith, writeFiles } from "./folders.js";
import { git, GIT_ENV, repositoryWith } from "./git.js";
import { readCalls, readmeOf, SDK, sdkFiles } from "./sdk-world.js";

/** A value of GITHUB_TOKEN, which every host made here has and masks. */
export const TOKEN = "hidden-token";

export const readmeConfig = (service) => ({ kind: "readme", path: readmeOf(service), changedFiles: [] });

/** A host whose `logged` holds what it was given to log. */
export function loggingHost({ env, ...more } = {}) {
  const logged = [];
  const log = {
    info: (text) => logged.push(text),
    warn: (item) => logged.push(`warning: ${formatDiagnostic(item)}`),
    error: (item) => logged.push(`error: ${formatDiagnostic(item)}`),
  };
  return { ...libraryHost({ env: { ...GIT_ENV, GITHUB_TOKEN: TOKEN, ...env }, log, ...more }), logged };
}

/** A span that adds each of its descendants to `spans`, as `{ name, attributes, failure }`. */
export function recordingSpan(spans, recorded = {}) {
  return {
    traceparent: recorded.name,
    child(name, attributes, action) {
      const child = { name, attributes: { ...attributes } };
      spans.push(child);
      return action(recordingSpan(spans, child));
    },
    set: (attributes) => Object.assign(recorded.attributes, attributes),
    fail: (failure) => (recorded.failure = failure),
  };
}

export const runState = (more) => ({
  formatVersion: 1,
  sdkName: SDK,
  batch: { number: 1, of: 1 },
  settings: {},
  tempName: "tmp",
  configs: [readmeConfig("a")],
  envs: {},
  passes: [],
  packages: [],
  steps: {},
  ...more,
});

/** An SDK of engsys-sdk.yml, as it is read. `more` has keys of the file. */
export function definitionWith(more) {
  const sdks = { ts: { spec: "api.yaml", output: "client", generate: "make", ...more } };
  return readSdkFile(parseDocument(JSON.stringify({ sdks }), "engsys-sdk.yml")).get("ts");
}

export const packageState = (name = "a", more = {}) => ({
  name,
  folder: `sdk/${name}`,
  paths: [`sdk/${name}`],
  pass: 0,
  readmeMd: [readmeOf(name)],
  typespecProject: [],
  listedArtifacts: [],
  claimed: { isBreaking: false, items: [] },
  steps: { generate: emptyRecord() },
  ...more,
});

/**
 * `scripts` and `config` are as for `sdkWorld`, and `definition` replaces them. `files` are the SDK checkout's, which is
 * not a git repository. `state`, `spec` and `sdk` override those parts of the context.
 */
export function stepContext({ scripts, config, definition, files = {}, specFiles = {}, state, spec, sdk, host } = {}) {
  const root = folderWith();
  const work = new WorkFolder(root, "work");
  for (const folder of ["work/tmp", "work/sdk", "spec"]) mkdirSync(join(root, folder), { recursive: true });
  // The scripts lie beside the checkout, so that contexts with different scripts can share one repository's files.
  const { "swagger_to_sdk_config.json": content, ...scriptFiles } = sdkFiles(scripts, config);
  writeFiles(work.path, scriptFiles);
  const ownHost = loggingHost({ cwd: root, ...host });
  const spans = [];
  const run = {
    host: ownHost,
    work,
    state: runState(state),
    recorder: new IssueRecorder(emptyRecord(), ownHost),
    scriptLog: new ScriptLog(join(work.out, "logs/full.log"), ownHost),
    span: recordingSpan(spans),
  };
  const workspace = openWorkspace(
    run,
    { folder: writeFiles(join(root, "spec"), specFiles), isMerged: false, isPublic: true, ...spec },
    {
      root: writeFiles(join(work.path, "sdk"), files),
      isOurClone: true,
      branchPrefix: "auto",
      configPath: "config.json",
      configText: JSON.stringify(content).replaceAll("node eng/", "node ../eng/"),
      definition,
      ...sdk,
    },
  );
  return { ...run, ...workspace, spans, calls: (name) => readCalls(work.path, name) };
}

const commitsByFiles = new Map();

/** As `stepContext`, just after init: the SDK's files are committed, and git ignores dist/. */
export function checkoutContext({ files, ...settings } = {}) {
  const context = stepContext(settings);
  const committed = { ".gitignore": "dist/\n", "sdk/a/api.txt": "old\n", ...files };
  const root = repositoryWith(committed, context.sdk.root);
  const key = JSON.stringify(committed);
  if (!commitsByFiles.has(key)) commitsByFiles.set(key, git(root, "rev-parse", "HEAD", "HEAD^{tree}").split("\n"));
  const [baseCommit, baseline] = commitsByFiles.get(key);
  Object.assign(context.state, { baseline, worktree: baseline });
  return { ...context, baseline, sdk: { ...context.sdk, baseCommit } };
}

/** Writes files into the checkout, and returns its tree. */
export async function snapshotWith({ sdk, snapshots, state }, files) {
  writeFiles(sdk.root, files);
  state.worktree = await snapshots.snapshot();
  return state.worktree;
}

/** Does what a pass of generate does: writes the files, and adds the packages. */
export async function addPass(context, files, ...packages) {
  const { passes } = context.state;
  context.state.packages.push(...packages.map((item) => Object.assign(item, { pass: passes.length })));
  passes.push({ generate: await snapshotWith(context, files) });
}
