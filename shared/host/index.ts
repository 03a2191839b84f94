export { type Command, defineCommand, type Outcome, type PipelineView, type Result } from "./command.ts";
export type { Environment, Host, Log } from "./host.ts";
export { type Input, input, type Inputs, type InputSource, readInputs, terminalOnly, type Values } from "./inputs.ts";
