// A stand-in for the pipeline service: it runs a pipeline's jobs one after another under the agent stand-in.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { runTask } from "../agent.js";
import { folderWith } from "../folders.js";
import { BARE_ENV } from "../processes.js";
import { checkOut } from "./checkout.js";
import { evaluate, member, toText } from "./expressions.js";
import { expandFile } from "./templates.js";

const statusOf = (isGood) => ({
  succeeded: () => isGood,
  succeededOrFailed: () => true,
  always: () => true,
  canceled: () => false,
});

export class PipelineRun {
  artifacts = new Map();
  #attempt = 0;
  #workspaces = new Map();

  /** `repository` is for the checkout, `connections` has a token for each name, and `inputs` overrides those of a task. */
  constructor(path, { root, parameters = {}, ...settings }) {
    const pipeline = expandFile(path, parameters, { root, variables: settings.variables });
    this.jobs = (pipeline.jobs ?? [{ job: "Job", steps: pipeline.steps }]).map((job) => ({
      pool: pipeline.pool,
      ...job,
    }));
    Object.assign(this, settings);
  }

  /** Gives each job that ran. Another call is a rerun, on the same artifacts and on agents that kept their workspaces. */
  async attempt() {
    this.#attempt++;
    const [dependencies, ran] = [{}, []];
    for (const job of this.jobs) {
      const isGood = [job.dependsOn ?? []].flat().every((name) => dependencies[name].isGood);
      const context = { dependencies, variables: this.variables, ...statusOf(isGood) };
      const own = (dependencies[job.job] = { outputs: {}, isGood: evaluate(job.condition ?? "succeeded()", context) });
      if (!own.isGood) continue;
      const atRunTime = (value) => (/^\$\[/.test(value) ? evaluate(value.slice(2, -1), context) : value);
      const declared = Object.fromEntries((job.variables ?? []).map(({ name, value }) => [name, atRunTime(value)]));
      const legs = job.strategy ? Object.entries(JSON.parse(atRunTime(job.strategy.matrix))) : [];
      for (const [name, values] of legs.length > 0 ? legs : [[job.job, {}]]) {
        ran.push(await this.#runJob(job, name, { ...declared, ...values }, own.outputs));
        own.isGood &&= ran.at(-1).isGood;
      }
    }
    return ran;
  }

  async #runJob(job, name, values, outputs) {
    const id = `${this.jobs.indexOf(job)} ${name}`;
    if (!this.#workspaces.has(id)) this.#workspaces.set(id, folderWith({ "s/.keep": "", "a/.keep": "" }));
    const work = this.#workspaces.get(id);
    const [cwd, temp] = [join(work, "s"), folderWith()];
    const variables = {
      ...this.variables,
      "System.JobAttempt": this.#attempt,
      "Agent.TempDirectory": temp,
      "Build.ArtifactStagingDirectory": join(work, "a"),
      ...values,
    };
    const expand = (value) =>
      toText(value).replace(/\$\(([\w.]+)\)/g, (macro, key) => toText(member(variables, key) ?? macro));
    const expandAll = (object = {}) =>
      Object.fromEntries(Object.entries(object).map(([key, value]) => [key, expand(value)]));
    const result = { name, image: expand(job.pool?.vmImage), isGood: true, log: "", warnings: [] };
    for (const step of job.steps.some(({ checkout }) => checkout) ? job.steps : [{ checkout: "self" }, ...job.steps]) {
      if (!evaluate(step.condition ?? "succeeded()", { variables, ...statusOf(result.isGood) })) continue;
      const env = Object.fromEntries(
        Object.entries(variables).map(([key, value]) => [key.replaceAll(".", "_").toUpperCase(), expand(value)]),
      );
      const settings = { cwd, temp, env: { ...env, ...expandAll(step.env) } };
      const expanded = {
        ...step,
        inputs: expandAll(step.inputs),
        ...expandAll({ script: step.script ?? step.bash, publish: step.publish, artifact: step.artifact }),
      };
      const { isGood = true, log = "", warnings = [], set = {} } = (await this.#runStep(expanded, settings)) ?? {};
      for (const [key, value] of Object.entries(set)) outputs[`${step.name}.${key}`] = value;
      Object.assign(result, {
        isGood: result.isGood && isGood,
        log: result.log + log,
        warnings: [...result.warnings, ...warnings],
      });
    }
    rmSync(temp, { recursive: true });
    return result;
  }

  async #runStep(step, { cwd, temp, env }) {
    const { checkout, script, publish, artifact, task, inputs } = step;
    if (checkout) return checkout === "self" ? checkOut(step, cwd, this.repository) : undefined;
    if (script) {
      const { status, stdout, stderr } = spawnSync("bash", ["-c", script], {
        cwd,
        env: { ...BARE_ENV, ...env },
        encoding: "utf8",
      });
      return { isGood: status === 0, log: stdout + stderr };
    }
    if (publish) {
      assert.ok(!this.artifacts.has(artifact), `Artifact ${artifact} already exists`);
      return cpSync(publish, this.artifacts.set(artifact, folderWith()).get(artifact), { recursive: true });
    }
    if (task.startsWith("DownloadPipelineArtifact@")) {
      for (const [name, folder] of this.artifacts)
        if (name.startsWith(inputs.itemPattern.split("*")[0]))
          cpSync(folder, join(inputs.targetPath, name), { recursive: true });
      return undefined;
    }
    const tokens = ["SYSTEMVSSCONNECTION", inputs.githubConnection].filter(Boolean).map((name) => {
      assert.ok(name in this.connections, `The service connection ${name} could not be found`);
      return [`ENDPOINT_AUTH_PARAMETER_${name}_ACCESSTOKEN`, this.connections[name]];
    });
    const name = task.split("@")[0];
    const run = await runTask(
      name,
      { ...inputs, ...this.inputs?.[name] },
      { cwd, temp, env: { ...env, ...Object.fromEntries(tokens) } },
    );
    return { isGood: run.result !== "Failed", log: run.log, warnings: run.warnings, set: run.outputs };
  }
}
