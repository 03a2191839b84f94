// Generating can take an hour, so what publishing requires is checked first.
import type { Host } from "../../base/command/index.ts";
import { InputError } from "../../base/diagnostics/index.ts";
import { Hosting } from "../../forge/servers/index.ts";
import { identifyRun } from "../plan/index.ts";
import type { PublishOptions } from "../publish/index.ts";

export function requirePublishable(options: PublishOptions, host: Host): void {
  const { pr, isMerged, isManual } = identifyRun(options, host);
  if (pr === undefined && !isMerged && !isManual)
    throw new InputError(
      "Publishing needs the spec pull request. Give its number with pr (--pr), or after a merge set trigger (--trigger) to continuousIntegration.",
    );
  if (options.publish !== "branches") new Hosting(options, host).requireApi(!options.dryRun);
}

/** For a step that is told how a later one will publish. A run that nothing will publish needs no token. */
export function requireTokenForLater(options: PublishOptions, host: Host, isRelease = false): void {
  const { pr, isMerged } = identifyRun(options, host);
  const willPublish = pr !== undefined || isMerged || isRelease;
  if (options.publish === "pull-requests" && willPublish) new Hosting(options, host).requireApi(true);
}
