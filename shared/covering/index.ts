export type { Box } from "./constraints.ts";
export { cover, type Covering } from "./cover.ts";
export { measureCoverage, type Problem, type Tuple } from "./problem.ts";
