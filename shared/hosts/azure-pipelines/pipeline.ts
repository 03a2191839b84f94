import type { Environment, Network, Pipeline } from "../../base/command/index.ts";
import { projectInAzureUrl } from "../../repository/git/index.ts";
import type { StepEnvironment } from "./step-environment.ts";
import { readConnection, readNetwork } from "./task-lib.ts";

/** Reads the agent's predefined variables. */
export function describePipeline(env: Environment, step: StepEnvironment): Pipeline {
  const isAzureRepos = env.BUILD_REPOSITORY_PROVIDER === "TfsGit";
  let network: Network | undefined;
  return {
    runId: env.BUILD_BUILDID && `${env.SYSTEM_COLLECTIONURI ?? ""}/${env.BUILD_BUILDID}`,
    buildUrl: findBuildUrl(env),
    definitionId: env.SYSTEM_DEFINITIONID,
    stepPath: [env.SYSTEM_STAGENAME, env.SYSTEM_PHASENAME, env.SYSTEM_JOBNAME, env.SYSTEM_TASKINSTANCENAME].join("."),
    jobAttempt: parseWholeNumber(env.SYSTEM_JOBATTEMPT),
    reason: env.BUILD_REASON,
    isContinuousIntegration: /^(Individual|Batched)CI$/.test(env.BUILD_REASON ?? ""),
    isBatched: env.BUILD_REASON === "BatchedCI",
    commit: env.BUILD_SOURCEVERSION,
    branch: env.BUILD_SOURCEBRANCH,
    pullRequest: env.BUILD_REASON === "PullRequest" ? describePullRequest(env, isAzureRepos) : undefined,
    repository: describeRepository(env, isAzureRepos),
    jobToken: step.get("ENDPOINT_AUTH_PARAMETER_SYSTEMVSSCONNECTION_ACCESSTOKEN"),
    network: () => (network ??= readNetwork(step)),
    connection: (id) => readConnection(step, id),
  };
}

function findBuildUrl(env: Environment): string | undefined {
  const { SYSTEM_COLLECTIONURI: collection, SYSTEM_TEAMPROJECTID: project, BUILD_BUILDID: build } = env;
  if (!collection || !project || !build) return undefined;
  return `${collection.replace(/\/$/, "")}/${project}/_apis/build/builds/${build}`;
}

function parseWholeNumber(text = ""): number | undefined {
  return /^\d+$/.test(text) ? Number(text) : undefined;
}

function describePullRequest(env: Environment, isAzureRepos: boolean): Pipeline["pullRequest"] {
  // On GitHub the id is an internal one, and only the number is what people and the API use.
  const id = isAzureRepos ? parseWholeNumber(env.SYSTEM_PULLREQUEST_PULLREQUESTID) : undefined;
  return {
    number: parseWholeNumber(env.SYSTEM_PULLREQUEST_PULLREQUESTNUMBER) ?? id,
    targetBranch: env.SYSTEM_PULLREQUEST_TARGETBRANCH,
    isMergeCommit: /^refs\/pull\/\d+\/merge$/.test(env.BUILD_SOURCEBRANCH ?? ""),
  };
}

function describeRepository(env: Environment, isAzureRepos: boolean): Pipeline["repository"] {
  const { BUILD_REPOSITORY_NAME: name, BUILD_REPOSITORY_URI: uri = "" } = env;
  if (!name) return undefined;
  if (!isAzureRepos)
    return {
      name,
      forge: "github",
      serverUrl: URL.canParse(uri) && uri.startsWith("http") ? new URL(uri).origin : undefined,
    };
  // The repository may belong to another project than the pipeline.
  const project = projectInAzureUrl(uri, env.SYSTEM_COLLECTIONURI) ?? env.SYSTEM_TEAMPROJECT;
  return {
    name: project ? `${project}/${name}` : name,
    forge: "azure-repos",
    serverUrl: env.SYSTEM_COLLECTIONURI,
    url: uri,
  };
}
