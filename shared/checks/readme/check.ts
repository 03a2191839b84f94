import workerSource from "#workers/outline";
import { type Host, libraryHost } from "../../base/command/index.ts";
import { InputError } from "../../base/diagnostics/index.ts";
import { type CheckResult, createReport, type Finding, toFinding, type Report } from "../findings/index.ts";
import { count, listOf, quote } from "../../base/text/index.ts";
import { SharedWork } from "../../base/threads/index.ts";
import { checkLinksOfPages, type LinksOptions } from "../links/index.ts";
import { checkPathLengths, Pages } from "../pages/index.ts";
import { checkSnippetsOfPages, type SnippetsOptions } from "../snippets/index.ts";
import { type KnownIssue, resolveScope, type Scope, type Target } from "../settings/index.ts";
import { checkChangelogs } from "./changelog-entries.ts";
import { checkReadmes } from "./content.ts";
import { type Outline, readOutlines } from "./outline.ts";
import { checkFileNameCase, checkPresence } from "./presence.ts";
import { type DocsOptions, type ReadmeListener, Survey } from "./survey.ts";

export interface DocsCheckOptions extends DocsOptions, LinksOptions, SnippetsOptions {
  /** Default: `scan`, which is both of the others. */
  readonly command?: "scan" | "presence" | "content";
  /** Default: `readme`. Giving one to `scan` also checks that file names are in capitals. */
  readonly target?: Target | "all";
  /** At `release`, an empty changelog entry fails. */
  readonly pipelineStage?: "pr" | "ci" | "release";
  /** Overrides the settings. */
  readonly rootCheckEnabled?: boolean;
}

interface Checks {
  readonly report: Report;
  readonly survey: Survey;
}

/** The results of all the checks together. */
interface Totals {
  findings: Finding[];
  /** How many were checked of each noun: package, readme, changelog, link or snippet. */
  readonly checked: Map<string, number>;
  /** Sentences about what was not checked. */
  readonly remarks: string[];
}

const TITLES = { readme: "Readme check", changelog: "Changelog check", all: "Readme and changelog check" };

// Parsing the readmes takes as long as the walk, so another thread does it meanwhile.
const OUTLINING = {
  work: readOutlines,
  workerSource,
  filesBeforeThreads: 32,
  mostWorkers: 1,
  batchFiles: 8,
  backlogBatches: Infinity,
};

/** Checks readmes and changelogs. Throws an InputError when the settings or an option is bad. */
export function checkDocs(options: DocsCheckOptions): Promise<Report> {
  return checkDocsOnHost(options, libraryHost({ cwd: options.cwd, env: options.env }));
}

export async function checkDocsOnHost(options: DocsCheckOptions, host: Host): Promise<Report> {
  const { command = "scan", target } = options;
  if (target === "all" && command !== "scan")
    throw new InputError(`The target "all" works only with scan. Give ${command} the target readme or changelog.`);
  const scope = resolveScope(options);
  const { report } = await surveyAndCheck(scope, (onReadme) => Survey.load(options, scope, onReadme), options, host);
  return report;
}

/** Parses the readmes while `createSurvey` walks the tree, and then runs the checks. */
export async function surveyAndCheck(
  scope: Scope,
  createSurvey: (onReadme?: ReadmeListener) => Survey,
  options: DocsCheckOptions,
  host: Host = libraryHost({ cwd: options.cwd, env: options.env }),
): Promise<Checks> {
  const readmes = new SharedWork(scope.root, OUTLINING);
  try {
    const needsReadmes = options.command !== "presence" && options.target !== "changelog";
    const survey = createSurvey(needsReadmes ? (path) => readmes.add(path) : undefined);
    const totals = checkPackages(survey, await readmes.finish(), options);
    const { command = "scan", target = "readme" } = options;
    if (command === "scan" && target !== "changelog") await checkPages(survey, totals, options, host);
    return { report: buildReport(survey, TITLES[target], totals), survey };
  } finally {
    readmes.stop();
  }
}

