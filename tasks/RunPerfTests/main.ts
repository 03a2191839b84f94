import { runTask } from "../../shared/azure-pipelines/index.ts";
import { perfCommand } from "../../shared/perf/index.ts";

void runTask(perfCommand);
