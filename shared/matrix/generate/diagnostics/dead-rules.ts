// Rules that can never match. One that then does nothing is a warning; one that then drops jobs is an error.
import { groupBy } from "../../../base/collections/index.ts";
import { type Diagnostic, InputError, type Warnings } from "../../../base/diagnostics/index.ts";
import { listOf, quote } from "../../../base/text/index.ts";
import { Effort } from "../../covering/index.ts";
import { identifyVariable } from "../model/choices.ts";
import { allVariables, importChain, listRules, listVariables } from "../model/config-parts.ts";
import { hint } from "../model/spelling.ts";
import type { Block, Config, Rule, Variable } from "../model/types.ts";
import { allParameters } from "../rules/flatten-imports.ts";
import type { JobIndex } from "../rules/job-index.ts";
import { Regions, toAxes } from "../rules/regions.ts";

const MOST_DEAD_RULES = 100;
/** How other tools write a test, and the name that it has here. */
const OPERATORS: Record<string, string> = {
  "!": "not",
  "!=": "not",
  "<>": "not",
  "<": "lt",
  "<=": "le",
  ">": "gt",
  ">=": "ge",
};

/** For a value such as `>=16`, the test that was meant. */
function suggestTest(text: string): string | undefined {
  const [, operator = "", operand = ""] = /^([!<>=]+) *(.+)$/.exec(text) ?? [];
  const name = OPERATORS[operator];
  return name && `{ ${name}: ${operand} }`;
}

/** Tells whether any job matches a block. */
type Matcher = Pick<JobIndex, "hasMatch">;

/** Undefined when an import's includes add jobs that its parameters do not describe. */
function matchProduct(config: Config): Matcher | undefined {
  if (importChain(config.imported).some(({ include }) => include.length > 0)) return undefined;
  const regions = new Regions(toAxes(allParameters(config)), new Effort(), config.extensions);
  return { hasMatch: (block) => regions.matching(block).length > 0 };
}

/** What the jobs that a config's rules apply to can have. Without `everyJob`, only single values are judged. */
class PossibleJobs {
  readonly #identities: Set<string>;
  readonly #byKey: Map<string, Variable[]>;

  constructor(
    config: Config,
    private readonly everyJob: Matcher | undefined,
  ) {
    const variables = allVariables({ ...config, include: [] });
    this.#identities = new Set(variables.map(identifyVariable));
    this.#byKey = groupBy(variables, ({ key }) => key);
  }

  listAbsent(blocks: readonly Block[]): Variable[] {
    return listVariables(blocks).filter((variable) => !this.#has(variable));
  }

  canMatch(block: Block): boolean {
    return (
      this.everyJob?.hasMatch(block) ??
      block.parameters.every(({ choices }) =>
        choices.some(({ variables }) => variables.every((each) => this.#has(each))),
      )
    );
  }

  /** Why a block, or some value in it, can never match. The reasons are made on demand, since spelling hints are slow. */
  *listReasons(block: Block): Generator<Diagnostic> {
    const absent = this.listAbsent([block]);
    for (const variable of absent) yield { message: this.explainAbsence(variable), location: variable.location };
    const names = [...new Set(listVariables([block]).map(({ name }) => quote(name)))];
    if (absent.length === 0 && names.length > 0 && !this.canMatch(block))
      yield { message: `no job has these values of ${listOf(names)} together.`, location: block.location };
  }

  explainAbsence({ name, key, text }: Variable): string {
    const values = this.#byKey.get(key)?.map((variable) => variable.text);
    if (!values) {
      const names = Array.from(this.#byKey.values(), (variables) => variables[0]!.name);
      return `no job that it applies to has a variable ${quote(name)}.${hint(name, names)}`;
    }
    const test = suggestTest(text);
    const advice = test ? ` That is read as text. In a constraint, write the test as ${test}.` : hint(text, values);
    return `${quote(name)} is never ${quote(text)}.${advice}`;
  }

  #has(variable: Variable): boolean {
    return this.#identities.has(identifyVariable(variable));
  }
}

function listSides({ when, isNegated, unless }: Rule): [subject: string, blocks: readonly Block[]][] {
  if (!unless) return [["This exclude", when]];
  return [
    ['This "if"', when],
    [isNegated && when.length > 0 ? 'This "else"' : 'This "then"', unless],
  ];
}

function refuseDeadConstraint(rule: Rule, jobs: PossibleJobs): void {
  const canMatch = (blocks: readonly Block[]): boolean => blocks.some((block) => jobs.canMatch(block));
  const isInEffect = rule.isNegated === true || canMatch(rule.when);
  for (const [subject, blocks] of listSides(rule)) {
    const mistaken = jobs.listAbsent(blocks).find(({ text }) => suggestTest(text));
    if (mistaken)
      throw new InputError(`${subject} can never match: ${jobs.explainAbsence(mistaken)}`, mistaken.location);
    if (!isInEffect || blocks.length === 0 || canMatch(blocks)) continue;
    const [reason = { message: "it is empty.", location: rule.location }] = jobs.listReasons(blocks[0]!);
    throw new InputError(`${subject} can never match: ${reason.message}`, reason.location);
  }
}

/** `everyJob` is given only when the selection is the full product. */
export function checkDeadRules(config: Config, everyJob: JobIndex | undefined, warnings: Warnings): void {
  // GitHub's excludes are checked as they are read.
  const rules = config.syntax === "github" ? config.constraints : listRules(config);
  if (rules.length === 0) return;
  const jobs = new PossibleJobs(config, everyJob);
  const exactJobs = everyJob || config.constraints.length === 0 ? jobs : new PossibleJobs(config, matchProduct(config));
  for (const rule of config.constraints) refuseDeadConstraint(rule, exactJobs);

  let listed = 0;
  for (const [subject, blocks] of rules.flatMap(listSides))
    for (const block of blocks)
      for (const { message, location } of jobs.listReasons(block)) {
        if (listed === MOST_DEAD_RULES) {
          warnings.add(`Only the first ${MOST_DEAD_RULES} rules that can never match are listed.`);
          return;
        }
        warnings.add(`${subject} can never match: ${message}`, location);
        listed++;
      }
}
