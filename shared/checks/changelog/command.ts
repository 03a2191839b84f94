import { InputError } from "../../base/diagnostics/index.ts";
import { CHECK_OUTPUTS, checkOutcome, REPORT_INPUTS } from "../findings/index.ts";
import { defineCommand, inGroup, input } from "../../base/command/index.ts";
import { STYLES } from "../settings/index.ts";
import { verifyOnHost } from "./pull-request.ts";
import { verifyChangelog } from "./verify.ts";

const DEFAULT_PATH = "CHANGELOG.md";

export const changelogCommand = /* @__PURE__ */ defineCommand({
  task: { name: "VerifyChangelog", id: "8f9f0b5c-4a44-4c66-91aa-d601df44cd35", friendlyName: "Verify changelog" },
  description: "Check that a changelog has an entry for a version and, for a release, that the entry is ready.",
  page: "changelogs.md",
  calls: [{ words: "changelog", example: "packages/core/CHANGELOG.md --release" }],
  inputs: {
    changelogPath: input.text({
      flag: "[file]",
      label: "Changelog",
      help: "The changelog.",
      taskDefault: DEFAULT_PATH,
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
    style: input.choice({
      flag: "--style <style>",
      label: "Style",
      choices: STYLES,
      default: "auto",
      help: "How entries are written; `auto` goes by the settings, or else by the file.",
    }),
    settingsPath: input.text({
      flag: "-c, --config-location <file>",
      label: "Settings file",
      help: "The docs settings, for their known issues, omissions and shared changelog. Default: the nearest `.docsettings.yml`, if any.",
    }),
    ...inGroup("A whole pull request", {
      base: input.text({
        flag: "--base <ref>",
        label: "Base",
        help: "In place of one file: check every package that changed since this.",
      }),
      packagePropertiesFolder: input.text({
        flag: "--package-info <folder>",
        label: "Package properties folder",
        help: "In place of one file: check each package that a JSON file in this folder describes.",
      }),
      requireChange: input.boolean({
        flag: "--require-change",
        label: "Require a change",
        help: "A package whose source changed must have a new note: a line in its changelog, a changeset or a fragment. Without `base`, the pull request's target is compared with.",
      }),
      ignorePackages: input.list({
        flag: "--ignore-packages <glob>",
        label: "Ignore packages",
        when: { input: "packagePropertiesFolder", is: "" },
        help: "Globs of folders whose packages are not checked.",
      }),
    }),
    packageName: input.text({
      flag: "--package-name <name>",
      label: "Package name",
      group: "Finding the package by name",
      help: "Check this package's changelog, in place of a named file. Its folder's name or its path will do.",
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
  async run(inputs, host) {
    const isWholePullRequest = inputs.base || inputs.packagePropertiesFolder || inputs.requireChange;
    if (!isWholePullRequest) return checkOutcome(verifyChangelog({ ...inputs, cwd: host.cwd }), inputs, host);
    // The task fills in DEFAULT_PATH, so only another path shows that the user named a file.
    const { version, packageName, changelogPath = DEFAULT_PATH } = inputs;
    if (version || packageName || changelogPath !== DEFAULT_PATH)
      throw new InputError("Name either one changelog, package or version, or a whole pull request.");
    return checkOutcome(await verifyOnHost(inputs, host), inputs, host);
  },
});
