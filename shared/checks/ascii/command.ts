import { join } from "node:path";
import { displayPath } from "../../base/files/index.ts";
import { CHECK_OUTPUTS, checkOutcome, REPORT_INPUTS, textReport } from "../findings/index.ts";
import { defineCommand, input } from "../../base/command/index.ts";
import { checkOnHost } from "./check.ts";

export const asciiCommand = defineCommand({
  task: { name: "CheckAscii", id: "21dd725e-5d2c-4fb8-b42d-c2559d6165e9", friendlyName: "Check for non-ASCII text" },
  description: "Find non-ASCII characters and byte-order marks in text files.",
  page: "ascii.md",
  calls: [{ words: "ascii", example: 'src --exclude "*.resx" --allow U+00A9' }],
  inputs: {
    directory: input.givenText({
      flag: "[directory]",
      label: "Directory",
      help: "The folder to check, or one file.",
      default: ".",
    }),
    base: input.text({
      flag: "--base <ref>",
      label: "Base",
      help: "Count only the lines added since this.",
    }),
    exclude: input.list({
      flag: "--exclude <glob>",
      label: "Exclude",
      help: "Globs of files and folders to skip, from the directory. One without a slash matches at any depth.",
    }),
    allow: input.list({
      flag: "--allow <characters>",
      label: "Allowed characters",
      help: "Characters to accept, as they are or as `U+00E9` or `U+2500-U+257F`.",
    }),
    allowIn: input.list({
      flag: "--allow-in <glob=characters>",
      label: "Allowed by path",
      help: "`glob=characters`: characters to accept only there. `bom` stands for the byte-order mark, and `any` for all but bidirectional controls.",
    }),
    fix: input.boolean({
      flag: "--fix",
      label: "Fix",
      help: "Replace curly quotes, dashes, odd spaces and the byte-order mark, then report what is left.",
    }),
    ...REPORT_INPUTS,
  },
  outputs: CHECK_OUTPUTS,
  async run(inputs, host) {
    const { cwd, env, log } = host;
    const report = await checkOnHost(
      {
        ...inputs,
        skipFiles: inputs.reportFiles.map(({ path }) => path),
        cwd,
        env,
        log,
      },
      host,
    );
    const outcome = checkOutcome(report, inputs, host);
    if (inputs.format !== "text") return outcome;
    // As with grep, a printed path can be opened from the working folder.
    const findings = report.findings.map((finding) => ({
      ...finding,
      path: displayPath(cwd, join(report.root, finding.path)),
    }));
    return { ...outcome, print: (paint) => textReport({ ...report, findings }, paint) };
  },
});
