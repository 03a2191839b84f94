import { CHECK_OUTPUTS, checkOutcome, REPORT_INPUTS } from "../findings/index.ts";
import { defineCommand, input } from "../../base/command/index.ts";
import { verifyChangelog } from "./verify.ts";

export const changelogCommand = defineCommand({
  task: { name: "VerifyChangelog", id: "8f9f0b5c-4a44-4c66-91aa-d601df44cd35", friendlyName: "Verify changelog" },
  description: "Check that a changelog has an entry for a version and, for a release, that the entry is ready.",
  page: "checks.md#changelogs",
  calls: [{ words: "changelog", example: "packages/core/CHANGELOG.md --release" }],
  inputs: {
    changelogPath: input.text({
      flag: "[file]",
      label: "Changelog",
      help: "The changelog.",
      taskDefault: "CHANGELOG.md",
    }),
    version: input.text({
      flag: "--package-version <version>",
      label: "Version",
      help: "The version to look for. Default: that of the package beside the changelog.",
    }),
    forRelease: input.boolean({
      flag: "--release",
      label: "For release",
      help: "Apply the release rules even when the entry has no date.",
    }),
    packageName: input.text({
      flag: "--package-name <name>",
      label: "Package name",
      group: "Finding the package by name",
      help: "Check this package's changelog, in place of a named file.",
    }),
    serviceDirectory: input.text({
      flag: "--service-directory <folder>",
      label: "Service directory",
      group: "Finding the package by name",
      when: { input: "packageName", isNot: "" },
      help: "Where to look for the package: a folder below `sdk/`, or any other.",
    }),
    ...REPORT_INPUTS,
  },
  outputs: CHECK_OUTPUTS,
  run: (inputs, { cwd }) => checkOutcome(verifyChangelog({ ...inputs, cwd }), inputs, cwd),
});
