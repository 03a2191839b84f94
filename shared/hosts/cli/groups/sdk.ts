import { sdkDiffCommand } from "../../../sdk/api/index.ts";
import * as sdk from "../../../sdk/commands/index.ts";

export default [
  sdk.sdkPlanCommand,
  sdk.sdkInitCommand,
  sdk.sdkGenerateCommand,
  sdk.sdkBuildCommand,
  sdk.sdkChangelogCommand,
  sdk.sdkInstallInstructionsCommand,
  sdk.sdkPublishCommand,
  sdk.sdkRunCommand,
  sdkDiffCommand,
];
