import { inGroup, input, unused } from "../../base/command/index.ts";
import { HOSTING_INPUTS } from "../../forge/servers/index.ts";

// The groups under which inputs are shown.
const CHANGE = "The spec change";
const CHECKOUT = "The SDK repository";
const SCRIPTS = "Running scripts";
const GENERATE = "Passed to the scripts";

const SDK_INPUTS = {
  sdkName: input.text({
    flag: "--sdk <name>",
    label: "SDK name",
    help: "The SDK, as the spec repository's config names it. The command needs none when engsys-sdk.yml has only one.",
  }),
  workFolder: input.text({
    flag: "--work <folder>",
    label: "Work folder",
    taskDefault: "$(Agent.TempDirectory)/sdk-work",
    help: "Holds the clone, the run's state and `out/`. It is all that the steps after init need. The command's default is `sdk-work`.",
  }),
  specFolder: input.text({
    flag: "--spec <folder>",
    label: "Spec folder",
    group: CHANGE,
    help: "The spec checkout, at the commit to generate from. Default: the working folder.",
  }),
  base: input.text({
    flag: "--base <ref>",
    label: "Base",
    group: CHANGE,
    help: "What to compare with. Default: the first parent of a merge commit, or else the pull request's target or the default branch.",
  }),
  specRepo: input.text({
    flag: "--spec-repo <owner/name>",
    label: "Spec repository",
    group: CHANGE,
    help: "Default: the build's repository, or the checkout's origin.",
  }),
  pr: input.number({
    flag: "--pr <number>",
    label: "Pull request",
    group: CHANGE,
    help: "The spec pull request's number. Default: the build's.",
    least: 1,
  }),
  trigger: input.optionalChoice({
    flag: "--trigger <trigger>",
    label: "Trigger",
    group: CHANGE,
    choices: ["pullRequest", "continuousIntegration", "pull_request", "manual"],
    help: "`continuousIntegration` means that the pull request is merged. `manual`, on the default branch, regenerates and releases each SDK of engsys-sdk.yml. Default: the build's.",
  }),
  skipOpenApi: input.boolean({
    flag: "--skip-openapi",
    label: "Skip OpenAPI",
    group: CHANGE,
    help: "Never fall back from a TypeSpec project to the readme that it is paired with.",
  }),
  compareWithBase: input.boolean({
    flag: "--compare-with-base",
    label: "Compare with the base",
    group: SCRIPTS,
    help: "Also generate from the base commit, to tell what this change does from drift and failures that were already there.",
  }),
  batchSize: input.number({
    flag: "--batch-size <configs>",
    label: "Batch size",
    help: "The most configs in one job. Default: no limit.",
    least: 1,
  }),
  batch: input.text({
    flag: "--batch <n/of>",
    label: "Batch",
    help: "The part of the configs to take, from the plan's `sdkBatch` variable.",
  }),
  sdkFolder: input.text({
    flag: "--sdk-folder <folder>",
    label: "SDK checkout",
    group: CHECKOUT,
    help: "A checkout of the SDK repository to use as it is, in place of a clone. It must have no uncommitted changes.",
  }),
  sdkConfigPath: input.text({
    flag: "--sdk-config <path>",
    label: "SDK config",
    group: CHECKOUT,
    help: "Overrides `configFilePath`.",
  }),
  skipBuild: input.boolean({
    flag: "--skip-build",
    label: "Skip the build script",
    group: SCRIPTS,
    help: "Do not run `buildScript`; artifacts are still staged.",
  }),
  parallel: input.number({
    flag: "--parallel <packages>",
    label: "Packages at once",
    group: SCRIPTS,
    help: "How many packages of a pass build and changelog work on at once. Default: 1.",
    least: 1,
    most: 64,
  }),
  scriptTimeout: input.number({
    flag: "--script-timeout <minutes>",
    label: "Script time limit",
    group: SCRIPTS,
    help: "The minutes that one script may take. Default: 60.",
    least: 0.001,
    most: 10_000,
    isFraction: true,
  }),
  runMode: input.optionalChoice({
    flag: "--run-mode <mode>",
    label: "Run mode",
    group: GENERATE,
    choices: ["spec-pull-request", "release", "batch", "local"],
    help: "The kind of run, for the generate script. By default it follows from the trigger.",
  }),
  apiVersion: input.text({
    flag: "--api-version <version>",
    label: "API version",
    group: GENERATE,
    help: "The API version to generate.",
  }),
  sdkReleaseType: input.optionalChoice({
    flag: "--sdk-release-type <type>",
    label: "Release type",
    group: GENERATE,
    choices: ["beta", "stable"],
    help: "The kind of release to generate.",
  }),
  autorestConfig: input.text({
    flag: "--autorest-config <text>",
    label: "AutoRest config",
    group: GENERATE,
    allowsMacros: true,
    help: "Settings for AutoRest, for the generate script.",
  }),
  downloadUrlPrefix: input.text({
    flag: "--download-url-prefix <url>",
    label: "Download URL",
    group: GENERATE,
    help: "Where `out/stagedArtifacts` will be served, for install instructions. Default: its file URL.",
  }),
  downloadCommandTemplate: input.text({
    flag: "--download-command <template>",
    label: "Download command",
    group: GENERATE,
    help: 'For install instructions. Default: `curl -L "{URL}" -o {FILENAME}`.',
  }),
  publish: input.optionalChoice({
    flag: "--publish <extent>",
    label: "Publish",
    choices: ["none", "branches", "pull-requests"],
    taskDefault: "pull-requests",
    help: "How far publishing goes; only `pull-requests` labels and comments. The command's default is `none`, or `pull-requests` for a dry run.",
  }),
  dryRun: input.boolean({
    flag: "--dry-run",
    label: "Dry run",
    when: { input: "publish", isNot: "none" },
    help: "Print every action and take none.",
  }),
  outFolder: input.text({
    flag: "--out <folder>",
    label: "Out folder",
    help: "A run's `out/` folder, or a folder that holds one for each batch. Default: `out/` in the work folder.",
  }),
  allowedPaths: input.list({
    flag: "--allowed-path <path>",
    label: "Allowed paths",
    when: { input: "publish", isNot: "none" },
    help: "The only files and folders of the SDK repository that a commit may touch. Default: whatever a package names as its own.",
  }),
  ...inGroup("Servers and tokens", HOSTING_INPUTS),
  format: input.optionalChoice({
    flag: "--format <format>",
    group: "Output",
    choices: ["text", "json"],
    help: "`json` prints the execution report. Default: `text`.",
  }),
};

