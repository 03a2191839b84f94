// Where an API is served, and what credentials it takes, in a form that is the same for 2.0 and 3.
import { type Data, listEntries, listItems, toText } from "./data.ts";
import type { Description } from "./description.ts";

/** One way to be let in: each credential by how it is sent, with the scopes that it needs. */
export type Credentials = ReadonlyMap<string, ReadonlySet<string>>;

const FLOW_NAMES: Record<string, string> = { accessCode: "authorizationCode", application: "clientCredentials" };

/** `servers` are an operation's own. Without them, the description's are given. */
export function listServers({ content, isSwagger }: Description, servers: unknown = content.servers): string[] {
  const tidy = (url: string): string => url.replace(/\/$/, "");
  if (!isSwagger)
    return listItems(servers)
      .map((server) => tidy(fillIn(server as Data)))
      .filter(Boolean);
  const host = toText(content.host);
  const schemes = listItems(content.schemes ?? ["https"]).map(String);
  const origins = host ? schemes.map((scheme) => `${scheme}://${host}`) : [""];
  return origins.map((origin) => tidy(origin + (toText(content.basePath) ?? ""))).filter(Boolean);
}

function fillIn(server: Data | null): string {
  const defaults = new Map(
    listEntries(server?.variables).map(([name, variable]) => [name, toText((variable as Data | null)?.default)]),
  );
  return (toText(server?.url) ?? "").replace(/\{(\w+)\}/g, (whole, name: string) => defaults.get(name) ?? whole);
}

function listSchemes(description: Description): Map<string, Data> {
  const { securityDefinitions, components } = description.content;
  const schemes = description.resolve(securityDefinitions ?? description.resolve(components).securitySchemes);
  return new Map(listEntries(schemes).map(([name, scheme]) => [name, description.resolve(scheme)]));
}

/** Any one of these will do. An operation that needs none has one that is empty. */
export function listCredentials(description: Description, security: unknown): Credentials[] {
  if (listItems(security).length === 0) return [new Map()];
  const schemes = listSchemes(description);
  return listItems(security).map(
    (way) =>
      new Map(
        listEntries(way).map(([name, scopes]) => [
          describeScheme(schemes.get(name)) ?? name,
          new Set(listItems(scopes).map(String)),
        ]),
      ),
  );
}

/** A scheme's name is not sent, so it goes by what is. */
function describeScheme(scheme: Data | undefined): string | undefined {
  const type = toText(scheme?.type);
  if (type === "http") return toText(scheme?.scheme)?.toLowerCase();
  if (type !== "apiKey") return type;
  const name = toText(scheme?.name) ?? "";
  return `${String(scheme?.in)} ${scheme?.in === "header" ? name.toLowerCase() : name}`;
}

export function suffices(held: Credentials, needed: Credentials): boolean {
  return [...needed].every(
    ([scheme, scopes]) => held.has(scheme) && [...scopes].every((scope) => held.get(scheme)?.has(scope)),
  );
}

export function formatCredentials(credentials: Credentials): string {
  const parts = Array.from(credentials, ([scheme, scopes]) =>
    scopes.size > 0 ? `${scheme} (${[...scopes].sort().join(", ")})` : scheme,
  );
  return parts.sort().join(" and ") || "no credentials";
}

/** The ways to get a token: each flow with its addresses. */
export function listFlows(description: Description): string[] {
  return [...listSchemes(description).values()].flatMap((scheme) => {
    const name = toText(scheme.flow);
    const flows = name ? [[FLOW_NAMES[name] ?? name, scheme] as const] : listEntries(scheme.flows);
    const described = flows.map(([flow, value]) => {
      const { authorizationUrl, tokenUrl } = description.resolve(value);
      return [flow, toText(authorizationUrl), toText(tokenUrl)].filter(Boolean).join(" ");
    });
    return [...described, toText(scheme.openIdConnectUrl) ?? []].flat();
  });
}
