import { runTask } from "../../shared/azure-pipelines/index.ts";
import { sdkPlanCommand } from "../../shared/sdk/commands/index.ts";

void runTask(sdkPlanCommand);
