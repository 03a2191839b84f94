import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../../base/diagnostics/index.ts";
import { connectForge } from "../../forge/api/index.ts";
import type { Host } from "../../base/command/index.ts";
import { Hosting } from "../../forge/servers/index.ts";
import { breakingChangeLabel, configOf } from "../config/index.ts";
import type { PackageOutcome, RunOutcome } from "../report/index.ts";
import type { Span } from "../../base/tracing/index.ts";
import { BranchPublisher } from "./branches.ts";
import { findComment, isFromNewerRun, updateLabel, writeComment } from "./feedback.ts";
import type { PublishOptions } from "./options.ts";
import type { OutFolder } from "./out-folder.ts";
import { SdkRepository } from "./sdk-repository.ts";
import { Session } from "./session.ts";
import { identifySubject, readTrustedConfig, type Subject } from "./spec-pull-request.ts";
import { type Stamp, stampOf } from "./stamp.ts";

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

/** An inherited failure is only a warning, but the code is broken all the same. */
const isPublishable = ({ result, failure }: PackageOutcome): boolean => result !== "failed" && !failure;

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
    return {
      ...this.session.applyTo(
        this.out.outcome,
        this.#packages.map(({ result }) => result),
      ),
      packages: this.#packages,
    };
  }

  async run(hosting: Hosting): Promise<void> {
    const { session, out, options } = this;
    const subject = await identifySubject(session, options, out.outcome, hosting);
    const stamp = stampOf(out.outcome, subject.isMerged);
    const pr = subject.pullRequest;
    const isMergedSince = pr?.state === "merged" && !subject.isMerged;
    if (pr && (isMergedSince || isFromNewerRun(await findComment(session, pr, stamp), pr, stamp))) {
      session.warn(
        `Nothing is published, because ${isMergedSince ? "the spec pull request has been merged since this run" : "a newer run has published"}.`,
      );
      return;
    }

    const label = await session.attempt(() => this.#publishPackages(subject, stamp, hosting));
    for (const each of [...(pr ? [pr] : []), ...(subject.earlier ?? [])]) {
      // Pushing can take minutes, in which a newer run may have had its say.
      const comment = await findComment(session, each, stamp);
      if (isFromNewerRun(comment, each, stamp)) continue;
      // In a batch, it is not known whose change broke a package.
      if (label && !subject.earlier?.length)
        await session.attempt(() => updateLabel(session, each, label, this.outcome));
      await writeComment(session, each, comment, stamp, this.outcome);
    }
  }

  /** Gives the name of the SDK's breaking-change label. */
  async #publishPackages(subject: Subject, stamp: Stamp, hosting: Hosting): Promise<string | undefined> {
    const { session, out, options, scratch } = this;
    const { sdkName, result, failure, spec } = out.outcome;
    const repoConfig = await readTrustedConfig(subject, options, hosting, session.host, scratch);
    if (result === "notEnabled" && !repoConfig.sdkNames.includes(sdkName)) return undefined;
    const mapping = repoConfig.mappingOf(sdkName);
    this.mainName = mapping.main.name;

    mkdirSync(join(scratch, "sdk"));
    const repository = new SdkRepository(join(scratch, "sdk"), mapping, hosting, options.http?.retryDelayMs);
    await repository.open(out.packs);
    const configPath = options.sdkConfigPath ?? mapping.configFilePath;
    const { definition } = mapping;
    const config = definition ? configOf(definition) : await repository.readConfig(configPath);
    const branches = new BranchPublisher(repository, config, {
      subject,
      spec,
      stamp,
      configPath,
      allowedPaths: options.allowedPaths?.length ? options.allowedPaths : definition ? [definition.output] : [],
    });
    await branches.prepare(session, this.#packages.filter(isPublishable));

    for (const [index, item] of this.#packages.entries()) {
      if (!isPublishable(item)) continue;
      this.#packages[index] = await session.forPackage(item.packageName, async (own) => {
        const publication = await own.attempt(() => branches.publish(own, item));
        return { ...own.applyTo(item), ...publication };
      });
    }
    // A failed run's list of packages may be incomplete, or lack their names.
    if (result !== "failed" && !failure) await branches.retireOthers(session, this.#packages);
    return breakingChangeLabel(config, sdkName);
  }
}
