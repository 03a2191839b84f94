import { defineCommand, input } from "../../base/command/index.ts";
import { describeJobs, formatMatrix, JOB_INPUTS, MATRIX_OUTPUTS, matrixVariable } from "../generate/index.ts";
import { count, type Passage, toMarkdown, toText } from "../../base/text/index.ts";
import { BASE_INPUT, describeSelection, type Selection, SELECTION_INPUTS } from "../../repository/affected/index.ts";
import { generateOnHost, type PrMatrix } from "./generate.ts";

const MOST_PACKAGES_SHOWN = 1000;

function describePackages({ packages }: PrMatrix, selection: Selection | undefined): Passage[] {
  const direct = packages.filter(({ isDirect }) => isDirect).length;
  const notShown = packages.length - MOST_PACKAGES_SHOWN;
  return [
    ...(selection
      ? describeSelection(selection)
      : [`${count(direct, "package")} changed, with ${count(packages.length - direct, "dependent")}.`]),
    {
      header: ["Package", "Why"],
      rows: packages.slice(0, MOST_PACKAGES_SHOWN).map(({ key, reason }) => [key, reason]),
    },
    ...(notShown > 0 ? [`${count(notShown, "more package")} are not shown. \`engsys affected\` lists them all.`] : []),
  ];
}

/** The inputs that find packages through git, which have no effect beside a package properties folder. */
const GIT_INPUTS = Object.fromEntries(
  Object.entries(SELECTION_INPUTS).map(([name, declared]) => [
    name,
    { ...declared, when: { input: "packagePropertiesFolder", is: "" } },
  ]),
) as unknown as typeof SELECTION_INPUTS;

export const prMatrixCommand = /* @__PURE__ */ defineCommand({
  task: {
    name: "GeneratePrMatrix",
    id: "874a9f2e-bc7a-41ee-a9d5-678078e5dad5",
    friendlyName: "Generate pull request matrix",
  },
  description: "Generate a job matrix that tests the packages which a pull request affects.",
  page: "pr-matrix.md",
  calls: [{ words: "pr-matrix", example: "--base main --format table" }],
  inputs: {
    base: BASE_INPUT,
    packagePropertiesFolder: input.text({
      flag: "--package-info <folder>",
      scriptParameter: "PackagePropertiesFolder",
      label: "Package properties folder",
      help: "In place of a base: a folder with a JSON file for each affected package.",
    }),
    matrixConfigs: input.text({
      flag: "--matrix-configs <file>",
      scriptParameter: "PRMatrixFile",
      label: "Matrix configs",
      help: "A file, or inline JSON, that lists the matrices for packages that name none. Default: one job for each batch.",
    }),
    setting: input.text({
      flag: "--setting <variable>",
      scriptParameter: "PRMatrixSetting",
      label: "Setting",
      help: "The variable that gets a job's packages, separated by commas. Default: `Packages`, with `PackagePaths` beside it.",
    }),
    pathsSetting: input.text({
      flag: "--paths-setting <variable>",
      label: "Paths setting",
      help: "A variable that gets those packages' folders, beside any `setting`.",
    }),
    key: input.givenText({
      flag: "--key <field>",
      scriptParameter: "PRMatrixKey",
      label: "Key",
      default: "ArtifactName",
      help: "The field that names a package. With a base: `ArtifactName`, `Name` or `DirectoryPath`.",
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
      help: "A JSON file of seconds by package. Batches are then packed to shorten the slowest.",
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
    ...GIT_INPUTS,
    ...JOB_INPUTS,
  },
  outputs: { ...MATRIX_OUTPUTS, packages: "The affected packages' keys, separated by commas, the changed ones first." },
  async run(inputs, host) {
    const { matrix, selection } = await generateOnHost(inputs, host);
    const { jobs, packages } = matrix;
    host.log.info(toText(describePackages(matrix, selection)).trimEnd());
    for (const warning of matrix.warnings) host.log.warn(warning);
    return {
      result: "succeeded",
      outputs: {
        matrix: matrixVariable(jobs),
        jobCount: String(jobs.length),
        packages: [...new Set(packages.map(({ key }) => key))].join(","),
      },
      print: () => formatMatrix(matrix, inputs.format),
      pipelineView: () => ({
        log: toText(describeJobs(jobs, "list")),
        summary: {
          title: "Pull request matrix",
          markdown: toMarkdown([...describePackages(matrix, selection), ...describeJobs(jobs, "grid")]),
        },
      }),
    };
  },
});
