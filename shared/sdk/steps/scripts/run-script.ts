import { existsSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { RunError } from "../../../base/diagnostics/index.ts";
import {
  displayPath,
  type Document,
  parseDocument,
  readText,
  type Validator,
  writeAtomically,
} from "../../../base/files/index.ts";
import type { Environment } from "../../../base/command/index.ts";
import { describeExit, runProcess, type Stream, variableOf } from "../../../base/process/index.ts";
import { withinRegexTimeLimit } from "../../../base/regex/index.ts";
import type { LineFilter, Script } from "../../config/index.ts";
import { Complaints } from "./failure-lines.ts";
import type { Context } from "../run/step-context.ts";

const DEFAULT_TIMEOUT_MINUTES = 60;
const PROSE = new Set(["content", "full", "lite"]);
const INHERITED = ["USER", "HOME", "PATH", "SHELL", "NODE_OPTIONS"];
const INHERITED_ON_WINDOWS = [
  "SystemRoot",
  "SystemDrive",
  "windir",
  "ComSpec",
  "PATHEXT",
  "USERNAME",
  "USERPROFILE",
  "HOMEDRIVE",
  "HOMEPATH",
  "APPDATA",
  "LOCALAPPDATA",
  "ProgramData",
  "ProgramFiles",
  "ProgramFiles(x86)",
  "PROCESSOR_ARCHITECTURE",
];

/** A script sees a small environment, so that no token reaches it unasked. */
function environmentFor(script: Script, { host, state, sdk, tempFolder, span }: Context): Environment {
  const isWindows = process.platform === "win32";
  // Windows ignores letter case, so a PATH from init must replace an inherited Path.
  const variables = new Map<string, [string, string]>();
  const keyOf = (name: string): string => (isWindows ? name.toUpperCase() : name);
  const set = (name: string, value: string | undefined): void => {
    if (value !== undefined) variables.set(keyOf(name), [name, value]);
  };
  for (const name of isWindows ? [...INHERITED, ...INHERITED_ON_WINDOWS] : INHERITED)
    set(name, variableOf(host.env, name));
  for (const name of isWindows ? ["TMPDIR", "TEMP", "TMP"] : ["TMPDIR"]) set(name, tempFolder);
  set("PWD", sdk.root);
  set("TRACEPARENT", span.traceparent);
  for (const [name, value] of Object.entries(state.envs)) set(name, value);
  for (const name of script.envs) if (!variables.has(keyOf(name))) set(name, variableOf(host.env, name));
  return Object.fromEntries(variables.values());
}

export function matching(lines: readonly string[], filter: LineFilter): readonly string[] {
  if (typeof filter === "boolean") return filter ? lines : [];
  const verdicts = withinRegexTimeLimit(lines, (line) => filter.test(line));
  return lines.filter((_, i) => verdicts[i]);
}

/** `{spec}` and `{output}` as paths from the SDK's root. */
function fillIn(word: string, { config, spec, sdk }: Context): string {
  const { spec: specPath, output } = config.definition!;
  const fromRoot = relative(sdk.root, join(spec.folder, specPath)).replaceAll("\\", "/");
  return word.replace(/\{(spec|output)\}/g, (_, name) => (name === "spec" ? fromRoot : output));
}

/** Runs a script and judges its lines and its exit into the context's recorder. Tells whether it did not fail. */
export async function runScript(
  context: Context,
  script: Script,
  args: readonly string[],
  onLines?: (lines: readonly string[]) => void,
): Promise<boolean> {
  const commands = script.commands?.map((words) => words.map((word) => fillIn(word, context))) ?? [
    [...script.words, ...args],
  ];
  for (const words of commands) if (!(await runCommand(context, script, words, onLines))) return false;
  return true;
}

function runCommand(
  context: Context,
  script: Script,
  words: readonly string[],
  onLines?: (lines: readonly string[]) => void,
): Promise<boolean> {
  const { host, state, sdk, transcript, recorder } = context;
  const prefix = `[${script.logPrefix}] `;
  let hasFailed = false;
  const judge = (lines: readonly string[], stream: Stream): Promise<unknown> | undefined => {
    const { scriptError, scriptWarning, showInComment } = script[stream];
    const errors = new Set(matching(lines, scriptError));
    const warnings = new Set(matching(lines, scriptWarning));
    const shown = new Set(matching(lines, showInComment));
    const backlog = transcript.write(prefix + lines.join(`\n${prefix}`));
    for (const message of errors) recorder.error({ message });
    for (const message of warnings) if (!errors.has(message)) recorder.warn({ message });
    if (errors.size + warnings.size + shown.size > 0)
      recorder.note(lines.filter((line) => errors.has(line) || warnings.has(line) || shown.has(line)));
    hasFailed ||= errors.size > 0;
    onLines?.(lines);
    return backlog;
  };

  return context.span.child(`script ${script.name}`, { "process.executable.name": words[0] }, async (span) => {
    await transcript.write(`Running ${script.name}: ${words.join(" ")}`);
    const complaints = new Complaints();
    const exit = await runProcess(words, {
      cwd: sdk.root,
      env: environmentFor(script, { ...context, span }),
      timeoutMs: (state.settings.scriptTimeout ?? DEFAULT_TIMEOUT_MINUTES) * 60_000,
      signal: host.cancellation(),
      onLines(lines, stream) {
        complaints.add(lines);
        return judge(lines, stream);
      },
    });
    span.set({ "process.exit.code": exit.code ?? undefined });

    const problem = describeExit(exit);
    const result = exit.timedOutAfterMs === undefined ? script.exitResult : "error";
    if (problem) {
      const message = `${script.name} ${problem}.`;
      const { headline, lines } = complaints;
      if (result === "error" && !hasFailed)
        recorder.note(lines.filter((line) => !recorder.record.notes.includes(line)));
      if (script.showExitInComment && result !== "ignore") recorder.note([message]);
      if (result === "error")
        recorder.error({ message: headline && !hasFailed ? `${message} It said: ${headline}` : message });
      else if (result === "warning") recorder.warn({ message });
      hasFailed ||= result === "error";
    }
    if (hasFailed) span.fail(problem ?? "It printed an error.");
    return !hasFailed;
  });
}

export interface Exchange {
  readonly succeeded: boolean;
  /** Parses the output file. Throws when it is not JSON, or missing though required. */
  document(options?: { isOptional: boolean }): Document | undefined;
  /** A part of it as plain data, once that has passed its schema. */
  check(part: Document, validate: Validator): unknown;
}

/** Runs a script that takes `<name>Input.json` and writes `<name>Output.json`. */
export async function exchangeWithScript(
  context: Context,
  script: Script,
  name: string,
  input: object,
): Promise<Exchange> {
  const { tempFolder, sdk, work, host } = context;
  const [inputFile, outputFile] = [join(tempFolder, `${name}Input.json`), join(tempFolder, `${name}Output.json`)];
  rmSync(outputFile, { force: true, recursive: true });
  writeAtomically(inputFile, `${JSON.stringify(input, null, 2)}\n`, { followLink: false });
  const succeeded = await runScript(
    context,
    script,
    [inputFile, outputFile].map((file) => relative(sdk.root, file).replaceAll("\\", "/")),
  );
  return {
    succeeded,
    document({ isOptional } = { isOptional: false }) {
      const shownAs = displayPath(work.path, outputFile);
      if (!existsSync(outputFile)) {
        if (isOptional) return undefined;
        throw new RunError(`${script.name} did not write its output, the file named by its last argument.`, {
          path: shownAs,
        });
      }
      const text = readText(outputFile, { shownAs, maxMebibytes: 64 });
      const document = parseDocument(text, shownAs, { jsonOnly: true });
      return !document.root && isOptional ? undefined : document;
    },
    check(part, validate) {
      // Only prose is masked: a secret variable may be as plain as a user's name, and paths must survive that.
      const mask = (key: string, value: unknown): unknown =>
        PROSE.has(key) && typeof value === "string" ? host.secrets.redact(value) : value;
      return JSON.parse(JSON.stringify(part.check(validate), mask)) as unknown;
    },
  };
}
