import { basename, join, posix } from "node:path";
import { displayPath, resolveUserPath, writeAtomically } from "../../base/files/index.ts";
import { createReport, toFinding, type Report } from "../findings/index.ts";
import { registryPageOf } from "../../repository/packages/index.ts";
import { count, encodePath, escapeMarkdown, markdownCode, markdownTable } from "../../base/text/index.ts";
import { type DocsOptions, type IndexedPackage, Survey } from "./survey.ts";

/** Writes a Markdown table of the packages to `packageOutput`, by default packages.md in the root. */
export function indexPackages(
  options: DocsOptions & { readonly packageOutput?: string; readonly redact?: (text: string) => string },
): Report & { readonly indexPath: string } {
  const { cwd = process.cwd(), packageOutput, redact = String } = options;
  const survey = Survey.of(options);
  const indexPath = packageOutput ? resolveUserPath(cwd, packageOutput) : join(survey.scope.root, "packages.md");
  writeAtomically(indexPath, redact(indexPage(survey)));

  const message = `No package was found. Look at the scan paths and the language (${survey.settings.languages.join(", ")}).`;
  const report = createReport({
    title: "Package index",
    root: survey.scope.root,
    scope: `Wrote ${count(survey.indexed.length, "package")} to ${displayPath(cwd, indexPath)}.`,
    findings: [
      ...survey.warnings,
      ...survey.unindexed(),
      ...(survey.packages.length === 0 ? [toFinding("nothing-checked", "warning", { message })] : []),
    ],
    packages: survey.reportedPackages(),
  });
  return { ...report, indexPath };
}

function indexPage(survey: Survey): string {
  const { root, starts } = survey.scope;
  const base = starts.length === 1 ? starts[0]! : "";
  const link = (label: string, path: string | undefined): string =>
    path ? `[${label}](${encodePath(posix.relative(`/${base}`, `/${path}`))})` : "N/A";
  const isJava = survey.settings.languages.join() === "java";
  const rows = survey.indexed.map((item) => {
    const id = link(markdownCode(item.name), item.manifest);
    const readme = link("README", survey.ownFile(item, "readme"));
    const middle = isJava
      ? [item.group ? markdownCode(item.group) : "N/A", readme]
      : [readme, link("CHANGELOG", survey.ownFile(item, "changelog"))];
    return [id, ...middle, publishedLink(item)];
  });
  const header = isJava
    ? ["Artifact Id", "Group Id", "Readme", "Published Url"]
    : ["Package Id", "Readme", "Changelog", "Published Url"];
  return `# Package Index - ${escapeMarkdown(basename(join(root, base)))}\n\n${markdownTable(header, rows, (cell) => cell.replaceAll("|", "\\|"))}`;
}

function publishedLink({ language, name, group, isPublished }: IndexedPackage): string {
  // Anyone may own a private package's name in the registry.
  if (!isPublished) return "N/A";
  const place = registryPageOf(language, encodePath(name), group && encodePath(group));
  return place ? `[${place.badge ? `![${place.label}](${place.badge})` : place.label}](${place.url})` : "N/A";
}
