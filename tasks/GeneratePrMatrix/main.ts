import { runTask } from "../../shared/azure-pipelines/index.ts";
import { prMatrixCommand } from "../../shared/pr-matrix/index.ts";

void runTask(prMatrixCommand);
