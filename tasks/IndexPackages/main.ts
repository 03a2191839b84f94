import { runTask } from "../../shared/azure-pipelines/index.ts";
import { docsIndexCommand } from "../../shared/docs/index.ts";

void runTask(docsIndexCommand);
