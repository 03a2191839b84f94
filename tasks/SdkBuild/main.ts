import { runTask } from "../../shared/azure-pipelines/index.ts";
import { sdkBuildCommand } from "../../shared/sdk/commands/index.ts";

void runTask(sdkBuildCommand);
