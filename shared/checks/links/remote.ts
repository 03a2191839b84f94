// Asks the web about links, politely.
import { setTimeout as sleep } from "node:timers/promises";
import { groupBy } from "../../base/collections/index.ts";
import { errorCode, reasonOf } from "../../base/diagnostics/index.ts";
import { NoSuchHost, PrivateAddress, type Reply, request, type RequestSettings } from "./request.ts";

const HOSTS_AT_ONCE = 8;
const REQUESTS_TO_A_HOST = 2;
const MOST_REDIRECTS = 10;
/** After this many failures in a row, a host is left alone. */
const MOST_FAILURES = 3;
const LONGEST_WAIT_SECONDS = 60;
const DEFAULT_WAIT_SECONDS = 5;
const GONE = [400, 404, 410];

export interface Answer {
  readonly verdict: "good" | "broken" | "unknown" | "private";
  /** Words that follow the link. */
  readonly reason: string;
}

/** One host's turn-taking. Redirects to it wait here too. */
class HostQueue {
  failures = 0;
  readonly #lanes: Promise<unknown>[] = Array.from({ length: REQUESTS_TO_A_HOST }, () => Promise.resolve());
  #turns = 0;

  /** Runs an action after those before it in one of the lanes. */
  inTurn<T>(action: () => Promise<T>): Promise<T> {
    const lane = this.#turns % REQUESTS_TO_A_HOST;
    this.#turns++;
    const result = this.#lanes[lane]!.then(action);
    this.#lanes[lane] = result.catch(() => undefined);
    return result;
  }

  pause(seconds: number): void {
    const pause = sleep(seconds * 1000);
    for (const [i, lane] of this.#lanes.entries()) this.#lanes[i] = Promise.all([lane, pause]);
  }
}

/** Asks about each address once. They must be valid, and have no fragment. */
export async function askTheWeb(urls: readonly string[], settings: RequestSettings): Promise<Map<string, Answer>> {
  const web = new Web(settings);
  const answers = new Map<string, Answer>();
  const askAll = async (pending: Iterable<string>): Promise<void> => {
    for (const url of pending) {
      settings.host.log.progress?.(`Asking about link ${answers.size + 1} of ${urls.length}`);
      answers.set(url, await web.ask(new URL(url)));
    }
  };
  // The workers share one iterator, so each item goes to the first that is free.
  const hosts = groupBy(urls, (url) => new URL(url).host).values();
  const askHosts = async (): Promise<void> => {
    for (const ofHost of hosts) {
      const pending = ofHost.values();
      await Promise.all(Array.from({ length: REQUESTS_TO_A_HOST }, () => askAll(pending)));
    }
  };
  await Promise.all(Array.from({ length: HOSTS_AT_ONCE }, askHosts));
  return answers;
}

class Web {
  readonly #queues = new Map<string, HostQueue>();

  constructor(private readonly settings: RequestSettings) {}

  async ask(start: URL): Promise<Answer> {
    let url = start;
    try {
      for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
        const { status, location } = await this.#fetch(url);
        const isRedirect = status >= 300 && status < 400 && location !== undefined;
        if (!isRedirect) return judgeStatus(status, url === start ? "" : `leads to ${url.href}, which `);
        url = new URL(location, url);
        if (!/^https?:$/.test(url.protocol)) return { verdict: "unknown", reason: `leads to ${url.protocol}` };
      }
      return { verdict: "unknown", reason: `is redirected more than ${MOST_REDIRECTS} times` };
    } catch (error) {
      if (error instanceof NoSuchHost)
        return { verdict: "broken", reason: `leads to the host ${error.message}, which does not exist` };
      if (error instanceof PrivateAddress)
        return { verdict: "private", reason: `leads to the private host ${error.message}` };
      const cause = errorCode(error) === "ABORT_ERR" ? "it did not answer in time" : reasonOf(error);
      return { verdict: "unknown", reason: `got no answer from ${url.host}: ${cause}` };
    }
  }

  /** Many servers refuse HEAD, or answer it wrongly, so only its success is believed. */
  async #fetch(url: URL): Promise<Reply> {
    const queue = this.#queues.get(url.host) ?? new HostQueue();
    this.#queues.set(url.host, queue);
    const send = (method: "HEAD" | "GET"): Promise<Reply> => queue.inTurn(() => this.#send(url, method, queue));
    let reply = await send("HEAD");
    if (reply.status >= 400 && reply.status !== 429) reply = await send("GET");
    if (reply.status !== 429) return reply;
    const seconds = readWait(reply.retryAfter);
    if (seconds > LONGEST_WAIT_SECONDS) queue.failures = MOST_FAILURES;
    else queue.pause(seconds);
    reply = await send("GET");
    queue.failures = reply.status === 429 ? MOST_FAILURES : 0;
    return reply;
  }

  async #send(url: URL, method: "HEAD" | "GET", queue: HostQueue): Promise<Reply> {
    if (queue.failures >= MOST_FAILURES)
      throw new Error("it has stopped answering, or asked for a rest, and is left alone");
    try {
      const reply = await request(url, method, this.settings);
      if (queue.failures < MOST_FAILURES) queue.failures = 0;
      return reply;
    } catch (error) {
      if (!(error instanceof NoSuchHost || error instanceof PrivateAddress)) queue.failures++;
      throw error;
    }
  }
}

function judgeStatus(status: number, lead: string): Answer {
  const reason = `${lead}answers ${status}`;
  if (status < 400) return { verdict: "good", reason };
  return { verdict: GONE.includes(status) ? "broken" : "unknown", reason };
}

/** Retry-After holds seconds or a date. */
function readWait(header = ""): number {
  const seconds = /^\d+$/.test(header) ? Number(header) : (Date.parse(header) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? DEFAULT_WAIT_SECONDS : Math.max(0, seconds);
}
