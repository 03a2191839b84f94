import { runTask } from "../../shared/hosts/azure-pipelines/index.ts";
import { asciiCommand } from "../../shared/checks/ascii/index.ts";

void runTask(asciiCommand);
