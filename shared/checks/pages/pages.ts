import { realpathSync } from "node:fs";
import type { Host } from "../../base/command/index.ts";
import type { Diagnostic } from "../../base/diagnostics/index.ts";
import { ancestorsOf, childOf, isWithin, pathFrom, relativeInside } from "../../base/files/index.ts";
import { count } from "../../base/text/index.ts";
import { checkoutAround, type Git, gitOfBuild } from "../../repository/git/index.ts";
import { type CheckResult, createReport, type Finding, type Report, toFinding } from "../findings/index.ts";
import {
  KnownIssues,
  Omissions,
  readSettingsIfAny,
  resolveScope,
  type Scope,
  type ScopeOptions,
  type Settings,
} from "../settings/index.ts";
import { Files } from "./files.ts";

export type PagesOptions = ScopeOptions;

export const isMarkdown = (path: string): boolean => /\.(md|mdx|markdown)$/i.test(path);

/**
 * The files that a check is to look at. Here paths start at the checkout's top, as a link's do. In findings and in the
 * settings they start at the scope's root, which may lie lower.
 */
export class Pages {
  /** The tracked files in the scan paths that are not omitted. */
  readonly selected: readonly string[];
  /** The Markdown among them. A link to a page is left out: its relative links start where the page really is. */
  readonly markdown: readonly string[];
  /** The scope's root, from the top. */
  readonly prefix: string;

  private constructor(
    readonly scope: Scope,
    readonly settings: Settings,
    readonly known: KnownIssues,
    readonly files: Files,
    /** Absent outside a checkout. */
    readonly git: Git | undefined,
  ) {
    this.prefix = relativeInside(files.top, realpathSync(scope.root)) ?? "";
    const omissions = new Omissions(settings.omittedPaths);
    const starts = new Set(scope.starts.map((start) => (start === "" ? this.prefix : childOf(this.prefix, start))));
    const isInScope = (path: string): boolean =>
      starts.has("") || starts.has(path) || ancestorsOf(path).some((folder) => starts.has(folder));
    this.selected = files.all.filter(
      (path) => isInScope(path) && !/(^|\/)node_modules\//.test(path) && !omissions.omits(this.fromRoot(path)),
    );
    this.markdown = this.selected.filter((path) => isMarkdown(path) && !files.isLink(path));
  }

  /** For a check that runs alone, with the settings if there are any. */
  static load(options: PagesOptions, host: Host): Promise<Pages> {
    const located = { ...options, cwd: host.cwd };
    const scope = resolveScope(located, { takesFiles: true });
    const settings = readSettingsIfAny(located, scope);
    return Pages.open(scope, settings, new KnownIssues(settings.knownIssues), host);
  }

  static async open(scope: Scope, settings: Settings, known: KnownIssues, host: Host): Promise<Pages> {
    const top = checkoutAround(scope.root);
    const git = top === undefined ? undefined : gitOfBuild(top, host);
    const files = git ? await Files.ofCheckout(git) : Files.ofFolder(realpathSync(scope.root));
    return new Pages(scope, settings, known, files, git);
  }

  fromRoot(path: string): string {
    if (this.prefix === "") return path;
    return isWithin(this.prefix, path) ? path.slice(this.prefix.length + 1) : pathFrom(this.prefix, path);
  }

  /** Gives a finding its path from the root, and the severity `known` if the settings excuse it. */
  judge(finding: Finding, subject?: string): Finding {
    return this.known.excuse({ ...finding, path: this.fromRoot(finding.path) }, subject);
  }

  unreadable(path: string, problem: Diagnostic): Finding {
    return this.judge(toFinding("file-unreadable", "error", { location: { path }, ...problem }));
  }

  /** The report of a check that ran alone. */
  report(title: string, noun: string, { checked, findings, remark = "" }: CheckResult): Report {
    const warnings = this.settings.warnings.map((warning) => toFinding("settings", "warning", warning));
    if (this.markdown.length === 0) {
      const message = "Nothing was checked: git tracks no Markdown file here that the settings do not omit.";
      warnings.push(toFinding("nothing-checked", "warning", { message }));
    }
    const scope = `Checked ${count(checked, noun)} in ${count(this.markdown.length, "file")}. ${remark}`.trimEnd();
    return createReport({ title, root: this.scope.root, scope, findings: [...findings, ...warnings] });
  }
}
