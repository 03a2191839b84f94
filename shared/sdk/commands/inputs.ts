import { input } from "../../base/command/index.ts";
import { HOSTING_INPUTS } from "../../forge/servers/index.ts";

/** Every SDK task takes all of these, so that a template can hand each the same block. */
export const SDK_INPUTS = {
  sdkName: input.text({
    flag: "--sdk <name>",
    label: "SDK name",
    help: "For example `azure-sdk-for-js`. Init needs it; it limits a plan to that SDK.",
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
    help: "The spec checkout, at the commit to generate from. Default: the working folder.",
  }),
  base: input.text({
    flag: "--base <ref>",
    label: "Base",
    help: "What to compare with. Default: the first parent of a merge commit, or else the pull request's target or the default branch.",
  }),
  specRepo: input.text({
    flag: "--spec-repo <owner/name>",
    label: "Spec repository",
    help: "Default: the build's repository, or the checkout's origin.",
  }),
  pr: input.number({
    flag: "--pr <number>",
    label: "Pull request",
    help: "The spec pull request's number. Default: the build's.",
    least: 1,
  }),
  trigger: input.optionalChoice({
    flag: "--trigger <trigger>",
    label: "Trigger",
    choices: ["pullRequest", "continuousIntegration", "pull_request", "manual"],
    help: "`continuousIntegration` means that the pull request is merged. Default: the build's.",
  }),
  skipOpenApi: input.boolean({
    flag: "--skip-openapi",
    label: "Skip OpenAPI",
    help: "Never fall back from a TypeSpec project to the readme that it is paired with.",
  }),
  batchSize: input.number({
    flag: "--batch-size <configs>",
    label: "Batch size",
    help: "Plan: the most configs in one job. Default: no limit.",
    least: 1,
  }),
  batch: input.text({
    flag: "--batch <n/of>",
    label: "Batch",
    help: "Init: the part of the configs to take, from the plan's `sdkBatch` variable.",
  }),
  sdkFolder: input.text({
    flag: "--sdk-folder <folder>",
    label: "SDK checkout",
    help: "A checkout of the SDK repository to use as it is, in place of a clone. It must have no uncommitted changes.",
  }),
  sdkConfigPath: input.text({ flag: "--sdk-config <path>", label: "SDK config", help: "Overrides `configFilePath`." }),
  skipBuild: input.boolean({
    flag: "--skip-build",
    label: "Skip the build script",
    help: "Do not run `buildScript`; artifacts are still staged.",
  }),
  parallel: input.number({
    flag: "--parallel <packages>",
    label: "Packages at once",
    help: "How many packages of a pass build and changelog work on at once. Default: 1.",
    least: 1,
    most: 64,
  }),
  scriptTimeout: input.number({
    flag: "--script-timeout <minutes>",
    label: "Script time limit",
    help: "The minutes that one script may take. Default: 60.",
    least: 0.001,
    most: 10_000,
    isFraction: true,
  }),
  runMode: input.optionalChoice({
    flag: "--run-mode <mode>",
    label: "Run mode",
    choices: ["spec-pull-request", "release", "batch", "local"],
    help: "Passed to generate. By default it follows from the trigger.",
  }),
  apiVersion: input.text({ flag: "--api-version <version>", label: "API version", help: "Passed to generate." }),
  sdkReleaseType: input.optionalChoice({
    flag: "--sdk-release-type <type>",
    label: "Release type",
    choices: ["beta", "stable"],
    help: "Passed to generate.",
  }),
  autorestConfig: input.text({
    flag: "--autorest-config <text>",
    label: "AutoRest config",
    allowsMacros: true,
    help: "Passed to generate.",
  }),
  downloadUrlPrefix: input.text({
    flag: "--download-url-prefix <url>",
    label: "Download URL",
    help: "Where `out/stagedArtifacts` will be served, for install instructions. Default: its file URL.",
  }),
  downloadCommandTemplate: input.text({
    flag: "--download-command <template>",
    label: "Download command",
    help: 'For install instructions. Default: `curl -L "{URL}" -o {FILENAME}`.',
  }),
  publish: input.optionalChoice({
    flag: "--publish <extent>",
    label: "Publish",
    choices: ["none", "branches", "pull-requests"],
    taskDefault: "pull-requests",
    help: "How far publishing goes; only `pull-requests` labels and comments. The command's default is `none`, or `pull-requests` for a dry run.",
  }),
  dryRun: input.boolean({ flag: "--dry-run", label: "Dry run", help: "Publish: print every action and take none." }),
  outFolder: input.text({
    flag: "--out <folder>",
    label: "Out folder",
    help: "Publish: a run's `out/` folder, or a folder that holds one for each batch. Default: `out/` in the work folder.",
  }),
  allowedPaths: input.list({
    flag: "--allowed-path <path>",
    label: "Allowed paths",
    help: "Publish: the only files and folders of the SDK repository that a commit may touch. Default: whatever a package names as its own.",
  }),
  ...HOSTING_INPUTS,
  format: input.optionalChoice({
    flag: "--format <format>",
    choices: ["text", "json"],
    help: "`json` prints the execution report, or for a plan its matrix. A plan's default is `json`, and any other's `text`.",
  }),
};
