export { inGroup, sectionsOf, unused } from "./arrangement.ts";
export { type Command, defineCommand, type Outcome, type Result, worstOf } from "./command.ts";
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
export {
  idleInputs,
  type Input,
  input,
  type Inputs,
  type InputSource,
  readInputs,
  terminalOnly,
  type Values,
} from "./inputs.ts";
export { Secrets } from "./secrets.ts";
export { backlogOf, cancelOnSignals, reportOutputFailures } from "./this-process.ts";
