import { runTask } from "../../shared/hosts/azure-pipelines/index.ts";
import { prMatrixCommand } from "../../shared/matrix/pull-request/index.ts";

void runTask(prMatrixCommand);
