import { tmpdir } from "node:os";
import { InputError } from "../../base/diagnostics/index.ts";
import type { Input, InputSource } from "../../base/command/index.ts";
import { quote } from "../../base/text/index.ts";

const PRIVATE = /^(INPUT|SECRET|ENDPOINT_AUTH|SECUREFILE_TICKET|VSTS_TASKVARIABLE)_/i;
const MACRO = /\$\([A-Za-z_][\w. -]*\)/;

export function agentTempFolder(): string {
  return process.env.AGENT_TEMPDIRECTORY ?? tmpdir();
}

function expandTaskDefault({ taskDefault }: Input): string | undefined {
  return taskDefault?.replace("$(Agent.TempDirectory)", () => agentTempFolder());
}

/**
 * What the agent passed for this step alone. task-lib's `task` module reads the same variables, but takes as long to
 * load as Node takes to start. A test checks that the two agree.
 */
export class StepEnvironment {
  /** The variables that were taken out of the environment, under their names as the agent spelt them. */
  readonly removed: Record<string, string> = {};
  /** The same, by upper-case name. */
  readonly #values = new Map<string, string>();

  /** Takes the inputs and secrets out of `env`, so that neither `env:` values nor child processes can reach them. */
  constructor(env: NodeJS.ProcessEnv) {
    for (const name of Object.keys(env).filter((key) => PRIVATE.test(key))) {
      const value = env[name] ?? "";
      this.removed[name] = value;
      this.#values.set(name.toUpperCase(), value);
      Reflect.deleteProperty(env, name);
    }
  }

  readonly inputs: InputSource = {
    given: (name, input) => {
      const text = input.label === undefined ? "" : (this.get(`INPUT_${name}`) ?? expandTaskDefault(input) ?? "");
      const macro = MACRO.exec(text)?.[0];
      if (macro && !input.allowsMacros) {
        throw new InputError(
          `The input ${name} holds ${quote(macro)}, which was not expanded because no such variable is set. Define the variable, or correct its name.`,
        );
      }
      return (input.kind === "list" ? text.split(/[\r\n]+/) : [text]).map((value) => value.trim());
    },
    displayName: (name) => `The input ${name}`,
    defaultValue: expandTaskDefault,
  };

  secretValues(): string[] {
    return [...this.#values]
      .filter(([name]) => /^(SECRET|ENDPOINT_AUTH_PARAMETER)_/.test(name))
      .map(([, value]) => value);
  }

  get(name: string): string | undefined {
    return this.#values.get(name.toUpperCase()) || undefined;
  }
}
