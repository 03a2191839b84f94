import { runTask } from "../../shared/azure-pipelines/index.ts";
import { asciiCommand } from "../../shared/checks/ascii/index.ts";

void runTask(asciiCommand);
