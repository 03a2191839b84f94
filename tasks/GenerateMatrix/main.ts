import { runTask } from "../../shared/azure-pipelines/index.ts";
import { matrixCommand } from "../../shared/matrix/generate/index.ts";

void runTask(matrixCommand);
