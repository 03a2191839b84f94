export { runInTerminal } from "./run.ts";
