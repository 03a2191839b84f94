import { runTask } from "../../shared/hosts/azure-pipelines/index.ts";
import { sdkPlanCommand } from "../../shared/sdk/commands/index.ts";

void runTask(sdkPlanCommand);
