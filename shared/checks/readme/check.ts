import workerSource from "#workers/outline";
import { InputError } from "../../base/diagnostics/index.ts";
import { type CheckResult, createReport, type Finding, toFinding, type Report } from "../findings/index.ts";
import { count, listOf, quote } from "../../base/text/index.ts";
import { SharedWork } from "../../base/threads/index.ts";
import { type KnownIssue, resolveScope, type Scope, type Target } from "../settings/index.ts";
import { checkChangelogs } from "./changelog-entries.ts";
import { checkReadmes } from "./content.ts";
import { type Outline, readOutlines } from "./outline.ts";
import { checkFileNameCase, checkPresence } from "./presence.ts";
import { type DocsOptions, type ReadmeListener, Survey } from "./survey.ts";

export interface DocsCheckOptions extends DocsOptions {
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
  /** How many were checked of each noun: package, readme or changelog. */
  readonly checked: Map<string, number>;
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
export async function checkDocs(options: DocsCheckOptions): Promise<Report> {
  const { command = "scan", target } = options;
  if (target === "all" && command !== "scan")
    throw new InputError(`The target "all" works only with scan. Give ${command} the target readme or changelog.`);
  const scope = resolveScope(options);
  const { report } = await surveyAndCheck(scope, (onReadme) => Survey.load(options, scope, onReadme), options);
  return report;
}

/** Parses the readmes while `createSurvey` walks the tree, and then runs the checks. */
export async function surveyAndCheck(
  scope: Scope,
  createSurvey: (onReadme?: ReadmeListener) => Survey,
  options: DocsCheckOptions,
): Promise<Checks> {
  const readmes = new SharedWork(scope.root, OUTLINING);
  try {
    const needsReadmes = options.command !== "presence" && options.target !== "changelog";
    const survey = createSurvey(needsReadmes ? (path) => readmes.add(path) : undefined);
    return runChecks(survey, await readmes.finish(), options);
  } finally {
    readmes.stop();
  }
}

function runChecks(survey: Survey, readmes: readonly Outline[], options: DocsCheckOptions): Checks {
  const { command = "scan", target, pipelineStage, rootCheckEnabled = survey.settings.rootCheckEnabled } = options;
  const targets: Target[] = target === "all" ? ["readme", "changelog"] : [target ?? "readme"];
  const totals: Totals = { findings: [...survey.warnings], checked: new Map() };
  const record = (noun: string, { checked, findings }: CheckResult): void => {
    totals.checked.set(noun, checked);
    totals.findings = totals.findings.concat(findings);
  };
  for (const each of targets) {
    if (command !== "content") record("package", checkPresence(survey, each, rootCheckEnabled));
    if (command !== "presence")
      record(
        each,
        each === "readme" ? checkReadmes(survey, readmes) : checkChangelogs(survey, pipelineStage === "release"),
      );
    if (command === "scan" && target) totals.findings = totals.findings.concat(checkFileNameCase(survey, each));
  }
  // These rules are not tied to a target, so only a whole scan can tell that they found nothing.
  if (command === "scan" && target === "all") survey.known.markChecked("file-name-case", "file-unreadable");
  return { report: buildReport(survey, TITLES[target ?? "readme"], totals), survey };
}

function buildReport(survey: Survey, title: string, { findings, checked }: Totals): Report {
  const { languages, staleKnownIssues: staleSeverity } = survey.settings;
  const aboutSettings: Finding[] = [];
  let scope = `Checked ${listOf(Array.from(checked, ([noun, amount]) => count(amount, noun)))}.`;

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
