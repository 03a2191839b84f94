import { runTask } from "../../shared/azure-pipelines/index.ts";
import { matrixCommand } from "../../shared/matrix/index.ts";

void runTask(matrixCommand);
