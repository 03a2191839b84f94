export { type JobTime, PipelineRuns } from "./pipeline-runs.ts";
