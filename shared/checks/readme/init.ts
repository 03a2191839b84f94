import { existsSync } from "node:fs";
import { InputError } from "../../base/diagnostics/index.ts";
import { childOf, displayPath, parseDocument, writeAtomically } from "../../base/files/index.ts";
import { escapeRegex } from "../../base/regex/index.ts";
import { count, defuseJson, listOf } from "../../base/text/index.ts";
import { LANGUAGES, parseLanguages } from "../../repository/packages/index.ts";
import type { Finding } from "../findings/index.ts";
import { type DocsCheckOptions, surveyAndCheck } from "./check.ts";
import { readOutlines } from "./outline.ts";
import { resolveScope } from "./scope.ts";
import { settingsPathOf, Survey } from "./survey.ts";

const FEWEST_READMES_TO_LEARN_FROM = 2;

/** Writes settings under which the repository passes today. Gives a sentence that says what it wrote. */
export async function initSettings(
  options: DocsCheckOptions & { readonly sections: readonly string[] },
): Promise<string> {
  const scope = resolveScope(options, { findsSettings: false });
  const path = settingsPathOf(options, scope);
  const shownAs = displayPath(options.cwd ?? process.cwd(), path);
  if (existsSync(path))
    throw new InputError(
      "The settings file already exists. Add --update to remove its stale entries, or move it away to start afresh.",
      { path: shownAs },
    );
  const surveyWith = (text: string, onReadme?: (path: string) => void): Survey =>
    new Survey(scope, parseDocument(text, shownAs), { env: options.env, onReadme });

  const chosen = parseLanguages(options.language);
  const first = surveyWith(`language: [${(chosen.length > 0 ? chosen : LANGUAGES).join(", ")}]\n`);
  const publishedOnly = first.packages.some(({ isPublished }) => isPublished);
  const packages = first.packages.filter(({ isPublished }) => isPublished || !publishedOnly);
  const languages =
    chosen.length > 0 ? chosen : LANGUAGES.filter((language) => packages.some((item) => item.language === language));
  if (languages.length === 0)
    throw new InputError(`No package was found. Name a language with -l: ${listOf(LANGUAGES, "or")}.`);
  const readmes = packages.flatMap((item) => first.ownFile(item, "readme") ?? []);
  const sections = options.sections.length > 0 ? options.sections : commonSections(scope.root, new Set(readmes));

  const withOwn = packages.filter((item) => item.folder !== "" && first.ownFile(item, "changelog"));
  const shared =
    packages.length > 1 && withOwn.length < packages.length / 2
      ? first.repository.findFile("", ["CHANGELOG.md"])
      : undefined;

  const rules = [
    `language: ${languages.length === 1 ? languages.join() : `[${languages.join(", ")}]`}\n`,
    `# Leave out private packages, and readmes that are not a package's own.\npublished_only: ${publishedOnly}\n`,
    ...(shared ? [`# For the packages that have no changelog of their own.\nshared_changelog: ${shared}\n`] : []),
    yamlList("Files to leave out. * also matches /.", "omitted_paths", []),
    yamlList("Regexes that must each be found in a heading of every readme.", "required_readme_sections", sections),
  ].join("\n");
  const { report } = await surveyAndCheck(scope, (onReadme) => surveyWith(rules, onReadme), {
    target: options.target ?? "all",
    pipelineStage: "release",
  });
  const failures = report.findings.filter(({ severity, rule }) => severity === "error" || rule === "version-unknown");
  const isPresence = ({ rule }: Finding): boolean => rule === "readme-missing" || rule === "changelog-missing";
  const missingFile = ({ rule, path: folder }: Finding): string =>
    childOf(folder === "." ? "" : folder, rule === "readme-missing" ? "README.md" : "CHANGELOG.md");
  const presence = failures.filter(isPresence).map((failure) => [missingFile(failure), failure.rule]);
  const content = [
    ...new Map(
      failures
        .filter((failure) => !isPresence(failure) && failure.rule !== "file-name-case")
        .map((failure) => [failure.path, failure.rule]),
    ),
  ];
  const advice = "These do not fail the check. `engsys docs init --update` removes those that are mended.";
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

/** The level 2 headings that most of the packages' readmes already have. */
function commonSections(root: string, readmes: ReadonlySet<string>): string[] {
  const tally = new Map<string, number>();
  for (const { headings } of readOutlines(root, [...readmes])) {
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
