import { runTask } from "../../shared/azure-pipelines/index.ts";
import { sdkPublishCommand } from "../../shared/sdk/commands/index.ts";

void runTask(sdkPublishCommand);
