import { describeExit, runProcess } from "../../../base/process/index.ts";
import type { Script, StreamFilters } from "../../config/index.ts";
import type { IssueRecorder } from "../run/issue-recorder.ts";
import type { ScriptContext } from "../run/step-context.ts";
import { FailureLines } from "./failure-lines.ts";
import { filterLines } from "./filter-lines.ts";
import { scriptEnvironment } from "./script-environment.ts";
import { withSpecPaths } from "./spec-paths.ts";

const DEFAULT_TIMEOUT_MINUTES = 60;
const FIRST_VERSION = "0.1.0";

type LineListener = (lines: readonly string[]) => void;

/** Runs a script, and records the errors and warnings that its output and its exit amount to. Returns false if it failed. */
export function runScript(
  context: ScriptContext,
  script: Script,
  args: readonly string[],
  onLines?: LineListener,
): Promise<boolean> {
  const { definition } = context.config;
  const { commands } = script;
  // A script of engsys-sdk.yml has whole commands with placeholders. Any other is one command that takes `args`.
  if (!definition || !commands) return runCommand(context, script, [...script.words, ...args], onLines);
  const isUsed = (placeholder: string): boolean => commands.flat().some((word) => word.includes(placeholder));
  return withSpecPaths(context, definition, isUsed, async (paths) => {
    // Without "version: auto", {version} may be a placeholder of the tool's own.
    const version = definition.version && (context.state.version ?? FIRST_VERSION);
    const values = new Map(Object.entries({ ...paths, output: definition.output || ".", version }));
    const fillIn = (word: string): string =>
      word.replace(/\{(\w+)\}/g, (whole, name: string) => values.get(name) ?? whole);
    for (const words of commands) {
      const succeeded = await runCommand(context, script, words.map(fillIn), onLines);
      if (!succeeded) return false;
    }
    return true;
  });
}

function runCommand(
  context: ScriptContext,
  script: Script,
  words: readonly string[],
  onLines?: LineListener,
): Promise<boolean> {
  const { host, state, sdk, scriptLog, recorder } = context;
  return context.span.child(`script ${script.name}`, { "process.executable.name": words[0] }, async (span) => {
    await scriptLog.write(`Running ${script.name}: ${words.join(" ")}`);
    const prefix = `[${script.logPrefix}] `;
    const judge = new CommandJudge(script, recorder);
    const exit = await runProcess(words, {
      cwd: sdk.root,
      env: scriptEnvironment(script, { ...context, span }),
      timeoutMs: (state.settings.scriptTimeout ?? DEFAULT_TIMEOUT_MINUTES) * 60_000,
      signal: host.cancellation(),
      onLines(lines, stream) {
        const matches = matchLines(lines, script[stream]);
        const backlog = scriptLog.write(prefix + lines.join(`\n${prefix}`));
        judge.recordLines(lines, matches);
        onLines?.(lines);
        return backlog;
      },
    });
    span.set({ "process.exit.code": exit.code ?? undefined });

    const problem = describeExit(exit);
    // A script that hangs has failed, whatever the config says of its exit code.
    if (problem) judge.recordBadExit(problem, exit.timedOutAfterMs === undefined ? script.exitResult : "error");
    if (judge.hasFailed) span.fail(problem ?? "It printed an error.");
    return !judge.hasFailed;
  });
}

type Matches = Record<"errors" | "warnings" | "shown", ReadonlySet<string>>;

function matchLines(lines: readonly string[], { scriptError, scriptWarning, showInComment }: StreamFilters): Matches {
  return {
    errors: new Set(filterLines(lines, scriptError)),
    warnings: new Set(filterLines(lines, scriptWarning)),
    shown: new Set(filterLines(lines, showInComment)),
  };
}

/** Turns one command's output and exit into errors, warnings and lines for the comment. */
class CommandJudge {
  hasFailed = false;
  readonly #failureLines = new FailureLines();

  constructor(
    private readonly script: Script,
    private readonly recorder: IssueRecorder,
  ) {}

  recordLines(lines: readonly string[], { errors, warnings, shown }: Matches): void {
    const { recorder } = this;
    this.#failureLines.add(lines);
    for (const message of errors) recorder.error({ message });
    for (const message of warnings) if (!errors.has(message)) recorder.warn({ message });
    if (errors.size + warnings.size + shown.size > 0)
      recorder.note(lines.filter((line) => errors.has(line) || warnings.has(line) || shown.has(line)));
    if (errors.size > 0) this.hasFailed = true;
  }

  recordBadExit(problem: string, result: Script["exitResult"]): void {
    if (result === "ignore") return;
    const { script, recorder } = this;
    const message = `${script.name} ${problem}.`;
    // When no line matched scriptError, the reason is looked for in the output.
    const needsReason = result === "error" && !this.hasFailed;
    const { headline, lines } = this.#failureLines;
    if (needsReason) recorder.note(lines.filter((line) => !recorder.record.notes.includes(line)));
    if (script.showExitInComment) recorder.note([message]);
    if (result === "warning") {
      recorder.warn({ message });
      return;
    }
    recorder.error({ message: needsReason && headline ? `${message} It said: ${headline}` : message });
    this.hasFailed = true;
  }
}
