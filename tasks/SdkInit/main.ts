import { runTask } from "../../shared/hosts/azure-pipelines/index.ts";
import { sdkInitCommand } from "../../shared/sdk/commands/index.ts";

void runTask(sdkInitCommand);
