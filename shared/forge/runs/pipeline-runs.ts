// A pipeline's own earlier runs, from Azure Pipelines' Build API. They are a help and never a need.
import type { Host } from "../../base/command/index.ts";
import { oneLine } from "../../base/text/index.ts";
import type { Answer, RunHistory, SuccessfulRun } from "../../repository/git/index.ts";
import { findRoute } from "../servers/index.ts";
import type { Get } from "./runs-client.ts";

const MOST_REQUESTS = 30;
/** With the time to load the client and to give up, this keeps a step's wait under ten seconds. */
const MOST_WAITING_MS = 8000;
/** The service ends a run's list of commits here, whatever `$top` asks for. */
const LONGEST_COMMIT_LIST = 200;
const API_VERSION = "api-version=7.0";
const NONSENSE = { problem: "The service's answer is not of the expected form." };

export interface JobTime {
  /** The job's name in its matrix. */
  readonly leg: string;
  readonly seconds: number;
}

type Fields = Readonly<Record<string, unknown>>;
const isFields = (value: unknown): value is Fields => typeof value === "object" && value !== null;
const isCommit = (value: unknown): value is string => typeof value === "string" && /^[0-9a-f]{40,64}$/.test(value);
const isRunId = (value: unknown): value is number => Number.isSafeInteger(value);

/** One step's questions share a limit on requests and on waiting. Past either, every answer is a problem. */
export class PipelineRuns implements RunHistory {
  #get: Promise<Get> | undefined;
  #requests = 0;
  #underWay = 0;
  #waitingSince = 0;
  #waited = 0;

  constructor(private readonly host: Host) {}

  async listSuccessfulRuns(): Promise<Answer<SuccessfulRun[]>> {
    const { branch = "" } = this.host.pipeline ?? {};
    const { value: runs, problem } = await this.#listRuns(
      `branchName=${encodeURIComponent(branch)}&resultFilter=succeeded&$top=25`,
    );
    if (!runs) return { problem };
    // A manual run or a pull request's may have tested less than all that its commit brought.
    const counts = ({ reason, result }: Fields): boolean =>
      result === "succeeded" && /^(individualCI|batchedCI|schedule)$/i.test(String(reason));
    return {
      value: runs
        .filter(counts)
        .flatMap(({ id, sourceVersion }) =>
          isRunId(id) && isCommit(sourceVersion) ? { id, commit: sourceVersion } : [],
        ),
    };
  }

  async listNewCommits(): Promise<Answer<{ commits: string[]; isComplete: boolean }>> {
    const { value: changes, problem } = await this.#list(
      `${this.host.pipeline?.buildUrl ?? ""}/changes?$top=${LONGEST_COMMIT_LIST}&${API_VERSION}`,
    );
    if (!changes) return { problem };
    return {
      value: {
        commits: changes.map(({ id }) => String(id)),
        isComplete: changes.length < LONGEST_COMMIT_LIST,
      },
    };
  }

  /** The ids of the last runs that have ended, on any branch and with any result, the latest first. */
  async listFinishedRuns(most: number): Promise<Answer<number[]>> {
    const { value: runs, problem } = await this.#listRuns(`$top=${most}`);
    return runs ? { value: [...new Set(runs.map(({ id }) => id).filter(isRunId))].slice(0, most) } : { problem };
  }

  /** The content of the attachment that `choose` picks by name; undefined when it picks none. */
  async readAttachment(
    run: number,
    type: string,
    choose: (names: string[]) => string | undefined,
  ): Promise<Answer<unknown>> {
    const { value: attachments, problem } = await this.#list(
      `${this.#buildsUrl}/${run}/attachments/${type}?${API_VERSION}`,
    );
    if (!attachments) return { problem };
    const name = choose(attachments.map((each) => String(each.name)));
    const links = attachments.find((each) => each.name === name)?._links;
    if (links === undefined) return { value: undefined };
    // The link may name the organization's other host, so only its last part is used.
    const href = isFields(links) && isFields(links.self) ? String(links.self.href) : "";
    const [, place] = /\/builds\/\d+(\/[\w-]+\/[\w-]+\/attachments\/[\w.-]+\/[\w.-]+)(\?|$)/i.exec(href) ?? [];
    return place ? this.#request(`${this.#buildsUrl}/${run}${place}?${API_VERSION}`) : NONSENSE;
  }

  /** How long each job of a run took, if its last attempt succeeded. */
  async listJobTimes(run: number): Promise<Answer<JobTime[]>> {
    const { value: records, problem } = await this.#list(
      `${this.#buildsUrl}/${run}/timeline?${API_VERSION}`,
      "records",
    );
    if (!records) return { problem };
    const jobs = records
      .filter(({ type }) => type === "Job")
      .sort((a, b) => Number(a.attempt ?? 1) - Number(b.attempt ?? 1));
    const lastAttempts = new Map(jobs.map((job) => [String(job.identifier ?? job.refName), job]));
    const times = [...lastAttempts]
      .filter(([, { result }]) => result === "succeeded" || result === "succeededWithIssues")
      .map(([identifier, { startTime, finishTime }]) => ({
        leg: identifier.slice(identifier.lastIndexOf(".") + 1),
        seconds: (Date.parse(String(finishTime)) - Date.parse(String(startTime))) / 1000,
      }));
    return { value: times.filter(({ seconds }) => seconds > 0) };
  }

  get #buildsUrl(): string {
    return this.host.pipeline?.buildUrl?.replace(/\/[^/]*$/, "") ?? "";
  }

  /** One page only, since the service is reported to repeat later ones. */
  async #listRuns(query: string): Promise<Answer<Fields[]>> {
    const definition = this.host.pipeline?.definitionId;
    if (!definition) return { problem: "The step is not in a pipeline run that names its pipeline." };
    return this.#list(
      `${this.#buildsUrl}?definitions=${encodeURIComponent(definition)}&statusFilter=completed&queryOrder=finishTimeDescending&${query}&${API_VERSION}`,
    );
  }

  async #list(url: string, key = "value"): Promise<Answer<Fields[]>> {
    const { value, problem } = await this.#request(url);
    if (problem !== undefined) return { problem };
    const items = isFields(value) ? value[key] : undefined;
    return Array.isArray(items) ? { value: items.filter(isFields) } : NONSENSE;
  }

  async #request(url: string): Promise<Answer<unknown>> {
    const { buildUrl, jobToken } = this.host.pipeline ?? {};
    if (!buildUrl || !jobToken) return { problem: "The step has no token for the pipeline service." };
    if (this.#requests === MOST_REQUESTS) return { problem: `The limit of ${MOST_REQUESTS} requests is used up.` };
    this.#requests++;
    // Requests that overlap wait only once, and the time between requests is not waiting.
    if (this.#underWay === 0) this.#waitingSince = Date.now();
    this.#underWay++;
    try {
      this.#get ??= import("./runs-client.ts").then(({ connect }) =>
        connect(buildUrl, jobToken, findRoute(buildUrl, this.host)),
      );
      const answer = await (await this.#get)(url, this.#waitingSince + MOST_WAITING_MS - this.#waited);
      return answer.problem === undefined ? answer : { problem: oneLine(answer.problem) };
    } finally {
      this.#underWay--;
      if (this.#underWay === 0) this.#waited += Date.now() - this.#waitingSince;
    }
  }
}
