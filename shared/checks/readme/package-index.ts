import { basename, join } from "node:path";
import { displayPath, pathFrom, resolveUserPath, writeAtomically } from "../../base/files/index.ts";
import { createReport, type Finding, toFinding, type Report } from "../findings/index.ts";
import { registryPageOf } from "../../repository/packages/index.ts";
import { count, encodePath, escapeMarkdown, markdownCode, markdownTable } from "../../base/text/index.ts";
import { type DocsOptions, type IndexedPackage, Survey } from "./survey.ts";

/** Writes a Markdown table of the packages to `packageOutput`, by default packages.md in the root. */
export function indexPackages(
  options: DocsOptions & { readonly packageOutput?: string; readonly redact?: (text: string) => string },
): Report & Required<Pick<Report, "packages">> & { readonly indexPath: string } {
  const { cwd = process.cwd(), packageOutput, redact = String } = options;
  const survey = Survey.load(options);
  const indexPath = packageOutput ? resolveUserPath(cwd, packageOutput) : join(survey.scope.root, "packages.md");
  writeAtomically(indexPath, redact(indexPage(survey)));

  const message = `No package was found. Look at the scan paths and the language (${survey.settings.languages.join(", ")}).`;
  const report = createReport({
    title: "Package index",
    root: survey.scope.root,
    scope: `Wrote ${count(survey.indexed.length, "package")} to ${displayPath(cwd, indexPath)}.`,
    findings: [
      ...survey.warnings,
      ...warnOfUnindexed(survey),
      ...(survey.packages.length === 0 ? [toFinding("nothing-checked", "warning", { message })] : []),
    ],
    packages: survey.reportedPackages(),
  });
  return { ...report, indexPath };
}

/** Warns of each published package that the index must leave out, for lack of a name or a version. */
function warnOfUnindexed({ required }: Survey): Finding[] {
  return required
    .filter(({ isPublished, problem }) => isPublished && !problem)
    .filter(({ name, version }) => name === undefined || version === undefined)
    .map(({ name, manifest }) =>
      toFinding("manifest-incomplete", "warning", {
        message: `No ${name === undefined ? "name" : "version"} can be read from this manifest, so its package is not indexed.`,
        location: { path: manifest, line: 1, column: 1 },
      }),
    );
}

function indexPage(survey: Survey): string {
  const { root, starts } = survey.scope;
  const base = starts.length === 1 ? starts[0]! : "";
  const link = (label: string, path: string | undefined): string =>
    path ? `[${label}](${encodePath(pathFrom(base, path))})` : "N/A";
  const isJava = survey.settings.languages.join() === "java";
  const rows = survey.indexed.map((item) => {
    const id = link(markdownCode(item.name), item.manifest);
    const readme = link("README", survey.files.own(item, "readme"));
    if (isJava) return [id, item.group ? markdownCode(item.group) : "N/A", readme, publishedLink(item)];
    return [id, readme, link("CHANGELOG", survey.files.own(item, "changelog")), publishedLink(item)];
  });
  const header = isJava
    ? ["Artifact Id", "Group Id", "Readme", "Published Url"]
    : ["Package Id", "Readme", "Changelog", "Published Url"];
  const table = markdownTable(header, rows, (cell) => cell.replaceAll("|", "\\|"));
  return `# Package Index - ${escapeMarkdown(basename(join(root, base)))}\n\n${table}`;
}

function publishedLink({ language, name, publishedName = name, group, isPublished }: IndexedPackage): string {
  // A private package gets no link, because a stranger may own its name in the registry.
  if (!isPublished) return "N/A";
  const page = registryPageOf(language, encodePath(publishedName), group && encodePath(group));
  if (!page) return "N/A";
  const label = page.badge ? `![${page.label}](${page.badge})` : page.label;
  return `[${label}](${page.url})`;
}
