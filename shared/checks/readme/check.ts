import workerSource from "#workers/outline";
import { InputError } from "../../base/diagnostics/index.ts";
import { createReport, type Finding, toFinding, type Report } from "../findings/index.ts";
import { count, listOf, quote } from "../../base/text/index.ts";
import { SharedWork } from "../../base/threads/index.ts";
import { checkChangelogs, checkReadmes } from "./content.ts";
import { type Outline, readOutlines } from "./outline.ts";
import { checkFileNameCase, checkPresence } from "./presence.ts";
import { resolveScope, type Scope } from "./scope.ts";
import type { KnownIssue } from "./settings.ts";
import { type DocsOptions, Survey, type Target } from "./survey.ts";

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
  readonly stale: readonly KnownIssue[];
}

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
  return (await surveyAndCheck(scope, (onReadme) => Survey.of(options, scope, onReadme), options)).report;
}

export async function surveyAndCheck(
  scope: Scope,
  takeSurvey: (onReadme?: (path: string) => void) => Survey,
  options: DocsCheckOptions,
): Promise<Checks> {
  const readmes = new SharedWork(scope.root, OUTLINING);
  try {
    const needsReadmes = options.command !== "presence" && options.target !== "changelog";
    const survey = takeSurvey(needsReadmes ? (path) => readmes.add(path) : undefined);
    return check(survey, await readmes.finish(), options);
  } finally {
    readmes.stop();
  }
}

function check(survey: Survey, readmes: readonly Outline[], options: DocsCheckOptions): Checks {
  const { command = "scan", target, pipelineStage, rootCheckEnabled = survey.settings.rootCheckEnabled } = options;
  const targets: Target[] = target === "all" ? ["readme", "changelog"] : [target ?? "readme"];
  const findings: (readonly Finding[])[] = [survey.warnings];
  const stale: KnownIssue[] = [];
  const amounts = new Map<string, number>();
  for (const each of targets) {
    if (command !== "content") {
      const presence = checkPresence(survey, each, rootCheckEnabled);
      amounts.set("package", presence.amount);
      findings.push(presence.findings);
      stale.push(...presence.stale);
    }
    if (command !== "presence") {
      const content =
        each === "readme" ? checkReadmes(survey, readmes) : checkChangelogs(survey, pipelineStage === "release");
      amounts.set(each, content.amount);
      findings.push(content.findings);
      stale.push(...content.stale);
    }
    if (command === "scan" && target) findings.push(checkFileNameCase(survey, each));
  }

  if ([...amounts.values()].every((amount) => amount === 0)) {
    const message = `Nothing was checked: no ${listOf([...amounts.keys()], "or")} was found that the settings apply to. Look at the scan paths, the language (${survey.settings.languages.join(", ")}), omitted_paths and required_readme_sections.`;
    findings.push([toFinding("nothing-checked", "warning", { message })]);
  }
  stale.sort((a, b) => a.offset - b.offset);
  const { staleKnownIssues: severity } = survey.settings;
  const staleness = `${count(stale.length, "known issue")} ${stale.length === 1 ? "excuses" : "excuse"} nothing: ${listOf(
    stale.map(({ path }) => quote(path || ".")),
    "and",
    5,
  )}. \`engsys docs init --update\` removes them.`;
  if (stale.length > 0 && severity !== "note")
    findings.push([toFinding("known-issue-stale", severity, { message: staleness, location: stale[0]!.location })]);
  const report = createReport({
    title: { readme: "Readme check", changelog: "Changelog check", all: "Readme and changelog check" }[
      target ?? "readme"
    ],
    root: survey.scope.root,
    scope: `Checked ${listOf(Array.from(amounts, ([noun, amount]) => count(amount, noun)))}.${stale.length > 0 && severity === "note" ? ` ${staleness}` : ""}`,
    findings: findings.flat(),
    packages: survey.reportedPackages(),
  });
  return { report, stale };
}
