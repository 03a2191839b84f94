import { CHECK_OUTPUTS, checkOutcome, REPORT_INPUTS } from "../findings/index.ts";
import { defineCommand, input, terminalOnly, unused } from "../../base/command/index.ts";
import { defuse } from "../../base/text/index.ts";
import { LINK_INPUTS, reportLinks } from "../links/index.ts";
import { reportSnippets } from "../snippets/index.ts";
import { checkDocsOnHost } from "./check.ts";
import { initSettings } from "./init.ts";
import { indexPackages } from "./package-index.ts";
import { updateKnownIssues } from "./update.ts";

const SURVEY_INPUTS = {
  scanPaths: input.list({
    flag: "-d, --scan-directory <folder>",
    label: "Scan paths",
    taskDefault: ".",
    help: "Folders to search for packages and readmes. Commas also separate them. Default: the working folder.",
  }),
  repoRoot: input.text({
    flag: "-u, --repo-root <folder>",
    label: "Repository root",
    taskDefault: ".",
    help: "The folder that paths in the settings and the report start at. The command's default is the nearest folder with settings at or above the scan path, or above the working folder when there are several.",
  }),
  settingsPath: input.text({
    flag: "-c, --config-location <file>",
    label: "Settings file",
    help: "The settings. Default: `.docsettings.yml` in the root.",
  }),
  language: input.text({
    flag: "-l, --scan-language <language>",
    label: "Language",
    group: "Rules",
    help: "Overrides the settings' `language`. Commas separate several.",
  }),
};

const verbose = input.boolean({
  flag: "-o, --verbose-output",
  label: "Verbose",
  group: "Output",
  help: "Also log each package, and how many files each omission hides.",
});

const CHECK_INPUTS = {
  target: input.optionalChoice({
    flag: "-t, --target <target>",
    label: "Target",
    choices: ["readme", "changelog", "all"],
    help: "What to check; readmes when unset. Setting it for `scan` also requires file names in capitals.",
  }),
  pipelineStage: input.optionalChoice({
    flag: "-s, --pipeline-stage <stage>",
    label: "Pipeline stage",
    group: "Rules",
    choices: ["pr", "ci", "release"],
    help: "At `release`, an empty changelog entry fails.",
  }),
  rootCheckEnabled: input.optionalChoice({
    flag: "-r, --root-check-enabled <boolean>",
    label: "Check the root",
    group: "Rules",
    choices: ["true", "false"],
    help: "Overrides the settings' `root_check_enabled`.",
  }),
};

const packageOutput = input.text({
  flag: "-p, --package-output <file>",
  label: "Index file",
  help: "The file that `index` writes. Default: `packages.md` in the root.",
});

// doc-warden takes every flag with every command, so the check and the index each accept, and ignore, the other's flags.
const ignored = <T>(declared: Parameters<typeof terminalOnly<T>>[0]): typeof declared =>
  unused({ ...terminalOnly(declared), choices: undefined });

