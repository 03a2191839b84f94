// What a step needs to reach a server, as azure-pipelines-task-lib reads it.
import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Network, Pipeline } from "../../base/command/index.ts";
import { isFile, readText } from "../../base/files/index.ts";
import load from "./load-late.cts";
import { agentTempFolder, type StepEnvironment } from "./step-environment.ts";

type TaskLib = ReturnType<typeof load.taskLib>;

/**
 * Calls task-lib without its side effects: it prints tokens in debug lines, and its crash handlers would turn a crash
 * into exit code 0. For the call, the step's private variables go back into the environment, where task-lib reads them.
 * It also needs the agent's temporary folder, to keep a key in.
 */
function withTaskLib<T>(step: StepEnvironment, read: (library: TaskLib) => T): T {
  const { stdout, env } = process;
  const events: NodeJS.EventEmitter = process;
  const crashEvents = ["uncaughtException", "unhandledRejection"];
  const earlierListeners = crashEvents.flatMap((event) => events.listeners(event));
  Object.assign(env, step.removed, { AGENT_TEMPDIRECTORY: agentTempFolder() });
  stdout.write = (): boolean => true;
  try {
    return read(load.taskLib());
  } finally {
    Reflect.deleteProperty(stdout, "write");
    for (const name of Object.keys(step.removed)) Reflect.deleteProperty(env, name);
    for (const event of crashEvents)
      for (const listener of events.listeners(event))
        if (!earlierListeners.includes(listener)) events.off(event, listener as () => void);
  }
}

export function readConnection(step: StepEnvironment, id: string): ReturnType<Pipeline["connection"]> {
  return withTaskLib(step, (library) => ({
    url: library.getEndpointUrl(id, true),
    token: ["accessToken", "apiToken"]
      .map((key) => library.getEndpointAuthorizationParameter(id, key, true))
      .find(Boolean),
  }));
}

export function readNetwork(step: StepEnvironment): Network {
  // Most agents have no such setting, and then task-lib need not be loaded.
  const variables = [...Object.keys(process.env), ...Object.keys(step.removed)];
  if (!variables.some((name) => /AGENT_.*(PROXY|CAINFO|CERT)/i.test(name))) return {};
  const { proxy, tls } = withTaskLib(step, (library) => ({
    proxy: library.getHttpProxyConfiguration(),
    tls: library.getHttpCertConfiguration(),
  }));
  return {
    proxy: proxy
      ? {
          url: proxy.proxyUrl,
          username: proxy.proxyUsername,
          password: proxy.proxyPassword,
          bypass: proxy.proxyBypassHosts ?? [],
        }
      : undefined,
    caFile: tls?.caFile && withUsualAuthorities(tls.caFile),
    clientCertificate: tls?.certFile
      ? { file: tls.certFile, keyFile: tls.keyFile, passphrase: tls.passphrase }
      : undefined,
  };
}

/**
 * Writes a file of the agent's certificate authorities and the usual ones. git and Node use such a file in place of
 * their own list, and the agent's file alone may cover only one server.
 */
function withUsualAuthorities(caFile: string): string {
  const extra = process.env.NODE_EXTRA_CA_CERTS;
  const own = [caFile, ...(extra && isFile(extra) ? [extra] : [])].map((path) => readText(path));
  const path = join(mkdtempSync(join(agentTempFolder(), "engsys-")), "authorities.pem");
  writeFileSync(path, `${[...own, ...load.tls().rootCertificates].join("\n")}\n`);
  return path;
}
