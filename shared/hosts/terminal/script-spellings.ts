import type { Input, Inputs } from "../../base/command/index.ts";

const PARAMETER = /^-([A-Za-z]{2,})(?::(.*))?$/s;

/** Rewrites the parameters of a replaced PowerShell script (`-Filters a=b,c=d`, `-CI:$false`) as our flags. */
export function fromScriptSpellings(args: readonly string[], inputs: Inputs): string[] {
  const byParameter = new Map<string, Pick<Input, "flag" | "kind" | "scriptParameter">>();
  for (const input of Object.values(inputs)) {
    if (input.scriptParameter) byParameter.set(input.scriptParameter.replace("!", "").toLowerCase(), input);
  }
  if (byParameter.size === 0) return [...args];
  byParameter.set("ci", { flag: "--set-variables", kind: "boolean" });

  const rewritten: string[] = [];
  for (let i = 0; i < args.length; i++) {
    const [, name = "", attached] = PARAMETER.exec(args[i]!) ?? [];
    const input = byParameter.get(name.toLowerCase());
    if (!input) {
      rewritten.push(args[i]!);
      continue;
    }
    const flag = /--[\w-]+/.exec(input.flag!)![0];
    const values = attached === undefined ? [] : [attached];
    // Windows PowerShell drops an empty argument, so a parameter may have no value at all.
    while (i + 1 < args.length && !/^--?[A-Za-z]/.test(args[i + 1]!) && (values.length === 0 || input.kind === "list"))
      values.push(args[++i]!);

    if (input.kind !== "boolean") {
      rewritten.push(
        ...(input.kind === "list" ? values.flatMap(splitArray) : values).map((value) => `${flag}=${value}`),
      );
      continue;
    }
    const value = values[0] ?? "true";
    // Anything else goes through as a value, for the parser to refuse.
    if (!/^(\$?true|\$?false|0|1)$/i.test(value)) rewritten.push(`${flag}=${value}`);
    else if (/true|1/i.test(value) !== (input.scriptParameter?.startsWith("!") ?? false)) rewritten.push(flag);
  }
  return rewritten;
}

/** PowerShell may hand a program an array as one word with commas. In rules, only a comma before `key=` separates. */
function splitArray(word: string): string[] {
  return word.split(word.includes("=") ? /,+(?=[^=,{}[\]]+=|$)/ : ",");
}
