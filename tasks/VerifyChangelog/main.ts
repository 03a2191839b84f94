import { runTask } from "../../shared/azure-pipelines/index.ts";
import { changelogCommand } from "../../shared/checks/changelog/index.ts";

void runTask(changelogCommand);
