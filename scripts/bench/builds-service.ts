// A stand-in for the routes of Azure Pipelines' Build API that tell of earlier runs. The tests use it too.
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";

export const JOB_TOKEN = "job-token";

export interface Run {
  readonly id: number;
  readonly sourceVersion?: string;
  readonly sourceBranch?: string;
  readonly reason?: string;
  readonly result?: string;
  /** The content of each attachment, by `type/name`. */
  readonly attachments?: Readonly<Record<string, string>>;
  readonly jobs?: readonly { leg: string; seconds: number; phase?: string; result?: string; attempt?: number }[];
}

export class BuildsService {
  /** The oldest first. */
  readonly runs: Run[] = [];
  /** The commits that are new in the current run. */
  newCommits: readonly string[] = [];
  readonly requests: URL[] = [];
  /** Answers in the service's place: with a status, with text, or never. */
  fault: ((url: URL) => number | string | undefined) | undefined;
  readonly #server: Server = createServer((request, response) => {
    const url = new URL(request.url ?? "", this.origin);
    this.requests.push(url);
    const isAllowed = request.headers.authorization === `Bearer ${JOB_TOKEN}` && url.searchParams.has("api-version");
    const reply = isAllowed ? (this.fault?.(url) ?? this.answer(url)) : 401;
    if (reply === "never") return;
    response.writeHead(typeof reply === "number" ? reply : 200);
    response.end(typeof reply === "string" ? reply : JSON.stringify(reply));
  });

  static async start(): Promise<BuildsService> {
    const service = new BuildsService();
    await once(service.#server.listen(0, "127.0.0.1"), "listening");
    return service;
  }

  get origin(): string {
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  /** The agent's variables for a run that asks this service. */
  variables(runId: number): Record<string, string> {
    return {
      SYSTEM_COLLECTIONURI: `${this.origin}/org/`,
      SYSTEM_TEAMPROJECTID: "project",
      SYSTEM_DEFINITIONID: "3",
      BUILD_BUILDID: String(runId),
      ENDPOINT_AUTH_PARAMETER_SYSTEMVSSCONNECTION_ACCESSTOKEN: JOB_TOKEN,
    };
  }

  close(): void {
    this.#server.closeAllConnections();
    this.#server.close();
  }

  /** A status, text, or data. */
  answer({ pathname, searchParams }: URL): unknown {
    const [, id, rest] = /^\/org\/project\/_apis\/build\/builds(?:\/(\d+)\/(.*))?$/.exec(pathname) ?? [];
    if (rest === undefined) return searchParams.get("definitions") === "3" ? toList(this.#listRuns(searchParams)) : 404;
    if (rest === "changes") return toList(this.newCommits.slice(0, 200).map((commit) => ({ id: commit })));
    const run = this.runs.find((each) => String(each.id) === id);
    if (!run) return 404;
    if (rest === "timeline") return { records: (run.jobs ?? []).map(toRecord) };
    const [, place, wanted = ""] = /^(timeline-id\/record-id\/)?attachments\/(.*)/.exec(rest) ?? [];
    if (place) return run.attachments?.[wanted] ?? 404;
    const link = (path: string): string =>
      `${this.origin}/org/project/_apis/build/builds/${run.id}/timeline-id/record-id/attachments/${path}`;
    const paths = Object.keys(run.attachments ?? {}).filter((path) => path.startsWith(`${wanted}/`));
    return toList(
      paths.map((path) => ({ name: path.slice(wanted.length + 1), _links: { self: { href: link(path) } } })),
    );
  }

  #listRuns(query: URLSearchParams): object[] {
    const fits = (name: string, value: string): boolean => (query.get(name) ?? value) === value;
    return this.runs
      .map(
        ({ id, sourceVersion, sourceBranch = "refs/heads/main", reason = "individualCI", result = "succeeded" }) => ({
          id,
          sourceVersion,
          sourceBranch,
          reason,
          result,
        }),
      )
      .filter((run) => fits("branchName", run.sourceBranch) && fits("resultFilter", run.result))
      .reverse()
      .slice(0, Number(query.get("$top")));
  }
}

const toList = (value: readonly object[]): object => ({ count: value.length, value });

function toRecord({
  leg,
  seconds,
  phase = "test",
  result = "succeeded",
  attempt = 1,
}: NonNullable<Run["jobs"]>[number]): object {
  const [startTime, finishTime] = [0, seconds].map((offset) => new Date(1.8e12 + 1000 * offset).toISOString());
  return { type: "Job", identifier: `stage.${phase}.${leg}`, startTime, finishTime, result, attempt };
}
