import { join, resolve } from "node:path";
import { displayPath, parentOf, readText, relativeInside } from "../../base/files/index.ts";
import { checkoutAround } from "../../repository/git/index.ts";
import type { Package, Repository } from "../../repository/packages/index.ts";
import type { Finding } from "../findings/index.ts";
import {
  KnownIssues,
  Omissions,
  PackageFiles,
  readSettingsIfAny,
  resolveScope,
  type Settings,
  type WideExcuse,
} from "../settings/index.ts";
import { Changelog } from "./changelog.ts";
import { subjectOfProblem } from "./model.ts";
import { findVersionProblems, type RuleOptions, toError } from "./version-problems.ts";

/** A version to look for in a changelog. */
export interface Release {
  /** A full path, at which there may be no file. */
  readonly file: string;
  readonly version: string;
  /** The packages that have this version, and all that may have entries in the file. Both are empty when not known. */
  readonly names: readonly string[];
  readonly allNames: ReadonlySet<string>;
}

/** What the docs settings say about changelogs, so that VerifyChangelog agrees with the scan. */
export class ChangelogPolicy {
  /** The folder that the settings' paths start at. */
  readonly root: string;
  readonly settings: Settings;
  readonly #known: KnownIssues;
  readonly #omissions: Omissions;

  /** Takes the settings that the options name, or else the nearest at or above a folder. */
  constructor(
    private readonly options: RuleOptions,
    cwd: string,
    folder = cwd,
  ) {
    const { settingsPath } = options;
    const repoRoot = settingsPath && (checkoutAround(folder) ?? cwd);
    const scope = resolveScope({ cwd: folder, repoRoot, scanPaths: [repoRoot ?? "."] });
    this.root = scope.root;
    this.settings = readSettingsIfAny({ settingsPath, cwd }, scope);
    this.#known = new KnownIssues(this.settings.knownIssues);
    this.#omissions = new Omissions(this.settings.omittedPaths);
  }

  findOwnChangelog(item: Package, repository: Repository): string | undefined {
    const files = new PackageFiles(repository, this.settings);
    const inFolderAbove = (): string | undefined =>
      item.language === "net" ? files.inFolder(parentOf(item.folder), "changelog", "net") : undefined;
    return files.own(item, "changelog") ?? inFolderAbove();
  }

  /** The changelog that the settings give to packages without one, or else that of the package's workspace. */
  findSharedChangelog({ workspace, language }: Package, repository: Repository): string | undefined {
    const { sharedChangelog } = this.settings;
    if (sharedChangelog) return displayPath(repository.root, join(this.root, sharedChangelog));
    if (workspace === undefined) return undefined;
    return new PackageFiles(repository, this.settings).inFolder(parentOf(workspace), "changelog", language);
  }

  /** Why the scan does not check a package's changelog, if it does not. Paths start at `root`. */
  findSkipReason(item: Package, changelog: string | undefined, root: string): string | undefined {
    const { publishedOnly, excludedPackages } = this.settings;
    const isOmitted = (path: string): boolean => this.#omissions.omits(this.#fromRoot(resolve(root, path)));
    if (!item.isPublished && (publishedOnly || !changelog)) return "not published";
    if (excludedPackages.has(item.name ?? "")) return "on the exclusion list";
    return isOmitted(changelog ?? item.manifest) ? "omitted" : undefined;
  }

  /** Whether the settings know that the package in this folder has no changelog. */
  excusesAbsence(folder: string): boolean {
    const path = this.#fromRoot(folder);
    return this.#known.excuses({ rule: "changelog-missing", path }, { target: "changelog", folders: [path] });
  }

  /** With `isWide`, an entry of known_content_issues counts too. It never excuses a check that names one file. */
  excuse(finding: Finding, file: string, subject: string | undefined, isWide: boolean): Finding {
    const path = this.#fromRoot(file);
    const wide: WideExcuse | undefined = isWide ? { target: "changelog", file: path } : undefined;
    const isKnown = !this.options.forRelease && this.#known.excuses({ rule: finding.rule, path, subject }, wide);
    return isKnown ? { ...finding, severity: "known" } : finding;
  }

  /** `path` names the file in messages. */
  read(file: string, path: string): Changelog {
    const { style = "auto" } = this.options;
    const text = readText(file, { shownAs: path, maxMebibytes: 16 });
    return Changelog.parse(text, path, style === "auto" ? this.settings.changelogStyle : style);
  }

  checkRelease(
    whole: Changelog,
    path: string,
    { file, version, names, allNames }: Release,
    { isWide = false } = {},
  ): { findings: Finding[]; isRelease: boolean } {
    const results = (names.length > 0 ? names : [""]).map((name) => {
      const changelog = name ? whole.ofPackage(name, allNames) : whole;
      const { problems, isRelease } = findVersionProblems(changelog, version, this.options);
      const findings = problems.map((problem) =>
        this.excuse(toError(path, problem), file, subjectOfProblem(problem, name, version), isWide),
      );
      return { findings, isRelease };
    });
    return {
      findings: results.flatMap(({ findings }) => findings),
      isRelease: results.some(({ isRelease }) => isRelease),
    };
  }

  /** A path outside the settings' folder stays a full one, which no entry matches. */
  #fromRoot(path: string): string {
    return relativeInside(this.root, path) ?? path;
  }
}
