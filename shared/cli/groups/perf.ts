import { perfCommand } from "../../perf/index.ts";

export default [perfCommand];
