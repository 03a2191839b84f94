import { Command as Parser, Option } from "commander";
import { type Command, type Input, type InputSource, sectionsOf } from "../../base/command/index.ts";
import { defuse, listOf } from "../../base/text/index.ts";
import { fromScriptSpellings } from "./script-spellings.ts";

export interface Program {
  readonly name: string;
  readonly version: string;
  readonly description: string;
  /** The description of each word that only groups other commands. */
  readonly groups: Readonly<Record<string, string>>;
}

interface Invocation {
  readonly command: Command;
  readonly source: InputSource;
  readonly setVariables: boolean;
}

/** Throws a CommanderError once it has printed help, the version or a usage error. */
export function parseCommandLine(program: Program, commands: readonly Command[], args: readonly string[]): Invocation {
  const root = new Parser(program.name)
    .description(program.description)
    .version(program.version)
    .enablePositionalOptions()
    .exitOverride()
    .showHelpAfterError("Add --help to see the usage.")
    .configureOutput({ outputError: (text, write) => write(defuse(text)) });

  const examples = new Map<Parser, string>();
  let invocation: Invocation | undefined;
  let rewrittenArgs = args;
  for (const command of commands) {
    for (const call of command.calls) {
      const path = call.words.split(" ");
      const parser = declareSubcommand(root, path, program).description(call.description ?? command.description);
      // The help of a word that groups commands ends with the example of its first command.
      for (let level: Parser | null = parser; level && !examples.has(level); level = level.parent)
        examples.set(level, [program.name, call.words, call.example].filter(Boolean).join(" "));
      const source = declareInputs(parser, command, call.inputs ?? {});
      parser.action(() => {
        invocation = { command, source, setVariables: parser.getOptionValue("setVariables") === true };
      });
      const isCalled = path.every((word, i) => args[i] === word);
      if (isCalled) rewrittenArgs = fromScriptSpellings(args, command.inputs);
    }
  }
  for (const [parser, example] of examples) parser.addHelpText("after", `\nExample:\n  ${example}`);
  root.parse(rewrittenArgs, { from: "user" });
  if (!invocation) throw new Error("The command line was accepted, but names no command.");
  return invocation;
}

/** Returns the parser for words such as `sdk build`, and adds the levels that do not exist yet. */
function declareSubcommand(root: Parser, path: readonly string[], { groups }: Program): Parser {
  let parser = root;
  for (const word of path) {
    const existing = parser.commands.find((child) => child.name() === word);
    parser = existing ?? parser.command(word).description(groups[word] ?? "");
  }
  return parser;
}

/** Adds a command's flags and arguments to its parser. The source has their values once the parser has run. */
function declareInputs(parser: Parser, command: Command, preset: Readonly<Record<string, string>>): InputSource {
  const given = new Map(Object.entries(preset).map(([name, value]) => [name, [value]]));
  const shown = sectionsOf(command.inputs).flatMap(({ inputs }) => inputs);
  const hidden = Object.entries(command.inputs).filter(([, input]) => input.hidden);
  for (const [name, input] of [...shown, ...hidden]) {
    if (input.flag === undefined) continue;
    const collect = (value: string | null | undefined): void =>
      void given.set(name, [...(given.get(name) ?? []), value ?? "true"]);
    if (input.flag.startsWith("-")) {
      const option = new Option(input.flag, describeInput(input))
        .hideHelp(input.hidden !== undefined)
        .helpGroup(`${input.group ?? "Options"}:`);
      parser.addOption(option).on(`option:${option.name()}`, collect);
    } else {
      parser.argument(input.flag, describeInput(input), collect);
    }
  }
  if (Object.keys(command.outputs).length > 0)
    parser.addOption(
      new Option("--set-variables", "Also set the task's output variables, from a pipeline's script step.").helpGroup(
        "Output:",
      ),
    );
  return {
    given: (name) => given.get(name) ?? [],
    displayName: (name, { flag = name }) => /--[\w-]+/.exec(flag)?.[0] ?? flag,
  };
}

function describeInput({ help, kind, choices, required, default: fallback }: Input): string {
  const notes = [
    choices && `One of ${listOf(choices, "or")}.`,
    kind === "list" && "Repeatable.",
    required && "Required.",
    kind !== "boolean" && fallback !== undefined && `Default: ${fallback}.`,
  ];
  return [help.replaceAll("`", ""), ...notes].filter(Boolean).join(" ");
}
