// Reads engsys-sdk.yml.
import validate from "#validators/engsys-sdk";
import { didYouMean, InputError, type Location } from "../../base/diagnostics/index.ts";
import { childOf, type Document, isWithin, tidyRelativePath } from "../../base/files/index.ts";
import { needsShell, splitCommandLine } from "../../base/process/index.ts";
import { UserRegex } from "../../base/regex/index.ts";
import { quote } from "../../base/text/index.ts";
import { parseRepo } from "../../forge/servers/index.ts";
import type { CommandName, RunFrom, SdkDefinition } from "./definition.ts";

export const SDK_FILE = "engsys-sdk.yml";
export const SDK_NAME = /^[a-z\d][a-z\d._-]{0,99}$/;

const PLACEHOLDERS = ["{spec}", "{baseSpec}", "{output}", "{version}"];
/** A word in braces, unless it is a `${variable}`. */
const BRACED_WORD = /(?<!\$)\{\w+\}/g;

export function readSdkFile(document: Document): Map<string, SdkDefinition> {
  const { sdks } = document.check(validate) as { sdks: Record<string, Pick<SdkDefinition, "breakingChangeDetect">> };
  const [repeated] = document.repeatedKeys;
  if (repeated) throw new InputError(repeated.message.replace("; this last one counts", ""), repeated.location);

  const definitions = new Map<string, SdkDefinition>();
  for (const [name, { breakingChangeDetect }] of Object.entries(sdks)) {
    if (!SDK_NAME.test(name) || name.endsWith("-pr")) {
      throw new InputError(
        `The name ${quote(name)} must be of lower-case letters, digits and . _ -, and not end in -pr.`,
        document.locateKeys("sdks", name),
      );
    }
    const runFrom = readRunFrom(document.at("sdks", name)) ?? readRunFrom(document);
    definitions.set(name, { ...readDefinition(document.at("sdks", name), breakingChangeDetect), runFrom });
  }
  const all = [...definitions.values()];
  return new Map(Array.from(definitions, ([name, definition]) => [name, withNestedOutputs(definition, all)]));
}

/** Reads the key of the whole file, or of one SDK. */
export function readRunFrom(document: Document): RunFrom | undefined {
  return readTexts(document, "runFrom")[0] as RunFrom | undefined;
}

function withNestedOutputs(definition: SdkDefinition, all: readonly SdkDefinition[]): SdkDefinition {
  const nestedOutputs = all
    .filter(({ repository }) => repository?.toLowerCase() === definition.repository?.toLowerCase())
    .map(({ output }) => output)
    .filter((output) => output !== definition.output && isWithin(definition.output, output));
  return nestedOutputs.length > 0 ? { ...definition, nestedOutputs } : definition;
}

/** Compiles a definition's `breakingChangeDetect`. Throws when it is not a valid regex. */
export function compileBreakingChangeRegex(source: string, location?: Location): UserRegex {
  return new UserRegex(source, { dialect: "javascript", within: "breakingChangeDetect", location });
}

function readDefinition(sdk: Document, breakingChangeDetect: string | boolean | undefined): SdkDefinition {
  const [spec] = readPaths(sdk, "spec");
  if (spec === undefined) throw keyError(sdk, "spec", "is empty.");
  const [output] = readPaths(sdk, "output");
  const [repository] = readTexts(sdk, "repository");
  if (output === undefined || (output === "" && !repository))
    throw keyError(sdk, "output", "is emptied before generating, so in this repository it must be below the root.");

  // Only the name's form is checked here, so any owner will do as the default.
  if (repository) parseRepo(repository, "any", sdk.locateKeys("repository"));
  else if (isWithin(output, spec)) throw keyError(sdk, "output", "holds the spec, which would be deleted.");

  const commands = {
    init: readCommands(sdk, "init"),
    generate: readCommands(sdk, "generate"),
    build: readCommands(sdk, "build"),
    changelog: readCommands(sdk, "changelog"),
  };
  if (commands.generate.length === 0) throw keyError(sdk, "generate", "needs a command.");
  if (breakingChangeDetect && commands.changelog.length === 0)
    throw keyError(sdk, "breakingChangeDetect", "needs a changelog command.");
  if (typeof breakingChangeDetect === "string")
    compileBreakingChangeRegex(breakingChangeDetect, sdk.locateKeys("breakingChangeDetect"));

  const keep = readPaths(sdk, "keep").map((path) => childOf(output, path));
  const watch = readPaths(sdk, "watch");
  const openapi = readPaths(sdk, "openapi")[0]?.replace(/^\{output\}\//, childOf(output, ""));
  const version = readTexts(sdk, "version")[0] as "auto" | undefined;
  return {
    spec,
    watch,
    output,
    keep,
    repository,
    commands,
    breakingChangeDetect,
    envs: readTexts(sdk, "envs"),
    openapi,
    version,
  };
}

function keyError(sdk: Document, key: string, problem: string): InputError {
  return new InputError(`${quote(key)} ${problem}`, sdk.locateKeys(key));
}

/** Reads a key that holds one text or a list of them. */
function readTexts(sdk: Document, key: string): string[] {
  const items = sdk.at(key).items();
  return items.map((item) => item.text());
}

function readPaths(sdk: Document, key: string): string[] {
  return readTexts(sdk, key).map((path) => {
    if (/[*?]/.test(path)) throw keyError(sdk, key, "takes files and folders, not patterns.");
    const tidy = tidyRelativePath(path);
    if (tidy === undefined) throw keyError(sdk, key, `has ${quote(path)}, which is not a path inside the repository.`);
    return tidy;
  });
}

function readCommands(sdk: Document, key: CommandName): string[][] {
  return readTexts(sdk, key).map((line) => {
    const words = splitCommandLine(line, sdk.locateKeys(key));
    if (words.length === 0) throw keyError(sdk, key, "has an empty command.");
    const hasSecondLine = /\n\s*\S/.test(line);
    if (hasSecondLine || needsShell(line))
      throw keyError(sdk, key, "is run with no shell. Write several commands as a list, or name a script.");
    // Other words in braces may be the tool's own, so only a misspelt placeholder is refused.
    for (const [word] of line.matchAll(BRACED_WORD)) {
      if (PLACEHOLDERS.includes(word)) continue;
      const hint = didYouMean(word, PLACEHOLDERS);
      if (hint) throw keyError(sdk, key, `has ${word}, which is not filled in.${hint}`);
    }
    return words;
  });
}
