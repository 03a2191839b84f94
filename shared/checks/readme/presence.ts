import { nameOf, parentOf } from "../../base/files/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import type { Language, Package } from "../../repository/packages/index.ts";
import type { CheckResult, Finding } from "../findings/index.ts";
import { isClassicName, type Target, usualNames } from "../settings/index.ts";
import type { Survey } from "./survey.ts";

/** A folder that must hold a readme or a changelog. */
interface Requirement {
  readonly folder: string;
  readonly language: Language;
  /** What the folder is, as the start of a sentence. */
  readonly owner: string;
  /** A known presence issue for any of these folders excuses the missing file. */
  readonly excusedBy: readonly string[];
}

export function checkPresence(survey: Survey, target: Target, rootCheckEnabled: boolean): CheckResult {
  const { files, known, required } = survey;
  const findingByFolder = new Map<string, Finding>();
  for (const { folder, language, owner, excusedBy } of listRequirements(survey, target, rootCheckEnabled)) {
    if (findingByFolder.has(folder) || files.inFolder(folder, target, language)) continue;
    const message = `${owner} has no ${listOf(usualNames(target, language), "or")}. Add one to this folder.`;
    const finding: Finding = { rule: `${target}-missing`, severity: "error", path: folder || ".", message };
    findingByFolder.set(folder, known.excuse(finding, undefined, { target, folders: excusedBy }));
  }
  known.markChecked(`${target}-missing`);
  return { checked: required.length, findings: [...findingByFolder.values()] };
}

function listRequirements(survey: Survey, target: Target, rootCheckEnabled: boolean): Requirement[] {
  const { settings, scope } = survey;
  if (target === "changelog" && settings.sharedChangelog) return [];
  const requirements = survey.required.flatMap((item) => packageRequirement(item, target, survey) ?? []);
  if (target === "readme" && rootCheckEnabled && scope.starts.includes("")) {
    const language = settings.languages.includes("python") ? "python" : "js";
    requirements.push({ folder: "", language, owner: "The repository's root", excusedBy: [""] });
  }
  return requirements;
}

function packageRequirement(item: Package, target: Target, { files }: Survey): Requirement | undefined {
  const { folder, language, name, manifest } = item;
  if (files.named(item, target)) return undefined;
  const above = parentOf(folder);
  // doc-warden took the folder above any .NET project for the package's, so a file there counts too.
  const isProjectFolder = language === "net" && folder === parentOf(manifest);
  if (isProjectFolder && files.inFolder(above, target, language)) return undefined;
  // It reported the folder above a Swift package too, so existing known issues name that folder.
  const excusedBy = language === "swift" || isProjectFolder ? [folder, above] : [folder];
  return { folder, language, owner: name ? `The package ${quote(name)}` : `The package of ${manifest}`, excusedBy };
}

export function checkFileNameCase({ required, files, known }: Survey, target: Target): Finding[] {
  return required.flatMap((item) => {
    const path = files.own(item, target);
    if (!path || !isClassicName(path, target, item)) return [];
    const stem = nameOf(path).split(".")[0]!;
    if (stem === stem.toUpperCase()) return [];
    const message = `The name must be in capitals. Rename ${stem} to ${stem.toUpperCase()}.`;
    return known.excuse({ rule: "file-name-case", severity: "error", path, line: 1, column: 1, message });
  });
}
