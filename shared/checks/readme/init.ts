import { existsSync } from "node:fs";
import { InputError, RunError } from "../../base/diagnostics/index.ts";
import { ancestorsOf, childOf, displayPath, parseDocument, writeAtomically } from "../../base/files/index.ts";
import type { Finding } from "../findings/index.ts";
import { Git, ignoredPaths } from "../../repository/git/index.ts";
import type { Environment } from "../../base/command/index.ts";
import { escapeRegex } from "../../base/regex/index.ts";
import { LANGUAGES, parseLanguages } from "../../repository/packages/index.ts";
import { count, defuseJson, listOf } from "../../base/text/index.ts";
import { type DocsCheckOptions, surveyAndCheck } from "./check.ts";
import { readOutlines } from "./outline.ts";
import { resolveScope } from "./scope.ts";
import { README, settingsPathOf, Survey } from "./survey.ts";

const FEWEST_READMES_TO_LEARN_FROM = 2;

/** Writes settings under which the repository passes today. Gives a sentence that says what it wrote. */
export async function initSettings(
  options: DocsCheckOptions & { readonly sections: readonly string[]; readonly env: Environment },
): Promise<string> {
  const scope = resolveScope(options);
  const path = settingsPathOf(options, scope);
  const shownAs = displayPath(options.cwd ?? process.cwd(), path);
  if (existsSync(path))
    throw new InputError("The settings file already exists. Move it away to start afresh.", { path: shownAs });
  const surveyWith = (text: string, onReadme?: (path: string) => void): Survey =>
    new Survey(scope, parseDocument(text, shownAs), [], onReadme);

  const chosen = parseLanguages(options.language);
  const candidates = `language: [${(chosen.length > 0 ? chosen : LANGUAGES).join(", ")}]\n`;
  const omissions = yamlList(
    "Files to leave out. * also matches /.",
    "omitted_paths",
    await localFolders(surveyWith(candidates), options.env),
  );
  const first = surveyWith(candidates + omissions);
  const languages =
    chosen.length > 0
      ? chosen
      : LANGUAGES.filter((language) => first.packages.some((item) => item.language === language));
  if (languages.length === 0)
    throw new InputError(`No package was found. Name a language with -l: ${listOf(LANGUAGES, "or")}.`);
  const sections = options.sections.length > 0 ? options.sections : commonSections(first);

  const rules = [
    `language: ${languages.length === 1 ? languages.join() : `[${languages.join(", ")}]`}\n`,
    omissions,
    yamlList("Regexes that must each be found in a heading of every readme.", "required_readme_sections", sections),
  ].join("\n");
  const { findings } = await surveyAndCheck(scope, (onReadme) => surveyWith(rules, onReadme), {
    target: options.target,
    pipelineStage: "release",
  });
  const failures = findings.filter(({ severity }) => severity === "error");
  const isPresence = ({ rule }: Finding): boolean => rule === "readme-missing" || rule === "changelog-missing";
  const missingFile = ({ rule, path: folder }: Finding): string =>
    childOf(folder === "." ? "" : folder, rule === "readme-missing" ? "README.md" : "CHANGELOG.md");
  const presence = failures.filter(isPresence).map((failure) => [missingFile(failure), failure.rule]);
  const content = failures
    .filter((failure) => !isPresence(failure) && failure.rule !== "file-name-case")
    .map((failure) => [failure.path, failure.rule]);
  const advice = "These do not fail the check. Remove each entry once it is mended.";
  writeAtomically(
    path,
    [
      rules,
      yamlList(advice, "known_presence_issues", presence),
      yamlList(advice, "known_content_issues", content),
    ].join("\n"),
  );

  const toRename = failures.filter(({ rule }) => rule === "file-name-case").map((failure) => failure.path);
  return [
    `Wrote ${shownAs} for ${listOf(languages)}, with ${count(sections.length, "required section")} and ${count(presence.length + content.length, "known issue")}.`,
    ...(toRename.length > 0 ? [`Names that are not in capitals cannot be excused; rename ${listOf(toRename)}.`] : []),
  ].join("\n");
}

/** Patterns for the folders that git ignores and that hold a readme or a package: a clean checkout will not have them. */
async function localFolders({ scope, repository, packages }: Survey, env: Environment): Promise<string[]> {
  const ignored = await ignoredPaths(new Git(scope.root, env)).catch((error: unknown) => {
    // Outside a checkout nothing is ignored.
    if (error instanceof RunError) return [];
    throw error;
  });
  const readmes = [...repository.foldersUnder(scope.starts)].flatMap(({ path, files }) =>
    files.filter((name) => README.test(name)).map((name) => childOf(path, name)),
  );
  const holders = new Set(
    [...readmes, ...packages.map(({ manifest }) => manifest)].flatMap((path) => [...ancestorsOf(path)]),
  );
  return ignored.filter((path) => holders.has(path)).map((path) => `${path.replace(/[*?[]/g, "[$&]")}/**`);
}

/** The level 2 headings that most of the packages' readmes already have. */
function commonSections(survey: Survey): string[] {
  const readmes = new Set(survey.packages.flatMap((item) => survey.ownFile(item, "readme") ?? []));
  const tally = new Map<string, number>();
  for (const { headings } of readOutlines(survey.scope.root, [...readmes])) {
    const texts = headings.filter(({ level, text }) => level === 2 && text !== "").map(({ text }) => text);
    for (const text of new Set(texts)) tally.set(text, (tally.get(text) ?? 0) + 1);
  }
  return [...tally]
    .filter(([, amount]) => amount >= FEWEST_READMES_TO_LEARN_FROM && amount > readmes.size / 2)
    .map(([text]) => `^${escapeRegex(text)}$`);
}

/** JSON is YAML, and quotes any text safely. */
function yamlList(comment: string, key: string, items: readonly unknown[]): string {
  return `# ${comment}\n${key}:\n${items.map((item) => `  - ${defuseJson(JSON.stringify(item))}\n`).join("")}`;
}
