// Scripts that take their input in one JSON file and write their output to another.
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { RunError } from "../../../base/diagnostics/index.ts";
import {
  displayPath,
  type Document,
  parseDocument,
  readText,
  type Validator,
  writeAtomically,
} from "../../../base/files/index.ts";
import type { Script } from "../../config/index.ts";
import { pathForScript, type ScriptContext } from "../run/step-context.ts";
import { runScript } from "./run-script.ts";

/** Secrets are masked only under these keys. A secret may be as plain as a user's name, and paths must survive that. */
const PROSE_KEYS = new Set(["content", "full", "lite"]);

export interface Exchange {
  readonly succeeded: boolean;
  /** Parses the output file. Throws when it is missing or is not JSON. */
  readOutput(): Document;
  /** As `readOutput`, but returns undefined for a file that is missing or empty. */
  readOutputIfAny(): Document | undefined;
  /** Checks a part of the output against its schema, and returns it as plain data with secrets masked. */
  check(part: Document, validate: Validator): unknown;
}

/** Runs a script that takes `<name>Input.json` and writes `<name>Output.json`. */
export async function exchangeWithScript(
  context: ScriptContext,
  script: Script,
  name: string,
  input: object,
): Promise<Exchange> {
  const { tempFolder, sdk, work, host } = context;
  const inputFile = join(tempFolder, `${name}Input.json`);
  const outputFile = join(tempFolder, `${name}Output.json`);
  rmSync(outputFile, { force: true, recursive: true });
  writeAtomically(inputFile, `${JSON.stringify(input, null, 2)}\n`, { followLink: false });
  const succeeded = await runScript(context, script, [pathForScript(sdk, inputFile), pathForScript(sdk, outputFile)]);

  function readOutput(): Document {
    const shownAs = displayPath(work.path, outputFile);
    if (!existsSync(outputFile)) {
      const message = `${script.name} did not write its output, the file named by its last argument.`;
      throw new RunError(message, { path: shownAs });
    }
    return parseDocument(readText(outputFile, { shownAs, maxMebibytes: 64 }), shownAs, { jsonOnly: true });
  }

  function readOutputIfAny(): Document | undefined {
    if (!existsSync(outputFile)) return undefined;
    const output = readOutput();
    return output.root ? output : undefined;
  }

  function check(part: Document, validate: Validator): unknown {
    const mask = (key: string, value: unknown): unknown =>
      PROSE_KEYS.has(key) && typeof value === "string" ? host.secrets.redact(value) : value;
    return JSON.parse(JSON.stringify(part.check(validate), mask));
  }

  return { succeeded, readOutput, readOutputIfAny, check };
}
