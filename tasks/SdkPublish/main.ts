import { runTask } from "../../shared/hosts/azure-pipelines/index.ts";
import { sdkPublishCommand } from "../../shared/sdk/commands/index.ts";

void runTask(sdkPublishCommand);
