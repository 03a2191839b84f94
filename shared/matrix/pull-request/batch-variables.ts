// The variables that tell a job which packages it has.
import { InputError, type Warnings } from "../../base/diagnostics/index.ts";
import { quote, variableText } from "../../base/text/index.ts";
import { splitPair } from "../../repository/affected/index.ts";
import type { Job } from "../generate/index.ts";
import { type AffectedPackage, identifyWorkspace } from "./affected-package.ts";
import { toShellWord } from "./shell-words.ts";

export interface BatchVariableOptions {
  /** A variable that gets a batch's keys, as `Packages` does. */
  readonly setting?: string;
  /** A variable that gets a batch's folders, as `PackagePaths` does. */
  readonly pathsSetting?: string;
  /** Further variables, as `Filter=--filter={name}`. The template is repeated for each package, with `{name}` and `{path}`. */
  readonly variables?: readonly string[];
}

type Batch = readonly AffectedPackage[];

export interface BatchVariable {
  readonly name: string;
  /** It is set unasked, so a matrix's variable of the same name wins. */
  readonly isDefault?: boolean;
  format(batch: Batch): string;
}

/**
 * Stands where packages cannot be written safely, so that a step which uses the variable fails, and one that does not
 * goes on. An unset variable would not do, since bash expands its macro to nothing. npm, pnpm and Bun pass over an
 * option that they do not know, so each gets one of its own that leads nowhere.
 */
const REFUSED = ["workspace", "dir", "cwd"].map((option) => `--${option}=engsys-cannot-name-these-packages`).join(" ");

const joinDistinct = (values: readonly string[], separator: string): string => [...new Set(values)].join(separator);
const isListable = (text: string): boolean => !text.includes(",") && variableText(text) === text;

/** Chooses the variables that hold a batch, and checks that every package can be written in those that were asked for. */
export function chooseBatchVariables(
  packages: Batch,
  options: BatchVariableOptions & { readonly packagePropertiesFolder?: string },
  warnings: Warnings,
): BatchVariable[] {
  const { setting = "Packages", pathsSetting = options.setting ? undefined : "PackagePaths" } = options;
  if (pathsSetting?.toLowerCase() === setting.toLowerCase())
    throw new InputError("setting and pathsSetting must name different variables.");
  const asked = [listVariable(setting, "key", packages)];
  if (pathsSetting) asked.push(listVariable(pathsSetting, "path", packages));
  asked.push(...(options.variables ?? []).map(templateVariable));

  const names = asked.map(({ name }) => name.toLowerCase());
  const repeated = asked.find(({ name }, i) => names.indexOf(name.toLowerCase()) < i);
  if (repeated) throw new InputError(`The variable ${repeated.name} is set twice. Give it another name in variables.`);
  const defaults = options.packagePropertiesFolder ? [] : listDefaultVariables(warnings);
  return [...asked, ...defaults.filter(({ name }) => !names.includes(name.toLowerCase()))];
}

function listVariable(name: string, field: "key" | "path", packages: Batch): BatchVariable {
  for (const { [field]: text, location } of packages) {
    if (!text)
      throw new InputError(`The package has no "DirectoryPath" for ${name}. Give setting (--setting) alone.`, location);
    if (!isListable(text))
      throw new InputError(
        `The ${field} ${quote(text)} cannot go in a variable: it has a comma, a macro or a control character.`,
        location,
      );
  }
  return {
    name,
    format: (batch) =>
      joinDistinct(
        batch.map((item) => item[field] ?? ""),
        ",",
      ),
  };
}

function templateVariable(item: string): BatchVariable {
  const [name, template] = splitPair(item, "variables", "Filter=--filter={name}");
  if (!/^[A-Za-z_][\w.]*$/.test(name))
    throw new InputError(`${quote(name)} in variables is not the name of a variable.`);
  const unknown = /(?<!\$)\{(?!(name|path)\})\w+\}/.exec(template)?.[0];
  if (unknown) throw new InputError(`The template of ${name} has ${unknown}, but only {name} and {path} are known.`);

  const fill = ({ key, name: own = key, path = "", location }: AffectedPackage): string =>
    template.replace(/\{(name|path)\}/g, (_, field: string, index: number) => {
      const text = field === "name" ? own : path;
      // Only at the start of a word is an @ special, to PowerShell.
      const isInWord = /\S/.test(template[index - 1] ?? "");
      const word = isInWord && toShellWord(`a${text}`) === `a${text}` ? text : toShellWord(text);
      if (word === undefined || text === "" || text.startsWith("-"))
        throw new InputError(
          `The ${field} ${quote(text)} cannot go in ${name}: a shell or a tool could misread it.`,
          location,
        );
      return word;
    });
  return { name, format: (batch) => joinDistinct(batch.map(fill), " ") };
}

function listDefaultVariables(warnings: Warnings): BatchVariable[] {
  const refuse = (name: string, text: string, { location }: AffectedPackage): string => {
    warnings.add(
      `${quote(text)} cannot go in ${name}, since a shell could misread it. A step that uses ${name} will fail.`,
      location,
    );
    return REFUSED;
  };
  const formatPaths = (batch: Batch): string => {
    const unfit = batch.find(({ path = "" }) => !isListable(path));
    return unfit
      ? refuse("PackagePaths", unfit.path ?? "", unfit)
      : joinDistinct(
          batch.map(({ path = "" }) => path),
          ",",
        );
  };
  const formatWords = (name: string, batch: Batch, words: readonly string[] | undefined): string => {
    if (!words) return REFUSED;
    const unfit = words.find((word) => toShellWord(word) === undefined);
    return unfit === undefined ? words.map(toShellWord).join(" ") : refuse(name, unfit, batch[0]!);
  };
  /** Undefined when `maxJobs` has put several workspaces into one batch. */
  const findTarget = (batch: Batch): AffectedPackage["target"] =>
    new Set(batch.map(identifyWorkspace)).size === 1 ? batch[0]?.target : undefined;
  const listSelectors = (batch: Batch): string[] => [
    ...new Set(batch.flatMap(({ target }) => target?.selectors ?? [])),
  ];

  const variables: BatchVariable[] = [
    {
      name: "Packages",
      format: (batch) =>
        joinDistinct(
          batch.map(({ key }) => key),
          ",",
        ),
    },
    { name: "PackagePaths", format: formatPaths },
    {
      name: "BuildTool",
      format: (batch) =>
        (new Set(batch.map(({ target }) => target?.tool)).size === 1 && batch[0]?.target?.tool) || "other",
    },
    {
      name: "PackageArgs",
      format: (batch) => formatWords("PackageArgs", batch, findTarget(batch)?.toArguments(listSelectors(batch))),
    },
    {
      name: "WorkspacePath",
      format(batch) {
        const folder = findTarget(batch)?.folder;
        return folder === undefined || variableText(folder) !== folder ? REFUSED : folder || ".";
      },
    },
  ];
  return variables.map((variable) => ({ ...variable, isDefault: true }));
}

export function withBatch(
  variables: Job["variables"],
  batchVariables: readonly BatchVariable[],
  batch: Batch,
): Job["variables"] {
  const all = new Map(variables);
  for (const variable of batchVariables) {
    // Variable names ignore case, so one that the matrix already has is replaced under its own spelling.
    const ownName = [...variables.keys()].find((name) => name.toLowerCase() === variable.name.toLowerCase());
    if (ownName === undefined || !variable.isDefault) all.set(ownName ?? variable.name, variable.format(batch));
  }
  return all;
}
