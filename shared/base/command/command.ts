import type { Diagnostic } from "../diagnostics/index.ts";
import type { Paint } from "../text/index.ts";
import type { Host } from "./host.ts";
import type { Inputs, Values } from "./inputs.ts";

export type Result = "succeeded" | "warning" | "failed";

export function worstOf(results: readonly Result[]): Result {
  if (results.includes("failed")) return "failed";
  return results.includes("warning") ? "warning" : "succeeded";
}

/** What a pipeline run shows of an outcome. */
export interface PipelineView {
  readonly log?: string;
  readonly issues?: readonly (Diagnostic & { readonly severity: "error" | "warning"; readonly code?: string })[];
  readonly testResults?: { readonly title: string; readonly junit: string };
  /** A file that goes with the step's log. */
  readonly attachment?: { readonly name: string; readonly content: string };
  /** A file that is kept with the run, for later runs to read. Its type and name must be valid file names. */
  readonly record?: { readonly type: string; readonly name: string; readonly content: string };
  readonly summary?: { readonly title: string; readonly markdown: string };
}

/** The views are functions, so that each host pays only for the one it shows. */
export interface Outcome<Output extends string = string> {
  readonly result: Result;
  /** The command failed because of bad usage or input, and has already logged why. */
  readonly isBadInput?: boolean;
  readonly outputs: Readonly<Record<Output, string>>;
  /** The command's standard output, already made safe in the way its format allows. */
  print(paint: Paint): string;
  pipelineView(): PipelineView;
}

/** The one declaration from which task.json, the flags and the reference tables are all made. */
export interface Command<I extends Inputs = Inputs, Output extends string = string> {
  /** Absent when the command exists only in the terminal. */
  readonly task?: { readonly name: string; readonly id: string; readonly friendlyName: string };
  readonly description: string;
  /** The command's page of the manual, as a path from docs/. */
  readonly page: string;
  /** Each way to call it after `engsys`, with any inputs that the words stand for. */
  readonly calls: readonly {
    readonly words: string;
    readonly description?: string;
    /** Arguments for the example that ends its help. */
    readonly example: string;
    readonly inputs?: Readonly<Record<string, string>>;
  }[];
  readonly inputs: I;
  /** Each output variable with its description. */
  readonly outputs: Readonly<Record<Output, string>>;
  run(inputs: Values<I>, host: Host): Outcome<NoInfer<Output>> | Promise<Outcome<NoInfer<Output>>>;
}

export function defineCommand<I extends Inputs, Output extends string>(
  command: Command<I, Output>,
): Command<I, Output> {
  return command;
}
