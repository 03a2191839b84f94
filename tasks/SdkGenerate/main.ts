import { runTask } from "../../shared/azure-pipelines/index.ts";
import { sdkGenerateCommand } from "../../shared/sdk/commands/index.ts";

void runTask(sdkGenerateCommand);
