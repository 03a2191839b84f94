import { runTask } from "../../shared/hosts/azure-pipelines/index.ts";
import { docsCheckCommand } from "../../shared/checks/readme/index.ts";

void runTask(docsCheckCommand);