type Name = keyof typeof SDK_INPUTS;

const SERVERS = Object.keys(HOSTING_INPUTS) as Name[];
const SPEC_IDENTITY: Name[] = ["specFolder", "specRepo", "pr", "trigger"];
const SPEC_CHANGE: Name[] = [...SPEC_IDENTITY, "base", "skipOpenApi"];
const FOR_GENERATE: Name[] = ["compareWithBase", "runMode", "apiVersion", "sdkReleaseType", "autorestConfig"];
const FOR_INSTALLING: Name[] = ["downloadUrlPrefix", "downloadCommandTemplate"];
const FOR_BUILD: Name[] = ["skipBuild", "parallel"];
const EVERY_STEP: Name[] = ["workFolder", "scriptTimeout"];
const INIT: Name[] = [
  ...EVERY_STEP,
  "sdkName",
  ...SPEC_CHANGE,
  "batch",
  "sdkFolder",
  "sdkConfigPath",
  ...FOR_GENERATE,
  ...FOR_BUILD,
  ...FOR_INSTALLING,
  ...SERVERS,
];
const PUBLISHING: Name[] = ["publish", "dryRun", "allowedPaths"];

/**
 * Every SDK command accepts all the inputs, but shows only those in `used`.
 * It checks those in `passedOn`, or keeps them for a later step, and ignores the rest.
 */
function showing(used: readonly Name[], passedOn: readonly Name[] = []): typeof SDK_INPUTS {
  const declare = (name: Name): unknown => {
    const declared = SDK_INPUTS[name];
    if (name === "format" || used.includes(name)) return declared;
    return passedOn.includes(name) ? { ...declared, hidden: "passed-on" } : unused<unknown>(declared);
  };
  const names = Object.keys(SDK_INPUTS) as Name[];
  return Object.fromEntries(names.map((name) => [name, declare(name)])) as typeof SDK_INPUTS;
}

export type SdkInputs = typeof SDK_INPUTS;

/** `publish` as the steps before publishing take it. */
const publishLater = {
  ...SDK_INPUTS.publish,
  taskDefault: undefined,
  help: "How a later step will publish. With `pull-requests`, a missing token fails this step, before anything is generated.",
};

export const COMMAND_INPUTS = {
  plan: {
    ...showing(["sdkName", "batchSize", ...SPEC_CHANGE, ...SERVERS]),
    publish: publishLater,
    format: { ...SDK_INPUTS.format, help: "`json` prints the matrix, and `text` a table. Default: `json`." },
  },
  init: { ...showing(INIT), publish: publishLater },
  generate: showing([...EVERY_STEP, ...FOR_GENERATE, ...FOR_INSTALLING], ["sdkName", ...FOR_BUILD]),
  build: showing([...EVERY_STEP, ...FOR_BUILD], ["sdkName", ...FOR_INSTALLING]),
  changelog: showing([...EVERY_STEP, "parallel"], ["sdkName", ...FOR_INSTALLING]),
  "install-instructions": showing([...EVERY_STEP, ...FOR_INSTALLING], ["sdkName"]),
  publish: showing([
    "sdkName",
    "workFolder",
    "outFolder",
    ...PUBLISHING,
    ...SPEC_IDENTITY,
    "sdkConfigPath",
    ...SERVERS,
  ]),
  run: showing([...INIT, ...PUBLISHING]),
};
