// A stand-in for the pipeline service: it runs a pipeline's jobs one after another under the agent stand-in.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import picomatch from "picomatch";
import { runTask } from "../agent.js";
import { folderWith, read } from "../folders.js";
import { BARE_ENV } from "../processes.js";
import { checkOut } from "./checkout.js";
import { evaluate, member, toText } from "./expressions.js";
import { expandFile } from "./templates.js";

/** The functions of a `condition`, given whether all that came before succeeded. */
const statusFunctions = (isGood) => ({
  succeeded: () => isGood,
  succeededOrFailed: () => true,
  always: () => true,
  canceled: () => false,
});

const mapValues = (object, convert) =>
  Object.fromEntries(Object.entries(object ?? {}).map(([key, value]) => [key, convert(value)]));

/** Replaces each `$(name)`. One that names no variable stays as it is. */
const expandMacros = (value, variables) =>
  toText(value).replace(/\$\(([\w.]+)\)/g, (macro, key) => toText(member(variables, key) ?? macro));

/** Expands a step's macros, and adds the variables to its `env` as the agent does. */
function expandStep(step, variables) {
  const expand = (value) => expandMacros(value, variables);
  const inherited = Object.entries(variables).map(([key, value]) => [key.replaceAll(".", "_").toUpperCase(), value]);
  return {
    ...step,
    ...mapValues(
      {
        script: step.script ?? step.bash,
        publish: step.publish,
        artifact: step.artifact,
        workingDirectory: step.workingDirectory,
      },
      expand,
    ),
    inputs: mapValues(step.inputs, expand),
    env: mapValues({ ...Object.fromEntries(inherited), ...step.env }, expand),
  };
}

