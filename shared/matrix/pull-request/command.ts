import { defineCommand, input } from "../../base/command/index.ts";
import { describeJobs, formatMatrix, JOB_INPUTS, MATRIX_OUTPUTS, matrixVariable } from "../generate/index.ts";
import { count, listOf, type Passage, toMarkdown, toText } from "../../base/text/index.ts";
import { generateOnHost, type PrMatrix } from "./generate.ts";

const LONGEST_CHAIN_SHOWN = 12;

function describePackages({ packages, outsideFiles, selectedAllBy }: PrMatrix): Passage[] {
  const direct = packages.filter(({ isDirect }) => isDirect).length;
  const path = (chain: readonly string[]): string =>
    (chain.length > LONGEST_CHAIN_SHOWN ? [...chain.slice(0, 6), "...", ...chain.slice(-5)] : chain).join(" -> ");
  return [
    `${count(direct, "package")} changed, with ${count(packages.length - direct, "dependent")}.`,
    ...(selectedAllBy === undefined ? [] : [`Every package counts as changed, because of ${selectedAllBy}.`]),
    ...(outsideFiles.length > 0 ? [`Changed outside any package: ${listOf(outsideFiles, "and", 200)}.`] : []),
    {
      header: ["Package", "Why"],
      rows: packages.map(({ key, isDirect, chain }) => [
        key,
        isDirect ? "changed" : chain ? path(chain) : "depends on a change",
      ]),
    },
  ];
}

export const prMatrixCommand = /* @__PURE__ */ defineCommand({
  task: {
    name: "GeneratePrMatrix",
    id: "874a9f2e-bc7a-41ee-a9d5-678078e5dad5",
    friendlyName: "Generate pull request matrix",
  },
  description: "Generate a job matrix that tests the packages which a pull request affects.",
  page: "pr-matrix.md",
  calls: [{ words: "pr-matrix", example: "--base main --setting Packages --matrix-configs matrices.json" }],
  inputs: {
    base: input.text({
      flag: "--base <ref>",
      label: "Base",
      help: "Find the affected packages from git, by comparing with this. In a pull request's build, the task's default is its target.",
    }),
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
      help: "A file, or inline JSON, that lists the matrices for packages that name none.",
    }),
    setting: input.givenText({
      flag: "--setting <variable>",
      scriptParameter: "PRMatrixSetting",
      label: "Setting",
      help: "The variable that gets a job's packages, separated by commas.",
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
    selectAllOn: input.list({
      flag: "--select-all-on <glob>",
      label: "Select all on",
      group: "Finding packages",
      when: { input: "packagePropertiesFolder", is: "" },
      help: "With a base: globs of files whose change selects every package.",
    }),
    ignorePackages: input.list({
      flag: "--ignore-packages <glob>",
      label: "Ignore packages",
      group: "Finding packages",
      when: { input: "packagePropertiesFolder", is: "" },
      help: "With a base: globs of folders whose manifests are not packages, such as `samples`.",
    }),
    language: input.text({
      flag: "--language <language>",
      label: "Language",
      group: "Finding packages",
      when: { input: "packagePropertiesFolder", is: "" },
      help: "With a base: the ecosystems to look for, separated by commas. Default: all.",
    }),
    ...JOB_INPUTS,
  },
  outputs: { ...MATRIX_OUTPUTS, packages: "The affected packages' keys, separated by commas, the changed ones first." },
  async run(inputs, host) {
    const matrix = await generateOnHost(inputs, host);
    const { jobs, packages } = matrix;
    host.log.info(toText(describePackages(matrix)).trimEnd());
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
          markdown: toMarkdown([...describePackages(matrix), ...describeJobs(jobs, "grid")]),
        },
      }),
    };
  },
});
