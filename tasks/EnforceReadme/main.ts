import { runTask } from "../../shared/azure-pipelines/index.ts";
import { docsCheckCommand } from "../../shared/docs/index.ts";

void runTask(docsCheckCommand);
