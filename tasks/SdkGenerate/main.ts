import { runTask } from "../../shared/hosts/azure-pipelines/index.ts";
import { sdkGenerateCommand } from "../../shared/sdk/commands/index.ts";

void runTask(sdkGenerateCommand);
