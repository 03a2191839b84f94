import { runTask } from "../../shared/hosts/azure-pipelines/index.ts";
import { matrixCommand } from "../../shared/matrix/generate/index.ts";

void runTask(matrixCommand);
