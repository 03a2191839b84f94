import { runTask } from "../../shared/hosts/azure-pipelines/index.ts";
import { perfCommand } from "../../shared/perf/run/index.ts";

void runTask(perfCommand);
