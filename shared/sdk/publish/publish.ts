import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../../base/diagnostics/index.ts";
import { isWithin, nameOf, parentOf, resolveUserPath } from "../../base/files/index.ts";
import { connectForge } from "../../forge/api/index.ts";
import type { Host } from "../../base/command/index.ts";
import { Hosting } from "../../forge/servers/index.ts";
import { breakingChangeLabel, configOf } from "../config/index.ts";
import type { Mapping } from "../plan/index.ts";
import type { PackageOutcome, RunOutcome } from "../report/index.ts";
import type { Span } from "../../base/tracing/index.ts";
import { BranchPublisher } from "./branches.ts";
import { Feedback } from "./feedback.ts";
import type { PublishOptions } from "./options.ts";
import type { OutFolder } from "./out-folder.ts";
import { SdkRepository } from "./sdk-repository.ts";
import { Session } from "./session.ts";
import { type VerifiedSpec, verifySpec } from "./spec-pull-request.ts";
import { createStamp, type Stamp } from "./stamp.ts";
import { readTrustedConfig } from "./trusted-config.ts";

const VERSION_FILE = /^(package\.json|pyproject\.toml|setup\.py|Cargo\.toml|pom\.xml|[^.].*\.csproj|CHANGELOG\.md)$/i;

export interface Published {
  /** The run's outcome, with what publishing did and what went wrong in it. */
  readonly outcome: RunOutcome;
  /** What a dry run would have done. */
  readonly plannedActions: readonly string[];
  readonly isBadInput: boolean;
  /** The name of the SDK's main repository, once it is known. */
  readonly mainName?: string;
}

/** Publishes a run's packages and reports on the spec pull request. It records failures rather than throwing them. */
export async function publish(out: OutFolder, options: PublishOptions, host: Host, span: Span): Promise<Published> {
  const mode = options.publish ?? (options.dryRun ? "pull-requests" : "none");
  if (mode === "none") {
    host.log.info("Nothing is published, because publish (--publish) is none.");
    return { outcome: out.outcome, plannedActions: [], isBadInput: false };
  }
  const session = new Session(host, span, options.dryRun ? [] : undefined);
  const scratch = mkdtempSync(join(tmpdir(), "engsys-publish-"));
  const publisher = new Publisher(session, out, options, scratch);
  let isBadInput = false;
  try {
    const hosting = new Hosting(options, host);
    if (mode === "pull-requests")
      session.forge = connectForge(hosting, !options.dryRun, { ...options.http, log: (text) => host.log.info(text) });
    await publisher.run(hosting);
  } catch (error) {
    session.fail(error);
    isBadInput = error instanceof InputError;
  } finally {
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  }
  return {
    outcome: publisher.outcome,
    plannedActions: session.plannedActions ?? [],
    isBadInput,
    mainName: publisher.mainName,
  };
}

/** Checks `failure` too: an inherited failure has the result "warning", but its code is still broken. */
const isPublishable = ({ result, failure }: PackageOutcome | RunOutcome): boolean => result !== "failed" && !failure;

class Publisher {
  mainName: string | undefined;
  readonly #packages: PackageOutcome[];

  constructor(
    private readonly session: Session,
    private readonly out: OutFolder,
    private readonly options: PublishOptions,
    private readonly scratch: string,
  ) {
    this.#packages = [...out.outcome.packages];
  }

  get outcome(): RunOutcome {
    const packageResults = this.#packages.map(({ result }) => result);
    return { ...this.session.applyTo(this.out.outcome, packageResults), packages: this.#packages };
  }

  async run(hosting: Hosting): Promise<void> {
    const { session, out, options } = this;
    const spec = await verifySpec(session, options, out.outcome.spec, hosting);
    const stamp = createStamp(out.outcome, spec.isMerged);
    const whyStale = await this.#explainIfStale(spec, stamp);
    if (whyStale) {
      session.warn(`Nothing is published, because ${whyStale}.`);
      return;
    }
    const label = await session.recordFailure(() => this.#publishPackages(spec, stamp, hosting));
    // In a batch of merges, it is not known whose change broke a package, so none gets the label.
    await this.#giveFeedback(spec, stamp, spec.earlier.length > 0 ? undefined : label);
  }

  async #explainIfStale({ pullRequest, isMerged }: VerifiedSpec, stamp: Stamp): Promise<string | undefined> {
    const { forge } = this.session;
    if (!forge || !pullRequest) return undefined;
    if (pullRequest.state === "merged" && !isMerged) return "the spec pull request has been merged since this run";
    const feedback = new Feedback(this.session, forge, pullRequest, stamp);
    return feedback.isFromNewerRun(await feedback.findComment()) ? "a newer run has published" : undefined;
  }

  async #giveFeedback({ pullRequest, earlier }: VerifiedSpec, stamp: Stamp, label: string | undefined): Promise<void> {
    const { session } = this;
    if (!session.forge) return;
    for (const each of pullRequest ? [pullRequest, ...earlier] : earlier) {
      const feedback = new Feedback(session, session.forge, each, stamp);
      // Pushing can take minutes, in which a newer run may have commented.
      const comment = await feedback.findComment();
      if (feedback.isFromNewerRun(comment)) continue;
      if (label) await session.recordFailure(() => feedback.updateLabel(label, this.outcome));
      await feedback.writeComment(comment, this.outcome);
    }
  }

