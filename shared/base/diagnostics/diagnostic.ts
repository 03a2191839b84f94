import { nearest, quote } from "../text/index.ts";

/** A place in a file. Lines and columns count from 1. */
export interface Location {
  readonly path: string;
  readonly line?: number;
  readonly column?: number;
}

/** Something to tell the user: the cause, then the fix where there is one. */
export interface Diagnostic {
  readonly message: string;
  readonly location?: Location;
}

export function formatLocation({ path, line, column }: Location): string {
  return [path, line, column].filter((part) => part !== undefined).join(":");
}

export function formatDiagnostic({ message, location }: Diagnostic, severity?: string): string {
  return [location && formatLocation(location), severity, message].filter(Boolean).join(": ");
}

/** A sentence to append to a message, with its leading space; empty when nothing is close. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const likely = nearest(word, candidates);
  return likely === undefined ? "" : ` Did you mean ${quote(likely)}?`;
}

/** Collects warnings in order, each once. */
export class Warnings {
  readonly #byText = new Map<string, Diagnostic>();

  add(message: string, location?: Location): void {
    this.addAll([location ? { message, location } : { message }]);
  }

  addAll(warnings: readonly Diagnostic[]): void {
    for (const warning of warnings) this.#byText.set(formatDiagnostic(warning), warning);
  }

  list(): Diagnostic[] {
    return [...this.#byText.values()];
  }
}
