import { runTask } from "../../shared/hosts/azure-pipelines/index.ts";
import { sdkInstallInstructionsCommand } from "../../shared/sdk/commands/index.ts";

void runTask(sdkInstallInstructionsCommand);