  /** Returns the name of the SDK's breaking-change label. */
  async #publishPackages(spec: VerifiedSpec, stamp: Stamp, hosting: Hosting): Promise<string | undefined> {
    const { session, out, options, scratch } = this;
    const { sdkName, result, spec: claimed } = out.outcome;
    if (claimed?.heldBack) {
      session.host.log.info(`No branch is pushed until the merge, because ${claimed.heldBack}.`);
      return undefined;
    }
    const checkout = options.specFolder && resolveUserPath(session.host.cwd, options.specFolder);
    const { config: repoConfig, defaultBranchTip } = await readTrustedConfig(spec.repo, checkout, hosting, scratch);
    if (result === "notEnabled" && !repoConfig.sdkNames.includes(sdkName)) return undefined;
    const mapping = repoConfig.mappingOf(sdkName);
    this.mainName = mapping.main.name;
    if (spec.isManual)
      requireManualRelease(mapping, session.host.pipeline?.commit ?? claimed?.commit, defaultBranchTip);

    mkdirSync(join(scratch, "sdk"));
    const repository = new SdkRepository(join(scratch, "sdk"), mapping, hosting, options.http?.retryDelayMs);
    await repository.open(out.packs);
    const configPath = options.sdkConfigPath ?? mapping.configFilePath;
    const config = mapping.definition ? configOf(mapping.definition) : await repository.readConfig(configPath);
    const allowedPaths = chooseAllowedPaths(options, mapping, this.#packages);
    const otherSdks = repoConfig.sdkNames.filter((name) => name !== sdkName);
    await this.#pushBranches(
      new BranchPublisher(repository, config, { spec, claimed, stamp, configPath, allowedPaths, otherSdks }),
    );
    return breakingChangeLabel(config, sdkName);
  }

  async #pushBranches(branches: BranchPublisher): Promise<void> {
    const { session } = this;
    await branches.prepare(session, this.#packages.filter(isPublishable));
    for (const [index, item] of this.#packages.entries()) {
      if (!isPublishable(item)) continue;
      this.#packages[index] = await session.forPackage(item.packageName, async (packageSession) => {
        const publication = await packageSession.recordFailure(() => branches.publish(packageSession, item));
        return { ...packageSession.applyTo(item), ...publication };
      });
    }
    // A failed run's list of packages may be incomplete, or lack their names.
    if (isPublishable(this.out.outcome)) await branches.retireOthers(session, this.#packages);
  }
}

/** A manual run can be started on any branch, and its out/ folder is not trusted to say which. */
function requireManualRelease({ definition }: Mapping, commit: string | undefined, defaultBranchTip: string): void {
  if (!definition || commit !== defaultBranchTip)
    throw new InputError(
      "Nothing is published: a manual run releases only an SDK of engsys-sdk.yml, from the default branch's last commit.",
    );
}

/** An empty list allows every path. */
function chooseAllowedPaths(
  { allowedPaths }: PublishOptions,
  { definition }: Mapping,
  packages: readonly PackageOutcome[],
): readonly string[] {
  if (allowedPaths?.length) return allowedPaths;
  if (!definition) return [];
  // "version: auto" also writes the manifest and the changelog, which may lie above the output.
  const { output, version } = definition;
  const isVersionFile = (path: string): boolean => VERSION_FILE.test(nameOf(path)) && isWithin(parentOf(path), output);
  return [output, ...(version === "auto" ? packages.flatMap(({ paths }) => paths.filter(isVersionFile)) : [])];
}
