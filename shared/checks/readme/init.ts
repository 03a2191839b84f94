import { existsSync } from "node:fs";
import { InputError } from "../../base/diagnostics/index.ts";
import { parseDocument, writeAtomically } from "../../base/files/index.ts";
import { escapeRegex } from "../../base/regex/index.ts";
import { count, listOf } from "../../base/text/index.ts";
import { type Language, LANGUAGES, type Package, parseLanguages } from "../../repository/packages/index.ts";
import { locateSettings, resolveScope } from "../settings/index.ts";
import { formatKnownIssues, KNOWN_ISSUES_COMMENT, toYamlText } from "./baseline.ts";
import { type DocsCheckOptions, surveyAndCheck } from "./check.ts";
import { readOutlines } from "./outline.ts";
import { type ReadmeListener, Survey } from "./survey.ts";

const FEWEST_READMES_TO_LEARN_FROM = 2;

/** The settings that `init` chooses from what the repository holds. */
interface Rules {
  readonly languages: readonly Language[];
  readonly publishedOnly: boolean;
  readonly sharedChangelog: string | undefined;
  readonly sections: readonly string[];
}

/** Writes settings under which the repository passes today. Gives a sentence that says what it wrote. */
export async function initSettings(
  options: DocsCheckOptions & { readonly sections: readonly string[] },
): Promise<string> {
  const scope = resolveScope(options, { findsSettings: false });
  const { path, shownAs } = locateSettings(options, scope);
  if (existsSync(path))
    throw new InputError(
      "The settings file already exists. Add --update to remove its stale entries, or move it away to start afresh.",
      { path: shownAs },
    );
  const surveyWith = (settings: string, onReadme?: ReadmeListener): Survey =>
    new Survey(scope, parseDocument(settings, shownAs), { env: options.env, onReadme });

  const givenLanguages = parseLanguages(options.language);
  const searchedLanguages = givenLanguages.length > 0 ? givenLanguages : LANGUAGES;
  const rules = chooseRules(
    surveyWith(`language: [${searchedLanguages.join(", ")}]\n`),
    givenLanguages,
    options.sections,
  );
  const rulesYaml = formatRules(rules);

  const { survey } = await surveyAndCheck(scope, (onReadme) => surveyWith(rulesYaml, onReadme), {
    target: options.target ?? "all",
    env: options.env,
  });
  const issues = formatKnownIssues(survey.known.judgements.map(({ mistake }) => mistake));
  writeAtomically(path, `${rulesYaml}\n${yamlList(KNOWN_ISSUES_COMMENT, "known_issues", issues)}`);
  return `Wrote ${shownAs} for ${listOf(rules.languages)}, with ${count(rules.sections.length, "required section")} and ${count(issues.length, "known issue")}.`;
}

function chooseRules(survey: Survey, givenLanguages: readonly Language[], givenSections: readonly string[]): Rules {
  const published = survey.packages.filter(({ isPublished }) => isPublished);
  const publishedOnly = published.length > 0;
  const packages = publishedOnly ? published : survey.packages;
  const foundLanguages = LANGUAGES.filter((language) => packages.some((item) => item.language === language));
  const languages = givenLanguages.length > 0 ? givenLanguages : foundLanguages;
  if (languages.length === 0)
    throw new InputError(`No package was found. Name a language with -l: ${listOf(LANGUAGES, "or")}.`);
  return {
    languages,
    publishedOnly,
    sections: givenSections.length > 0 ? givenSections : findCommonSections(survey, packages),
    sharedChangelog: findSharedChangelog(survey, packages),
  };
}

/** Gives a regex for each level 2 heading that most of the packages' readmes already have. */
function findCommonSections(survey: Survey, packages: readonly Package[]): string[] {
  const readmes = new Set(packages.flatMap((item) => survey.files.own(item, "readme") ?? []));
  const tally = new Map<string, number>();
  for (const { headings } of readOutlines(survey.scope.root, [...readmes])) {
    const texts = headings.filter(({ level, text }) => level === 2 && text !== "").map(({ text }) => text);
    for (const text of new Set(texts)) tally.set(text, (tally.get(text) ?? 0) + 1);
  }
  return [...tally]
    .filter(([, amount]) => amount >= FEWEST_READMES_TO_LEARN_FROM && amount > readmes.size / 2)
    .map(([text]) => `^${escapeRegex(text)}$`);
}

/** The root's changelog is taken to be shared when most of the packages below the root lack one of their own. */
function findSharedChangelog({ files }: Survey, packages: readonly Package[]): string | undefined {
  const below = packages.filter(({ folder }) => folder !== "");
  const withOwn = below.filter((item) => files.own(item, "changelog"));
  const isShared = below.length > 0 && withOwn.length < packages.length / 2;
  return isShared ? files.inFolder("", "changelog", "python") : undefined;
}

function formatRules({ languages, publishedOnly, sharedChangelog, sections }: Rules): string {
  return [
    `language: ${languages.length === 1 ? languages[0]! : `[${languages.join(", ")}]`}\n`,
    `# Leave out private packages, and readmes that are not a package's own.\npublished_only: ${publishedOnly}\n`,
    ...(sharedChangelog
      ? [`# For the packages that have no changelog of their own.\nshared_changelog: ${sharedChangelog}\n`]
      : []),
    "# A package's readme must not be empty.\nrequire_readme_text: true\n",
    "# Check the links and the marked code blocks of every tracked Markdown file.\ncheck_links: true\ncheck_snippets: true\n",
    yamlList("Files to leave out. * also matches /.", "omitted_paths", []),
    yamlList(
      "Regexes that must each be found in a heading of every readme.",
      "required_readme_sections",
      sections.map(toYamlText),
    ),
  ].join("\n");
}

function yamlList(comment: string, key: string, items: readonly string[]): string {
  return `# ${comment}\n${key}:\n${items.map((item) => `  - ${item}\n`).join("")}`;
}
