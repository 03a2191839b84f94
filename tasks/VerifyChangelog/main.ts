import { runTask } from "../../shared/hosts/azure-pipelines/index.ts";
import { changelogCommand } from "../../shared/checks/changelog/index.ts";

void runTask(changelogCommand);
