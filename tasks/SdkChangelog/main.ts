import { runTask } from "../../shared/hosts/azure-pipelines/index.ts";
import { sdkChangelogCommand } from "../../shared/sdk/commands/index.ts";

void runTask(sdkChangelogCommand);
