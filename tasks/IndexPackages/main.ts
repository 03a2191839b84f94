import { runTask } from "../../shared/hosts/azure-pipelines/index.ts";
import { docsIndexCommand } from "../../shared/checks/readme/index.ts";

void runTask(docsIndexCommand);