export const docsCheckCommand = defineCommand({
  task: { name: "EnforceReadme", id: "b07848db-0d33-4ec5-b686-cda437ff22b6", friendlyName: "Enforce readme standards" },
  description:
    "Check that packages have readmes with the required sections, changelogs with an entry, and working links and snippets.",
  page: "readmes.md",
  calls: [
    {
      words: "docs scan",
      example: "-t all",
      inputs: { command: "scan" },
      description: "Check presence and content, and links and snippets if the settings say so.",
    },
    {
      words: "docs presence",
      example: "-d packages -u . -t changelog",
      inputs: { command: "presence" },
      description: "Check that each package has its readme or changelog.",
    },
    {
      words: "docs content",
      example: "-d . -c eng/.docsettings.yml",
      inputs: { command: "content" },
      description: "Check readmes' sections, or changelogs' entries.",
    },
    {
      words: "docs links",
      example: "--base main",
      inputs: { command: "links" },
      description: "Check the links, images and anchors of every tracked Markdown file.",
    },
    {
      words: "docs snippets",
      example: "--fix",
      inputs: { command: "snippets" },
      description: "Check that marked code blocks equal their source.",
    },
  ],
  inputs: {
    command: input.choice({
      label: "Command",
      help: "Which checks to run. `scan` is `presence` and `content`, and the others where the settings say so.",
      choices: ["scan", "presence", "content", "links", "snippets"],
      default: "scan",
    }),
    ...SURVEY_INPUTS,
    packagePropertiesFolder: input.text({
      flag: "--package-info <folder>",
      label: "Package properties folder",
      group: "Package properties",
      help: "Scan the `DirectoryPath` of each JSON file in this folder, in place of the scan paths.",
    }),
    includeIndirect: input.boolean({
      flag: "--include-indirect <boolean>",
      label: "Include indirect packages",
      group: "Package properties",
      when: { input: "packagePropertiesFolder", isNot: "" },
      default: true,
      help: "Also scan the packages whose `IncludedForValidation` is true.",
    }),
    ...CHECK_INPUTS,
    ...LINK_INPUTS,
    fix: input.boolean({
      flag: "--fix",
      label: "Fix snippets",
      group: "Snippets",
      help: "Rewrite the code blocks that differ from their source.",
    }),
    verbose,
    ...REPORT_INPUTS,
    packageOutput: ignored(packageOutput),
  },
  outputs: CHECK_OUTPUTS,
  async run(inputs, host) {
    const { cwd, env, log } = host;
    const { command } = inputs;
    log.progress?.("Checking packages and their readmes");
    if (command === "links") return checkOutcome(await reportLinks(inputs, host), inputs, host);
    if (command === "snippets") return checkOutcome(await reportSnippets(inputs, host), inputs, host);
    const rootCheckEnabled = inputs.rootCheckEnabled === undefined ? undefined : inputs.rootCheckEnabled === "true";
    const report = await checkDocsOnHost({ ...inputs, command, rootCheckEnabled, cwd, env, log }, host);
    return checkOutcome(report, inputs, host);
  },
});

export const docsIndexCommand = defineCommand({
  task: { name: "IndexPackages", id: "6c7c7229-d09a-4bff-8759-ac877fd22cb1", friendlyName: "Index packages" },
  description: "Write a Markdown table of the repository's packages.",
  page: "readmes.md#the-package-index",
  calls: [{ words: "docs index", example: "-d . -p packages.md" }],
  inputs: {
    ...SURVEY_INPUTS,
    packageOutput,
    verbose,
    format: REPORT_INPUTS.format,
    target: ignored(CHECK_INPUTS.target),
    pipelineStage: ignored(CHECK_INPUTS.pipelineStage),
    rootCheckEnabled: ignored(CHECK_INPUTS.rootCheckEnabled),
  },
  outputs: { packageCount: "The number of packages in the index.", indexPath: "The full path of the index." },
  run(inputs, host) {
    const { cwd, env, log, secrets } = host;
    const report = indexPackages({ ...inputs, cwd, env, log, redact: secrets.redact });
    const outcome = checkOutcome(report, { ...inputs, reportFiles: [], publishTestResults: false }, host);
    return { ...outcome, outputs: { packageCount: String(report.packages.length), indexPath: report.indexPath } };
  },
});

export const docsInitCommand = defineCommand({
  description: "Write settings for the languages found, with today's failures as known issues.",
  page: "readmes.md",
  calls: [{ words: "docs init", example: '-t all --section "^Getting started$"' }],
  inputs: {
    scanPaths: terminalOnly({ ...SURVEY_INPUTS.scanPaths, default: "." }),
    repoRoot: terminalOnly(SURVEY_INPUTS.repoRoot),
    settingsPath: terminalOnly(SURVEY_INPUTS.settingsPath),
    language: terminalOnly({
      ...SURVEY_INPUTS.language,
      help: "The languages, separated by commas. Default: those that have a package.",
    }),
    target: terminalOnly({ ...CHECK_INPUTS.target, help: "The target that the check will run with. Default: `all`." }),
    update: input.boolean({
      flag: "--update",
      help: "In place of writing settings: remove the known issues that excuse nothing, narrow those that excuse a whole file, and keep all else.",
    }),
    accept: input.boolean({ flag: "--accept", help: "As `--update`, and also add today's failures as known issues." }),
    sections: input.list({
      flag: "--section <regex>",
      help: "A section to require. Default: those that most of the packages' readmes have.",
    }),
  },
  outputs: {},
  async run(inputs, { cwd, env }) {
    const options = { ...inputs, cwd, env };
    const message = inputs.update || inputs.accept ? await updateKnownIssues(options) : await initSettings(options);
    return { result: "succeeded", outputs: {}, print: () => `${defuse(message)}\n`, pipelineView: () => ({}) };
  },
});
