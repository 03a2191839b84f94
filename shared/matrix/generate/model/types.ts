import type { Diagnostic, Location } from "../../../base/diagnostics/index.ts";

export const STRENGTHS = { "1-wise": 1, pairwise: 2, "3-wise": 3 } as const;
export const SELECTIONS = ["all", "sparse", "1-wise", "pairwise", "3-wise"] as const;
export type Selection = (typeof SELECTIONS)[number];

export const SYNTAXES = ["azure-sdk", "github", "azure-pipelines"] as const;
export type Syntax = (typeof SYNTAXES)[number];

/** Lists and maps occur only inside a group member. A Map keeps the written order of keys such as "8". */
export type Value = string | number | boolean | null | readonly Value[] | ReadonlyMap<string, Value>;

export interface Job {
  readonly name: string;
  readonly variables: ReadonlyMap<string, Value>;
}

export interface Variable {
  readonly name: string;
  /** The name in lower case, for comparing. */
  readonly key: string;
  readonly value: Value;
  /** The value as filters, excludes and names see it. */
  readonly text: string;
  /** The rules that gave it this value. */
  readonly changedBy?: readonly string[];
  /** In GitHub's syntax, the keys that lead to a field of an object. */
  readonly fields?: readonly string[];
  readonly location: Location;
}

/** One alternative of a parameter. Jobs share these objects, so work on a choice is done once. */
export interface Choice {
  /** A group member's name. Without one, the choice has a single variable and is named after its value. */
  readonly memberName?: string;
  /** The block that it is written in, such as `the include at m.json:9`. */
  readonly source: string;
  readonly variables: readonly Variable[];
  /** A rule with a choice that has this matches that very choice, whatever the values of the others. */
  readonly id?: string;
  /** It holds what extensions added to a job, and has no part in the name. */
  readonly isAdded?: boolean;
}

export interface Parameter {
  readonly name: string;
  readonly choices: readonly Choice[];
  readonly location: Location;
}

export interface Block {
  readonly parameters: readonly Parameter[];
  readonly location: Location;
}

/** No job may match one of `when` unless it matches one of `unless`. An exclude has no `unless`. */
export interface Rule {
  readonly when: readonly Block[];
  readonly unless?: readonly Block[];
  readonly location: Location;
}

/** A GitHub include that adds to jobs: to all that match `when`, or to every job when that has no parameters. */
export interface Extension {
  readonly when: Block;
  /** By the lower-case key that they are written under. A later extension replaces all of a key's variables. */
  readonly adds: ReadonlyMap<string, readonly Variable[]>;
}

export interface Config {
  readonly syntax: Syntax;
  /** Why the file may be meant in another syntax. */
  readonly syntaxHint?: Diagnostic;
  readonly maxJobs?: number;
  readonly constraints: readonly Rule[];
  readonly require: readonly Block[];
  readonly extensions: readonly Extension[];
  readonly matrix: Block;
  readonly imported?: Config;
  readonly exclude: readonly Block[];
  readonly include: readonly Block[];
  /** By lower-case key, with those of the imports. */
  readonly displayNames: ReadonlyMap<string, string>;
}

/** A job before it has a name: one choice of each parameter. */
export type Combination = readonly Choice[];

export function valueText(value: Value): string {
  if (typeof value === "boolean") return value ? "True" : "False";
  if (value === null) return "";
  return typeof value === "object" ? valueJson(value) : String(value);
}

export function valueJson(value: Value): string {
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  if (!("get" in value)) return `[${value.map(valueJson).join(",")}]`;
  return `{${Array.from(value, ([key, item]) => `${JSON.stringify(key)}:${valueJson(item)}`).join(",")}}`;
}

/** Equal for texts that differ only in letter case or in how their accents are encoded. */
export function fold(text: string): string {
  return text.normalize().toLowerCase();
}

export function choiceLabel(choice: Choice): string {
  return choice.memberName ?? choice.variables[0]!.text;
}

export function findVariable(combination: Combination, key: string): Variable | undefined {
  for (const { variables } of combination) for (const variable of variables) if (variable.key === key) return variable;
  return undefined;
}

/** Every distinct choice that the combinations use. */
export function choicesIn(combinations: readonly Combination[]): Choice[] {
  const choices = new Set<Choice>();
  for (const combination of combinations) for (const choice of combination) choices.add(choice);
  return [...choices];
}

export interface Rewrite {
  readonly text: string;
  readonly by: string;
}

/** Gives variables new values. `rewrite` gets each distinct variable once, and answers undefined to leave one alone. */
export function rewriteValues(
  combinations: readonly Combination[],
  rewrite: (variables: readonly Variable[]) => readonly (Rewrite | undefined)[],
): readonly Combination[] {
  const choices = choicesIn(combinations);
  const rewrites = rewrite(choices.flatMap(({ variables }) => variables));
  if (!rewrites.some(Boolean)) return combinations;
  let next = 0;
  const rewritten = new Map(
    choices.map((choice) => {
      const variables = choice.variables.map((variable) => {
        const change = rewrites[next++];
        return change
          ? {
              ...variable,
              value: change.text,
              text: change.text,
              changedBy: [...(variable.changedBy ?? []), change.by],
            }
          : variable;
      });
      return [choice, { ...choice, variables }];
    }),
  );
  return combinations.map((combination) => combination.map((choice) => rewritten.get(choice)!));
}

/** The config and all that it imports. */
export function importChain(config: Config | undefined): Config[] {
  return config ? [config, ...importChain(config.imported)] : [];
}

export function listVariables(blocks: readonly Block[]): Variable[] {
  return blocks.flatMap(({ parameters }) =>
    parameters.flatMap(({ choices }) => choices.flatMap(({ variables }) => variables)),
  );
}

/** Of the config's own jobs, and of its imports'. */
export function allVariables(config: Config): Variable[] {
  return importChain(config).flatMap(({ matrix, include, extensions }) => [
    ...listVariables([matrix, ...include]),
    ...addedBy(extensions),
  ]);
}

export function addedBy(extensions: readonly Extension[]): Variable[] {
  return extensions.flatMap(({ adds }) => [...adds.values()].flat());
}

export function listRules({ exclude, constraints }: Config): Rule[] {
  return [...exclude.map((block) => ({ when: [block], location: block.location })), ...constraints];
}

/** Equal for two variables that a rule cannot tell apart. */
export function identifyVariable({ key, text }: Variable): string {
  return `${key}\0${fold(text)}`;
}

/** What a job has by having this choice. */
export function termsHeld({ id, variables }: Choice): string[] {
  return [...variables.map(identifyVariable), ...(id ? [id] : [])];
}

/** What a job must have to match this choice of a rule. */
export function termsWanted({ id, variables }: Choice): string[] {
  return id ? [id] : variables.map(identifyVariable);
}

/** A choice as a message names it. */
export function describeChoice(choice: Choice): string {
  return choice.memberName ?? `${choice.variables[0]!.name}=${choiceLabel(choice)}`;
}
