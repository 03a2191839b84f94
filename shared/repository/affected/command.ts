import { defineCommand, type Host, inGroup, input, type Outcome } from "../../base/command/index.ts";
import { InputError, Warnings } from "../../base/diagnostics/index.ts";
import { printableJson, toText } from "../../base/text/index.ts";
import { selectPackages } from "./affected.ts";
import { affectedPage } from "./drawing.ts";
import type { SelectionOptions } from "./options.ts";
import { describeSelection, toReport } from "./report.ts";
import { savingsPage, savingsText } from "./savings-report.ts";
import { measureSavings, MOST_COMMITS } from "./savings.ts";

export const BASE_INPUT = input.text({
  flag: "--base <ref>",
  label: "Base",
  help: "What to compare with. Default: a pull request's target; for a push, the last run that succeeded; else the default branch.",
});

export const SCOPE_INPUTS = {
  areas: input.list({
    flag: "--area <name=glob>",
    label: "Areas",
    help: "Named sets of files, as `backend=services/**`. Each sets an output variable of its name to `true` or `false`.",
  }),
  all: input.boolean({
    flag: "--all",
    label: "Select everything",
    help: "Select every package and area, whatever changed.",
  }),
};

/** The inputs that the pull request matrix has too. */
export const SELECTION_INPUTS = inGroup("Finding packages", {
  ignoreChanges: input.list({
    flag: "--ignore-changes <glob>",
    label: "Ignore changes",
    help: "Globs of files whose change selects nothing.",
  }),
  selectAllOn: input.list({
    flag: "--select-all-on <glob>",
    label: "Select all on",
    help: "Globs of files whose change selects every package.",
  }),
  unownedFiles: input.optionalChoice({
    flag: "--unowned-files <policy>",
    label: "Unowned files",
    choices: ["all", "none", "fail"],
    help: "What a changed file selects when it is in no package, no input of one and not prose. Default: `all`, or `none` with `selectAllOn`.",
  }),
  includePackages: input.list({
    flag: "--include-packages <glob>",
    label: "Include packages",
    help: "Globs of manifests that are packages though their workspace does not list them, and of folders that are packages without a manifest.",
  }),
  ignorePackages: input.list({
    flag: "--ignore-packages <glob>",
    label: "Ignore packages",
    help: "Globs of folders whose manifests are not packages, such as `samples`.",
  }),
  dependencies: input.list({
    flag: "--depends <packages=files>",
    label: "Dependencies",
    help: "What no file writes down. With `apps/web=proto/**`, the packages under apps/web are built from the files in proto.",
  }),
  ignoreReferences: input.list({
    flag: "--ignore-references <glob>",
    label: "Ignore references",
    help: "Globs of files whose references to other packages and paths do not count.",
  }),
  language: input.text({
    flag: "--language <language>",
    label: "Language",
    help: "The ecosystems to look for, separated by commas. Default: all.",
  }),
  repoRoot: input.text({
    flag: "--repo-root <folder>",
    label: "Repository root",
    help: "The checkout to look at, when the working folder is not in it.",
  }),
});

async function reportSavings(
  options: SelectionOptions,
  commits: number,
  format: "text" | "json" | "html",
  host: Host,
): Promise<Outcome<never>> {
  if (options.base !== undefined || options.uncommitted || options.all)
    throw new InputError(
      "--history compares each commit with the one before it, so it takes neither --base, --uncommitted nor --all.",
    );
  const savings = await measureSavings(options, commits, host);
  for (const warning of savings.warnings) host.log.warn(warning);
  const formats = { text: savingsText, json: printableJson, html: savingsPage };
  return { result: "succeeded", outputs: {}, print: () => formats[format](savings), pipelineView: () => ({}) };
}

export const affectedCommand = /* @__PURE__ */ defineCommand({
  description: "List the packages that a change affects, and why.",
  page: "affected.md",
  calls: [{ words: "affected", example: "--base main --uncommitted" }],
  inputs: {
    base: BASE_INPUT,
    uncommitted: input.boolean({ flag: "--uncommitted", help: "Also count what is staged, modified or untracked." }),
    ...SCOPE_INPUTS,
    history: input.number({
      flag: "--history <commits>",
      least: 1,
      most: MOST_COMMITS,
      help: "In place of one change: what the last commits would have selected, and which files most often select everything.",
    }),
    format: input.choice({
      flag: "--format <format>",
      choices: ["text", "json", "html"],
      default: "text",
      help: "A table, data, or a page with a drawing.",
    }),
    ...SELECTION_INPUTS,
  },
  outputs: {},
  async run(inputs, host) {
    if (inputs.history !== undefined) return reportSavings(inputs, inputs.history, inputs.format, host);
    const warnings = new Warnings();
    const selection = await selectPackages(inputs, host, warnings);
    for (const warning of warnings.list()) host.log.warn(warning);
    const report = toReport(selection, warnings);
    const table = {
      header: ["Package", "Path", "Why"],
      rows: report.packages.map(({ name, path, reason }) => [name, path, reason]),
    };
    const formats = {
      text: () => toText([...describeSelection(selection), table]),
      json: () => printableJson(report),
      html: () => affectedPage(selection),
    };
    return { result: "succeeded", outputs: {}, print: formats[inputs.format], pipelineView: () => ({}) };
  },
});
