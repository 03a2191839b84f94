import { runTask } from "../../shared/azure-pipelines/index.ts";
import { changelogCommand } from "../../shared/changelog/index.ts";

void runTask(changelogCommand);
