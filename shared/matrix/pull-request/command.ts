import { defineCommand, input, type Inputs } from "../../base/command/index.ts";
import {
  describeJobs,
  formatMatrix,
  JOB_INPUTS,
  MATRIX_OUTPUTS,
  matrixVariable,
  SYNTAX_INPUT,
} from "../generate/index.ts";
import { count, type Passage, toMarkdown, toText } from "../../base/text/index.ts";
import {
  affectedPage,
  BASE_INPUT,
  describeSelection,
  SCOPE_INPUTS,
  type Selection,
  SELECTION_INPUTS,
} from "../../repository/affected/index.ts";
import { generateOnHost, type PrMatrix } from "./generate.ts";

const MOST_PACKAGES_SHOWN = 1000;

function describePackages({ packages }: PrMatrix, selection: Selection | undefined): Passage[] {
  const direct = packages.filter(({ isDirect }) => isDirect).length;
  const shown = packages.slice(0, MOST_PACKAGES_SHOWN);
  const notShown = packages.length - shown.length;
  const hasSharedKey = new Set(shown.map(({ key }) => key)).size < shown.length;
  return [
    ...(selection
      ? describeSelection(selection)
      : [`${count(direct, "package")} changed, with ${count(packages.length - direct, "dependent")}.`]),
    {
      header: hasSharedKey ? ["Package", "Path", "Why"] : ["Package", "Why"],
      rows: shown.map(({ key, path = "", reason }) => (hasSharedKey ? [key, path, reason] : [key, reason])),
    },
    ...(notShown > 0 ? [`${count(notShown, "more package")} are not shown. \`engsys affected\` lists them all.`] : []),
  ];
}

/** Inputs that find packages through git have no effect beside a package properties folder. */
function onlyForGit<I extends Inputs>(inputs: I): I {
  const when = { input: "packagePropertiesFolder", is: "" };
  return Object.fromEntries(
    Object.entries(inputs).map(([name, declared]) => [name, { ...declared, when }]),
  ) as unknown as I;
}

export const prMatrixCommand = /* @__PURE__ */ defineCommand({
  task: {
    name: "GeneratePrMatrix",
    id: "874a9f2e-bc7a-41ee-a9d5-678078e5dad5",
    friendlyName: "Generate pull request matrix",
  },
  description: "Make jobs that test what a change affects, and tell hand-written stages whether to run.",
  page: "pr-matrix.md",
  calls: [{ words: "pr-matrix", example: "--base main --format table" }],
  inputs: {
    base: BASE_INPUT,
    packagePropertiesFolder: input.text({
      flag: "--package-info <folder>",
      scriptParameter: "PackagePropertiesFolder",
      label: "Package properties folder",
      help: "For the Azure SDK's scripts, in place of a base: a folder with a JSON file for each affected package.",
    }),

    ...onlyForGit(SCOPE_INPUTS),
    matrixConfigs: input.text({
      flag: "--matrix-configs <file>",
      scriptParameter: "PRMatrixFile",
      label: "Matrix configs",
      help: "A matrix config to test each batch on; or a file, or inline JSON, that lists several. Default: one job for each batch.",
    }),
    variables: input.list({
      flag: "--variable <name=template>",
      label: "Variables",
      help: "Further variables for each job. `Filter=--filter={name}` repeats its template for each package, with `{name}` and `{path}`.",
    }),
    batchSize: input.number({
      flag: "--batch-size <packages>",
      scriptParameter: "PackagesPerPRJob",
      label: "Batch size",
      group: "Batches",
      default: "10",
      least: 1,
      help: "The most packages in one job.",
    }),
    maxJobs: input.number({
      flag: "--max-jobs <jobs>",
      label: "Most jobs",
      group: "Batches",
      least: 1,
      help: "Grow the batches until there are at most this many jobs.",
    }),
    timings: input.text({
      flag: "--timings <file>",
      label: "Timings",
      group: "Batches",
      help: "`history` to learn each package's time from earlier runs, or a JSON file of seconds by package. Batches are then packed to shorten the slowest.",
    }),
    targetMinutes: input.number({
      flag: "--target-minutes <minutes>",
      label: "Target minutes",
      group: "Batches",
      least: 0.01,
      isFraction: true,
      help: "With timings: use the fewest batches with which a job takes this long, in place of `batchSize`.",
    }),
    indirectFilters: input.list({
      flag: "--indirect-filter <key=regex>",
      scriptParameter: "IndirectFilters",
      label: "Indirect filters",
      group: "Batches",
      help: "Filters only for the packages that depend on a change.",
    }),
    fullIndirect: input.boolean({
      flag: "--full-indirect",
      scriptParameter: "!SparseIndirect",
      label: "Full matrix for dependents",
      group: "Batches",
      help: "Give each batch of dependents every job, and not just one.",
    }),
    ...onlyForGit(SELECTION_INPUTS),
    ...JOB_INPUTS,
    syntax: { ...SYNTAX_INPUT, group: JOB_INPUTS.filters.group },
    key: input.givenText({
      flag: "--key <field>",
      scriptParameter: "PRMatrixKey",
      label: "Key",
      default: "ArtifactName",
      group: "Azure SDK",
      help: "The field that names a package. With a base: `ArtifactName`, `Name` or `DirectoryPath`.",
    }),
    setting: input.text({
      flag: "--setting <variable>",
      scriptParameter: "PRMatrixSetting",
      label: "Setting",
      group: "Azure SDK",
      help: "A variable that gets a job's packages, separated by commas, as `Packages` does.",
    }),
    pathsSetting: input.text({
      flag: "--paths-setting <variable>",
      label: "Paths setting",
      group: "Azure SDK",
      help: "A variable that gets those packages' folders, as `PackagePaths` does.",
    }),
  },
  outputs: { ...MATRIX_OUTPUTS, packages: "The affected packages' keys, separated by commas, the changed ones first." },
  async run(inputs, host) {
    const { matrix, selection, notes, record } = await generateOnHost(inputs, host);
    const { jobs, packages } = matrix;
    const passages = [...describePackages(matrix, selection), ...notes];
    host.log.info(toText(passages).trimEnd());
    for (const warning of matrix.warnings) host.log.warn(warning);
    return {
      result: "succeeded",
      outputs: {
        ...Object.fromEntries(Object.entries(matrix.areas).map(([name, isAffected]) => [name, String(isAffected)])),
        matrix: matrixVariable(jobs),
        jobCount: String(jobs.length),
        packages: [...new Set(packages.map(({ key }) => key))].join(","),
      },
      print: () => formatMatrix(matrix, inputs.format),
      pipelineView: () => ({
        log: toText(describeJobs(jobs, "list")),
        record,
        attachment: selection?.selected.length
          ? { name: "affected.html", content: affectedPage(selection) }
          : undefined,
        summary: {
          title: "Pull request matrix",
          markdown: toMarkdown([...passages, ...describeJobs(jobs, "grid")]),
        },
      }),
    };
  },
});
