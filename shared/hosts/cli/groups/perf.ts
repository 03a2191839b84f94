import { perfCommand } from "../../../perf/run/index.ts";

export default [perfCommand];