function checkPackages(survey: Survey, readmes: readonly Outline[], options: DocsCheckOptions): Totals {
  const { command = "scan", target, pipelineStage, rootCheckEnabled = survey.settings.rootCheckEnabled } = options;
  const targets: Target[] = target === "all" ? ["readme", "changelog"] : [target ?? "readme"];
  const totals: Totals = { findings: [...survey.warnings], checked: new Map(), remarks: [] };
  for (const each of targets) {
    if (command !== "content") record(totals, "package", checkPresence(survey, each, rootCheckEnabled));
    if (command !== "presence")
      record(
        totals,
        each,
        each === "readme" ? checkReadmes(survey, readmes) : checkChangelogs(survey, pipelineStage === "release"),
      );
    if (command === "scan" && target) totals.findings = totals.findings.concat(checkFileNameCase(survey, each));
  }
  // These rules are not tied to a target, so only a whole scan can tell that they found nothing.
  if (command === "scan" && target === "all") survey.known.markChecked("file-name-case", "file-unreadable");
  return totals;
}

/** Runs the checks of tracked files that the settings turn on. */
async function checkPages(
  { scope, settings, known }: Survey,
  totals: Totals,
  options: DocsCheckOptions,
  host: Host,
): Promise<void> {
  const { checkLinks, checkSnippets, maxPathLength, maxFolderPathLength } = settings;
  const warnOfIdleInput = (key: string): void => {
    const message = `An input has no effect on the scan, because the settings lack "${key}: true".`;
    totals.findings.push(toFinding("settings", "warning", { message }));
  };
  if (!checkLinks && (options.base || options.remote)) warnOfIdleInput("check_links");
  if (!checkSnippets && options.fix) warnOfIdleInput("check_snippets");
  if (!checkLinks && !checkSnippets && (maxPathLength ?? maxFolderPathLength) === undefined) return;
  const pages = await Pages.open(scope, settings, known, host);
  totals.findings = totals.findings.concat(checkPathLengths(pages));
  if (checkSnippets) record(totals, "snippet", await checkSnippetsOfPages(pages, options));
  if (checkLinks) record(totals, "link", await checkLinksOfPages(pages, options, host));
}

function record(totals: Totals, noun: string, { checked, findings, remark }: CheckResult): void {
  totals.checked.set(noun, checked);
  totals.findings = totals.findings.concat(findings);
  if (remark) totals.remarks.push(remark);
}

function buildReport(survey: Survey, title: string, { findings, checked, remarks }: Totals): Report {
  const { languages, staleKnownIssues: staleSeverity } = survey.settings;
  const aboutSettings: Finding[] = [];
  let scope = [`Checked ${listOf(Array.from(checked, ([noun, amount]) => count(amount, noun)))}.`, ...remarks].join(
    " ",
  );

  if ([...checked.values()].every((amount) => amount === 0)) {
    const message = `Nothing was checked: no ${listOf([...checked.keys()], "or")} was found that the settings apply to. Look at the scan paths, the language (${languages.join(", ")}), omitted_paths and required_readme_sections.`;
    aboutSettings.push(toFinding("nothing-checked", "warning", { message }));
  }
  const stale = survey.known.findStale(survey.scope.starts);
  const [firstStale] = stale;
  if (firstStale) {
    const message = describeStale(stale);
    if (staleSeverity === "note") scope += ` ${message}`;
    else aboutSettings.push(toFinding("known-issue-stale", staleSeverity, { message, location: firstStale.location }));
  }
  return createReport({
    title,
    root: survey.scope.root,
    scope,
    findings: [...findings, ...aboutSettings],
    packages: survey.reportedPackages(),
  });
}

function describeStale(stale: readonly KnownIssue[]): string {
  const paths = stale.map(({ path }) => quote(path || "."));
  const verb = stale.length === 1 ? "excuses" : "excuse";
  return `${count(stale.length, "known issue")} ${verb} nothing: ${listOf(paths, "and", 5)}. \`engsys docs init --update\` removes them.`;
}
