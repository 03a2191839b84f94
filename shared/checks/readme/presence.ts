import { nameOf, parentOf } from "../../base/files/index.ts";
import type { Finding } from "../findings/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import { KnownIssues } from "./known-issues.ts";
import type { KnownIssue } from "./settings.ts";
import { fileNames, type Survey, type Target } from "./survey.ts";

export interface Checked {
  /** How many packages or files were looked at. */
  readonly amount: number;
  readonly findings: readonly Finding[];
  readonly stale: readonly KnownIssue[];
}

export function checkPresence(survey: Survey, target: Target, rootCheckEnabled: boolean): Checked {
  const { repository, settings, scope } = survey;
  const known = new KnownIssues(settings.knownPresenceIssues, "presence", target);
  const findings = new Map<string, Finding>();
  const require = (folder: string, names: readonly string[], subject: string, ...otherExcuses: string[]): void => {
    if (
      findings.has(folder) ||
      (target === "changelog" && settings.sharedChangelog) ||
      repository.findFile(folder, names)
    )
      return;
    const message = `${subject} has no ${listOf(names, "or")}. Add one to this folder.`;
    findings.set(
      folder,
      known.excuse(
        { rule: `${target}-missing`, severity: "error", path: folder || ".", message },
        folder,
        ...otherExcuses,
      ),
    );
  };

  const packages = survey.required;
  for (const { folder, language, name, manifest } of packages) {
    // doc-warden reported the folder above a Swift package, so existing settings name that one.
    // It took the folder above any .NET project for the package's, so a file there counts too.
    const isBesideProject = language === "net" && folder === parentOf(manifest);
    if (isBesideProject && repository.findFile(parentOf(folder), fileNames(target, language))) continue;
    const otherExcuses = language === "swift" || isBesideProject ? [parentOf(folder)] : [];
    require(folder, fileNames(
      target,
      language,
    ), `The package ${name ? quote(name) : `of ${manifest}`}`, ...otherExcuses);
  }
  if (target === "readme" && rootCheckEnabled && scope.starts.includes("")) {
    require("", fileNames(target, settings.languages.includes("python") ? "python" : "js"), "The repository's root");
  }
  return { amount: packages.length, findings: [...findings.values()], stale: known.stale(scope.starts) };
}

export function checkFileNameCase(survey: Survey, target: Target): Finding[] {
  return survey.required.flatMap((item) => {
    const path = survey.ownFile(item, target);
    const stem = nameOf(path ?? "").split(".")[0]!;
    if (!path || stem === stem.toUpperCase()) return [];
    return {
      rule: "file-name-case",
      severity: "error",
      path,
      line: 1,
      column: 1,
      message: `The name must be in capitals. Rename ${stem} to ${stem.toUpperCase()}.`,
    };
  });
}
