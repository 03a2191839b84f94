export { inGroup, sectionsOf, unused } from "./arrangement.ts";
export { type Command, defineCommand, type Outcome, type PipelineView, type Result, worstOf } from "./command.ts";
export {
  type Environment,
  type Host,
  libraryHost,
  type Log,
  type Network,
  type Pipeline,
  redacting,
  type Surroundings,
} from "./host.ts";
export { type Input, input, type Inputs, terminalOnly, type Values } from "./inputs.ts";
export { idleInputs, type InputSource, readInputs } from "./read-inputs.ts";
export { Secrets } from "./secrets.ts";
export { backlogOf, cancelOnSignals, reportOutputFailures } from "./this-process.ts";
