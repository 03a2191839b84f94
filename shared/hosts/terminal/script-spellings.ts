import type { Input, Inputs } from "../../base/command/index.ts";

const PARAMETER = /^-([A-Za-z]{2,})(?::(.*))?$/s;

/** The flag that a parameter of the script stands for. */
interface Target {
  readonly flag: string;
  readonly kind: Input["kind"];
  /** The parameter is a switch whose sense is the opposite of the flag's. */
  readonly isInverted: boolean;
}

/** Rewrites the parameters of a replaced PowerShell script (`-Filters a=b,c=d`, `-CI:$false`) as our flags. */
export function fromScriptSpellings(args: readonly string[], inputs: Inputs): string[] {
  const targets = mapParameters(inputs);
  const rewritten: string[] = [];
  let next = 0;
  while (next < args.length) {
    const word = args[next]!;
    next++;
    const [, name = "", attached] = PARAMETER.exec(word) ?? [];
    const target = targets.get(name.toLowerCase());
    if (!target) {
      rewritten.push(word);
      continue;
    }
    const values = attached === undefined ? [] : [attached];
    const mostValues = target.kind === "list" ? Infinity : 1;
    // Windows PowerShell drops an empty argument, so a parameter may have no value at all.
    while (values.length < mostValues && isValue(args[next])) {
      values.push(args[next]!);
      next++;
    }
    rewritten.push(...toFlags(target, values));
  }
  return rewritten;
}

/** The target of each script parameter, by its lower-case name. It is empty for a command that replaces no script. */
function mapParameters(inputs: Inputs): Map<string, Target> {
  const targets = new Map<string, Target>();
  for (const { scriptParameter, flag: declaredFlag = "", kind } of Object.values(inputs)) {
    if (!scriptParameter) continue;
    const [flag] = /--[\w-]+/.exec(declaredFlag) ?? [];
    if (!flag) throw new Error(`The script parameter ${scriptParameter} has no long flag to stand for.`);
    const name = scriptParameter.replace("!", "").toLowerCase();
    targets.set(name, { flag, kind, isInverted: scriptParameter.startsWith("!") });
  }
  if (targets.size > 0) targets.set("ci", { flag: "--set-variables", kind: "boolean", isInverted: false });
  return targets;
}

function isValue(word: string | undefined): boolean {
  return word !== undefined && !/^--?[A-Za-z]/.test(word);
}

function toFlags({ flag, kind, isInverted }: Target, values: readonly string[]): string[] {
  const withValue = (value: string): string => `${flag}=${value}`;
  if (kind === "list") return values.flatMap(splitArray).map(withValue);
  if (kind !== "boolean") return values.map(withValue);

  const [value = "true"] = values;
  if (/^(\$?true|1)$/i.test(value)) return isInverted ? [] : [flag];
  if (/^(\$?false|0)$/i.test(value)) return isInverted ? [flag] : [];
  // Anything else goes through as a value, for the parser to refuse.
  return [withValue(value)];
}

/** PowerShell may hand a program an array as one word with commas. In rules, only a comma before `key=` separates. */
function splitArray(word: string): string[] {
  return word.split(word.includes("=") ? /,+(?=[^=,{}[\]]+=|$)/ : ",");
}
