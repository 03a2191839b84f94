import { runTask } from "../../shared/hosts/azure-pipelines/index.ts";
import { sdkBuildCommand } from "../../shared/sdk/commands/index.ts";

void runTask(sdkBuildCommand);
