import { runTask } from "../../shared/azure-pipelines/index.ts";
import { sdkInstallInstructionsCommand } from "../../shared/sdk/commands/index.ts";

void runTask(sdkInstallInstructionsCommand);
