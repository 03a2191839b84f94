export type { Box } from "./constraints.ts";
export { cover, type Covering, topUp } from "./cover.ts";
export { measureCoverage, type Problem } from "./problem.ts";
