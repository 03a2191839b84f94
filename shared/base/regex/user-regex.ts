import { Script } from "node:vm";
import { errorCode, InputError, type Location } from "../diagnostics/index.ts";
import { quote } from "../text/index.ts";
import { substitute } from "./substitute.ts";
import { translate, type Translation } from "./translate.ts";

const TIME_LIMIT_SECONDS = 2;
const ITEMS_PER_WATCH = 2000;

export interface RegexOptions {
  readonly dialect: "dotnet" | "python" | "javascript";
  readonly ignoreCase?: boolean;
  readonly wholeText?: boolean;
  /** What the regex is part of, to follow "in": `the filter "os=(x"`. */
  readonly within: string;
  readonly location?: Location;
}

let watching = false;
let latest: { regex: UserRegex; text: string } | undefined;

/** A regex that a user wrote. It is stopped and quoted if it runs away. */
export class UserRegex {
  readonly #regex: RegExp;
  readonly #groups: Translation["groups"] = new Map();

  constructor(
    readonly source: string,
    private readonly options: RegexOptions,
  ) {
    try {
      if (options.dialect === "javascript") {
        this.#regex = new RegExp(source);
        return;
      }
      const { pattern, ignoreCase, groups } = translate(source, options.dialect, options.ignoreCase ?? false);
      this.#regex = new RegExp(options.wholeText ? `^(?:${pattern})$` : pattern, ignoreCase ? "iu" : "u");
      this.#groups = groups;
    } catch (error) {
      const reason = (error as Error).message.replace(/^Invalid regular expression: .*: /s, "");
      throw this.error(`cannot be used: ${reason.charAt(0).toLowerCase()}${reason.slice(1)}.`);
    }
  }

  test(text: string): boolean {
    return this.#exec(text) !== null;
  }

  /** The text with the first match replaced as .NET would, or undefined when there is no match. */
  replace(text: string, replacement: string): string | undefined {
    const match = this.#exec(text);
    return match ? substitute(match, this.#groups, replacement) : undefined;
  }

  error(problem: string): InputError {
    return new InputError(
      `The regex ${quote(this.source)} in ${this.options.within} ${problem}`,
      this.options.location,
    );
  }

  #exec(text: string): RegExpExecArray | null {
    latest = { regex: this, text };
    return watching ? this.#regex.exec(text) : watch(() => this.#regex.exec(text));
  }
}

/**
 * Maps items with a function that does little but run user regexes. Each watch starts a thread,
 * so sharing one between many matches is far cheaper than calling `test` alone.
 */
export function withinRegexTimeLimit<T, R>(items: readonly T[], match: (item: T) => R): R[] {
  const results: R[] = [];
  for (let start = 0; start < items.length; start += ITEMS_PER_WATCH) {
    results.push(...watch(() => items.slice(start, start + ITEMS_PER_WATCH).map((item) => match(item))));
  }
  return results;
}

const WORK = Symbol.for("engsys.watchedWork");
let callWork: Script | undefined;

// A script's timeout is the only thing in Node that can interrupt a regex on the running thread.
function watch<R>(work: () => R): R {
  if (watching) return work();
  callWork ??= new Script(`globalThis[Symbol.for(${JSON.stringify(WORK.description)})]()`);
  Reflect.set(globalThis, WORK, work);
  watching = true;
  try {
    return callWork.runInThisContext({ timeout: TIME_LIMIT_SECONDS * 1000, displayErrors: false }) as R;
  } catch (error) {
    if (errorCode(error) !== "ERR_SCRIPT_EXECUTION_TIMEOUT" || !latest) throw error;
    throw latest.regex.error(
      `was stopped after ${TIME_LIMIT_SECONDS} s on ${quote(latest.text)}. Look for a repeat inside a repeat, such as (a+)+.`,
    );
  } finally {
    watching = false;
    Reflect.deleteProperty(globalThis, WORK);
  }
}
