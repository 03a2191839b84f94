export { sdkPlanCommand } from "./plan-command.ts";
export { planSdkJobs, type SdkJob } from "./plan.ts";
export {
  sdkBuildCommand,
  sdkChangelogCommand,
  sdkGenerateCommand,
  sdkInitCommand,
  sdkInstallInstructionsCommand,
} from "./step-commands.ts";
export { runSdkAutomation, type SdkOptions, sdkRunCommand } from "./run.ts";
export { publishSdk, sdkPublishCommand, type SdkPublishOptions } from "./publish-command.ts";