/** Lists `[name, variables]` for each leg of a job's matrix. A job with no matrix, or an empty one, has one leg. */
function listLegs(job, context) {
  const atRunTime = (value) => (/^\$\[/.test(value) ? evaluate(value.slice(2, -1), context) : value);
  const declared = Object.fromEntries((job.variables ?? []).map(({ name, value }) => [name, atRunTime(value)]));
  const legs = job.strategy ? Object.entries(JSON.parse(atRunTime(job.strategy.matrix))) : [];
  if (legs.length === 0) return [[job.job, declared]];
  return legs.map(([name, values]) => [name, { ...declared, ...values }]);
}

function runScript({ script, env, workingDirectory }, cwd, agentEnv) {
  const options = { cwd: join(cwd, workingDirectory), env: { ...BARE_ENV, ...agentEnv, ...env }, encoding: "utf8" };
  const { status, stdout, stderr } = spawnSync("bash", ["-c", script], options);
  return { isGood: status === 0, log: stdout + stderr };
}

export class PipelineRun {
  artifacts = new Map();
  /** The text of each file that a step has published as test results. */
  testResults = [];
  #attempt = 0;
  #workspaces = new Map();

  /** `repository` is for the checkout, `connections` has a token for each name, `inputs` overrides those of a task, and `agentEnv` is added to scripts. */
  constructor(path, { root, parameters = {}, ...settings }) {
    const pipeline = expandFile(path, parameters, { root, variables: settings.variables });
    this.jobs = (pipeline.jobs ?? [{ job: "Job", steps: pipeline.steps }]).map((job) => ({
      pool: pipeline.pool,
      ...job,
    }));
    Object.assign(this, settings);
  }

  /** Returns each job that ran. Another call is a rerun, on the same artifacts and on agents that kept their workspaces. */
  async attempt() {
    this.#attempt++;
    const dependencies = {};
    const results = [];
    for (const job of this.jobs) {
      const dependenciesSucceeded = [job.dependsOn ?? []].flat().every((name) => dependencies[name].isGood);
      const context = { dependencies, variables: this.variables, ...statusFunctions(dependenciesSucceeded) };
      const shouldRun = evaluate(job.condition ?? "succeeded()", context);
      const state = { outputs: {}, isGood: shouldRun, result: "Skipped" };
      dependencies[job.job] = state;
      if (!shouldRun) continue;
      for (const [name, values] of listLegs(job, context)) {
        const result = await this.#runJob(job, name, values, state.outputs);
        results.push(result);
        state.isGood &&= result.isGood;
        state.result = state.isGood ? "Succeeded" : "Failed";
      }
    }
    return results;
  }

  async #runJob(job, name, values, outputs) {
    const id = `${this.jobs.indexOf(job)} ${name}`;
    if (!this.#workspaces.has(id)) this.#workspaces.set(id, folderWith({ "s/.keep": "", "a/.keep": "" }));
    const workspace = this.#workspaces.get(id);
    const folders = { cwd: join(workspace, "s"), temp: folderWith() };
    const variables = {
      ...this.variables,
      "System.JobAttempt": this.#attempt,
      "Agent.TempDirectory": folders.temp,
      "Build.ArtifactStagingDirectory": join(workspace, "a"),
      ...values,
    };
    const result = { name, image: expandMacros(job.pool?.vmImage, variables), isGood: true, log: "", warnings: [] };
    const steps = job.steps.some(({ checkout }) => checkout) ? job.steps : [{ checkout: "self" }, ...job.steps];
    for (const step of steps) {
      if (!evaluate(step.condition ?? "succeeded()", { variables, ...statusFunctions(result.isGood) })) continue;
      const stepResult = await this.#runStep(expandStep(step, variables), folders);
      const { isGood = true, log = "", warnings = [], outputs: stepOutputs = {} } = stepResult ?? {};
      for (const [key, value] of Object.entries(stepOutputs)) outputs[`${step.name}.${key}`] = value;
      result.isGood &&= isGood || step.continueOnError === true;
      result.log += log;
      result.warnings.push(...warnings);
    }
    rmSync(folders.temp, { recursive: true });
    return result;
  }

  /** Returns nothing for a step that cannot fail and has no log. */
  async #runStep(step, folders) {
    if (step.checkout) return step.checkout === "self" ? checkOut(step, folders.cwd, this.repository) : undefined;
    if (step.script) return runScript(step, folders.cwd, this.agentEnv);
    if (step.task?.startsWith("PublishTestResults@")) return this.#publishTestResults(step.inputs, folders.cwd);
    if (step.publish) return this.#publishArtifact(step);
    if (step.task.startsWith("DownloadPipelineArtifact@")) return this.#downloadArtifacts(step.inputs);
    return this.#runTask(step, folders);
  }

  #publishTestResults({ testResultsFiles }, cwd) {
    const paths = readdirSync(cwd, { recursive: true }).filter(
      (path) => !path.includes("node_modules") && picomatch.isMatch(path, testResultsFiles),
    );
    this.testResults.push(...paths.map((path) => read(cwd, path)));
  }

  #publishArtifact({ publish, artifact }) {
    assert.ok(!this.artifacts.has(artifact), `Artifact ${artifact} already exists`);
    const folder = folderWith();
    this.artifacts.set(artifact, folder);
    cpSync(publish, folder, { recursive: true });
  }

  #downloadArtifacts({ itemPattern, targetPath }) {
    const [prefix] = itemPattern.split("*");
    for (const [name, folder] of this.artifacts) {
      if (name.startsWith(prefix)) cpSync(folder, join(targetPath, name), { recursive: true });
    }
  }

  async #runTask({ task, inputs, env }, folders) {
    const tokens = ["SYSTEMVSSCONNECTION", inputs.githubConnection].filter(Boolean).map((name) => {
      assert.ok(name in this.connections, `The service connection ${name} could not be found`);
      return [`ENDPOINT_AUTH_PARAMETER_${name}_ACCESSTOKEN`, this.connections[name]];
    });
    const [name] = task.split("@");
    const { result, log, warnings, outputs } = await runTask(
      name,
      { ...inputs, ...this.inputs?.[name] },
      { ...folders, env: { ...env, ...Object.fromEntries(tokens) } },
    );
    return { isGood: result !== "Failed", log, warnings, outputs };
  }
}
