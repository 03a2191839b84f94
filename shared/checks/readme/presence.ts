import { nameOf, parentOf } from "../../base/files/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import type { Package } from "../../repository/packages/index.ts";
import type { Finding } from "../findings/index.ts";
import { KnownIssues } from "./known-issues.ts";
import type { Survey } from "./survey.ts";
import { type CheckResult, fileNames, type Target } from "./targets.ts";

/** A folder that must hold a readme or a changelog. */
interface Requirement {
  readonly folder: string;
  /** Any one of these files will do. */
  readonly names: readonly string[];
  /** What the folder is, as the start of a sentence. */
  readonly subject: string;
  /** A known issue for any of these folders excuses the missing file. */
  readonly excusedBy: readonly string[];
}

export function checkPresence(survey: Survey, target: Target, rootCheckEnabled: boolean): CheckResult {
  const { repository, settings, scope, required } = survey;
  const known = new KnownIssues(settings.knownPresenceIssues, "presence", target);
  const findingByFolder = new Map<string, Finding>();
  for (const { folder, names, subject, excusedBy } of listRequirements(survey, target, rootCheckEnabled)) {
    if (findingByFolder.has(folder) || repository.findFile(folder, names)) continue;
    const message = `${subject} has no ${listOf(names, "or")}. Add one to this folder.`;
    const finding: Finding = { rule: `${target}-missing`, severity: "error", path: folder || ".", message };
    findingByFolder.set(folder, known.excuse(finding, ...excusedBy));
  }
  return { checked: required.length, findings: [...findingByFolder.values()], stale: known.stale(scope.starts) };
}

function listRequirements(survey: Survey, target: Target, rootCheckEnabled: boolean): Requirement[] {
  const { settings, scope } = survey;
  if (target === "changelog" && settings.sharedChangelog) return [];
  const requirements = survey.required.flatMap((item) => packageRequirement(item, target, survey) ?? []);
  if (target === "readme" && rootCheckEnabled && scope.starts.includes("")) {
    const names = fileNames(target, settings.languages.includes("python") ? "python" : "js");
    requirements.push({ folder: "", names, subject: "The repository's root", excusedBy: [""] });
  }
  return requirements;
}

function packageRequirement(item: Package, target: Target, { repository }: Survey): Requirement | undefined {
  const { folder, language, name, manifest } = item;
  const names = fileNames(target, language);
  const above = parentOf(folder);
  // doc-warden took the folder above any .NET project for the package's, so a file there counts too.
  const isProjectFolder = language === "net" && folder === parentOf(manifest);
  if (isProjectFolder && repository.findFile(above, names)) return undefined;
  // It reported the folder above a Swift package too, so existing known issues name that folder.
  const excusedBy = language === "swift" || isProjectFolder ? [folder, above] : [folder];
  return { folder, names, subject: name ? `The package ${quote(name)}` : `The package of ${manifest}`, excusedBy };
}

export function checkFileNameCase(survey: Survey, target: Target): Finding[] {
  return survey.required.flatMap((item) => {
    const path = survey.ownFile(item, target);
    if (!path) return [];
    const stem = nameOf(path).split(".")[0]!;
    if (stem === stem.toUpperCase()) return [];
    const message = `The name must be in capitals. Rename ${stem} to ${stem.toUpperCase()}.`;
    return { rule: "file-name-case", severity: "error", path, line: 1, column: 1, message };
  });
}
