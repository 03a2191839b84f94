// What a step needs to reach a server, as azure-pipelines-task-lib reads it.
import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Network, Pipeline } from "../../base/command/index.ts";
import { isFile, readText } from "../../base/files/index.ts";
import load from "./load-late.cts";
import { agentTempFolder, type StepEnvironment } from "./step-environment.ts";

type TaskLib = ReturnType<typeof load.taskLib>;

/**
 * Asks task-lib, and undoes what else it does: it prints tokens in debug lines, and would turn a crash into exit code 0.
 * It reads the step's private variables from the environment, and keeps a key in the agent's temporary folder.
 */
function ask<T>(step: StepEnvironment, question: (library: TaskLib) => T): T {
  const { stdout, env } = process;
  const events: NodeJS.EventEmitter = process;
  const crashes = ["uncaughtException", "unhandledRejection"];
  const known = crashes.flatMap((event) => events.listeners(event));
  Object.assign(env, step.taken, { AGENT_TEMPDIRECTORY: agentTempFolder() });
  stdout.write = (): boolean => true;
  try {
    return question(load.taskLib());
  } finally {
    Reflect.deleteProperty(stdout, "write");
    for (const name of Object.keys(step.taken)) Reflect.deleteProperty(env, name);
    for (const event of crashes)
      for (const listener of events.listeners(event))
        if (!known.includes(listener)) events.off(event, listener as () => void);
  }
}

export function readConnection(step: StepEnvironment, id: string): ReturnType<Pipeline["connection"]> {
  return ask(step, (library) => ({
    url: library.getEndpointUrl(id, true),
    token: ["accessToken", "apiToken"]
      .map((key) => library.getEndpointAuthorizationParameter(id, key, true))
      .find(Boolean),
  }));
}

export function readNetwork(step: StepEnvironment): Network {
  // Most agents have no such setting, and their steps are spared the loading.
  if (
    ![...Object.keys(process.env), ...Object.keys(step.taken)].some((name) => /AGENT_.*(PROXY|CAINFO|CERT)/i.test(name))
  )
    return {};
  const [proxy, tls] = ask(
    step,
    (library) => [library.getHttpProxyConfiguration(), library.getHttpCertConfiguration()] as const,
  );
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

/** Both git and Node take a file of authorities in place of their own, and the agent's may vouch for only one server. */
function withUsualAuthorities(caFile: string): string {
  const extra = process.env.NODE_EXTRA_CA_CERTS;
  const own = [caFile, ...(extra && isFile(extra) ? [extra] : [])].map((path) => readText(path));
  const path = join(mkdtempSync(join(agentTempFolder(), "engsys-")), "authorities.pem");
  writeFileSync(path, `${[...own, ...load.tls().rootCertificates].join("\n")}\n`);
  return path;
}
