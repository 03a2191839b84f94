import { libraryHost } from "../../shared/base/command/index.ts";
import { describePipeline } from "../../shared/hosts/azure-pipelines/pipeline.ts";
import { GIT_ENV } from "./git.js";

/** A host in this process for a step with the agent's variables `env`. It keeps what is logged in `lines`. */
export function pipelineHost(cwd, env) {
  const lines = [];
  const log = { info: (text) => lines.push(text), warn: ({ message }) => lines.push(`warning: ${message}`) };
  const pipeline = { ...describePipeline(env, new Map(Object.entries(env))), network: () => ({}) };
  return { ...libraryHost({ cwd, env: GIT_ENV, log }), pipeline, lines };
}
