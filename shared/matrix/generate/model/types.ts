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

/** One alternative of a parameter. Jobs share these objects, so each choice is processed once. */
export interface Choice {
  /** A group member's name. Without one, the choice has a single variable and is named after its value. */
  readonly memberName?: string;
  /** The block that it is written in, such as `the include at m.json:9`. */
  readonly source: string;
  readonly variables: readonly Variable[];
  /** In GitHub's syntax, a rule matches a choice by this id, and not by its variables. */
  readonly id?: string;
  /** In a condition: the keys of variables that a job must not have. */
  readonly lacks?: readonly string[];
  /** In a condition: the test that this choice passes, as a message shows it. A job needs just one choice of a test. */
  readonly test?: string;
  /** True for the choice that holds what extensions added to a job. It has no part in the job's name. */
  readonly isAdded?: boolean;
}

export interface Parameter {
  readonly name: string;
  readonly choices: readonly Choice[];
  readonly location: Location;
}

/** Parameters whose combinations are jobs: the matrix itself, or one item of `exclude`, `include` or `require`. */
export interface Block {
  readonly parameters: readonly Parameter[];
  readonly location: Location;
}

/** No job may match one of `when` unless it matches one of `unless`. An exclude has no `unless`. */
export interface Rule {
  readonly when: readonly Block[];
  /** The rule is for the jobs that match none of `when`, as an `else` is. */
  readonly isNegated?: boolean;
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
  /** Present when the file looks as if it were written in another syntax. */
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
