import { Script } from "node:vm";
import { errorCode, InputError, type Location } from "../diagnostics/index.ts";
import { quote } from "../text/index.ts";
import { substitute } from "./substitute.ts";
import { translate, type Translation } from "./translate.ts";

const TIME_LIMIT_SECONDS = 2;
const ITEMS_PER_TIME_LIMIT = 2000;

export interface RegexOptions {
  readonly dialect: "dotnet" | "python" | "javascript";
  readonly ignoreCase?: boolean;
  readonly wholeText?: boolean;
  /** What the regex is part of, to follow "in": `the filter "os=(x"`. */
  readonly within: string;
  readonly location?: Location;
}

let isTimeLimitRunning = false;
/** The match that was started last, which is the one to blame when time runs out. */
let latestMatch: { regex: UserRegex; text: string } | undefined;

/** A regex that a user wrote. A match that takes too long is stopped, with an error that quotes the regex. */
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
    latestMatch = { regex: this, text };
    return isTimeLimitRunning ? this.#regex.exec(text) : withTimeLimit(() => this.#regex.exec(text));
  }
}

/**
 * Maps items with a function that does little but run user regexes. Each time limit starts a thread,
 * so sharing one between many matches is far cheaper than calling `test` alone.
 */
export function withinRegexTimeLimit<T, R>(items: readonly T[], match: (item: T) => R): R[] {
  const results: R[] = [];
  for (let start = 0; start < items.length; start += ITEMS_PER_TIME_LIMIT) {
    results.push(...withTimeLimit(() => items.slice(start, start + ITEMS_PER_TIME_LIMIT).map((item) => match(item))));
  }
  return results;
}

const ACTION = Symbol.for("engsys.timedAction");
let callAction: Script | undefined;

// A script's timeout is the only thing in Node that can interrupt a regex on the running thread.
function withTimeLimit<R>(action: () => R): R {
  if (isTimeLimitRunning) return action();
  callAction ??= new Script(`globalThis[Symbol.for(${JSON.stringify(ACTION.description)})]()`);
  Reflect.set(globalThis, ACTION, action);
  isTimeLimitRunning = true;
  try {
    return callAction.runInThisContext({ timeout: TIME_LIMIT_SECONDS * 1000, displayErrors: false }) as R;
  } catch (error) {
    if (errorCode(error) !== "ERR_SCRIPT_EXECUTION_TIMEOUT" || !latestMatch) throw error;
    throw latestMatch.regex.error(
      `was stopped after ${TIME_LIMIT_SECONDS} s on ${quote(latestMatch.text)}. Look for a repeat inside a repeat, such as (a+)+.`,
    );
  } finally {
    isTimeLimitRunning = false;
    Reflect.deleteProperty(globalThis, ACTION);
  }
}
