import { append } from "../../base/collections/index.ts";
import { formatCredentials, listCredentials, listFlows, listServers, suffices } from "./access.ts";
import { judgePresence, SchemaComparison } from "./compare-schemas.ts";
import { type Data, listEntries } from "./data.ts";
import type { Description } from "./description.ts";
import { Findings, type Site, type Where } from "./findings.ts";
import { type Message, type Operation, type Parameter, type Part, listOperations } from "./operations.ts";
import type { ApiChange } from "./rules.ts";
import { type Schema, Schemas } from "./schema.ts";
import { Unchanged } from "./unchanged.ts";

/** What is compared, with the properties that its messages leave out. */
interface Context extends Site {
  readonly skips: "readOnly" | "writeOnly";
}

const isSuccess = (status: string): boolean => /^[123]/.test(status);

/** Lists what the change from one description to another does to its clients, the worst first. */
export function compareApis(before: Description, after: Description): ApiChange[] {
  return new ApiComparison(before, after).run();
}

/** Each key of either map, with what both have for it. */
function join<T>(
  before: ReadonlyMap<string, T>,
  after: ReadonlyMap<string, T>,
): [string, T | undefined, T | undefined][] {
  return Array.from(new Set([...before.keys(), ...after.keys()]), (key) => [key, before.get(key), after.get(key)]);
}

function locate(before: { data: Data } | undefined, after: { data: Data } | undefined): Where {
  return after ? { new: after.data } : { old: before?.data };
}

function listNamedSchemas(description: Description): Map<string, unknown> {
  const { definitions, components } = description.content;
  return new Map(listEntries(description.resolve(definitions ?? description.resolve(components).schemas)));
}

/** What every operation takes from the top of its description. */
function listInherited(description: Description): unknown[] {
  const { swagger, consumes, produces, security, servers, securityDefinitions, components } = description.content;
  return [
    swagger,
    consumes,
    produces,
    security,
    servers,
    securityDefinitions,
    description.resolve(components).securitySchemes,
  ];
}

class ApiComparison {
  readonly #findings: Findings;
  readonly #schemas: SchemaComparison;
  readonly #unchanged: Unchanged;
  readonly #old: Schemas;
  readonly #new: Schemas;
  /** By the part that has a discriminator, the named schemas that extend it. */
  readonly #subtypes = new Map<Data, [Schema, Schema][]>();

  constructor(
    private readonly before: Description,
    private readonly after: Description,
  ) {
    this.#findings = new Findings(before, after);
    this.#unchanged = new Unchanged(before, after, (data) => this.#subtypes.has(data));
    this.#schemas = new SchemaComparison(
      this.#findings,
      this.#unchanged,
      ({ parts }) => this.#subtypes.get(parts[0] ?? {}) ?? [],
    );
    this.#old = new Schemas(before);
    this.#new = new Schemas(after);
  }

  run(): ApiChange[] {
    const api: Site = { label: "The API", direction: "sent", parents: [] };
    const named = join(listNamedSchemas(this.before), listNamedSchemas(this.after));
    for (const [, old, partner] of named)
      if (partner && this.before.resolve(old).allOf) this.#noteSubtype(this.#old.get(old), this.#new.get(partner));
    this.#compareAddresses(
      api,
      { new: this.after.content },
      "server",
      listServers(this.before),
      listServers(this.after),
    );
    this.#compareAddresses(api, { new: this.after.content }, "flow", listFlows(this.before), listFlows(this.after));
    const isTopSame = this.#unchanged.test(listInherited(this.before), listInherited(this.after));
    for (const [, old, partner] of join(listOperations(this.before), listOperations(this.after)))
      if (!isTopSame || !this.#unchanged.test(old?.sources, partner?.sources))
        this.#compareOperations(old?.read(), partner?.read());
    this.#schemas.run();
    this.#compareNamedSchemas(api, named);
    return this.#findings.list();
  }

  #noteSubtype(before: Schema, after: Schema): void {
    for (const part of before.parts.slice(1)) if (part.discriminator) append(this.#subtypes, part, [before, after]);
  }

  /** A named schema is a class of the SDK, whether or not an operation uses it. */
  #compareNamedSchemas(api: Site, named: readonly [string, unknown, unknown][]): void {
    // One side is not enough: the operations may have moved on to another schema.
    const isUsed = (old: unknown, partner: unknown): boolean =>
      [...this.#old.get(old).parts, ...this.#new.get(partner).parts].every((part) =>
        this.#schemas.comparedParts.has(part),
      );
    const unused = named.filter(
      ([, old, partner]) => old && partner && !this.#unchanged.test(old, partner) && !isUsed(old, partner),
    );
    for (const [name, old, partner] of unused)
      this.#schemas.add(api, this.#old.get(old), this.#new.get(partner), name, {
        direction: "unused",
        skips: undefined,
      });
    this.#schemas.run();
    // A schema may be named by its file, and not listed among the components.
    for (const [name, old, partner] of named) {
      if (!partner && !this.after.usesName(name))
        this.#findings.add(
          api,
          "schema-removed",
          { old: this.before.resolve(old) },
          "the schema was removed or renamed",
          name,
        );
      if (!old && !this.before.usesName(name) && !this.after.usesName(name))
        this.#findings.add(api, "schema-added", { new: this.after.resolve(partner) }, "the schema was added", name);
    }
  }

  #compareOperations(before: Operation | undefined, after: Operation | undefined): void {
    const { label = "", isInbound } = after ?? before ?? {};
    const site: Site = { label, direction: "sent", operation: label, parents: [] };
    const where = locate(before, after);
    if (!before || !after) {
      const isUnseen = [before, after].some((each) => each?.data.$ref !== undefined);
      const rule = after ? "operation-added" : "operation-removed";
      this.#findings.add(
        site,
        isUnseen ? "not-judged" : rule,
        where,
        `the operation was ${after ? "added" : "removed"}`,
      );
      return;
    }
    if (before.id !== after.id) {
      const change = `the operationId changed from ${before.id ?? "none"} to ${after.id ?? "none"}`;
      this.#findings.add(site, before.id === undefined ? "operation-id-added" : "operation-id-changed", where, change);
    }
    this.#compareCommon(site, before, after);
    this.#compareAccess(site, before, after);

    // The client receives a webhook's request, and sends its response.
    const request: Context = {
      label,
      direction: isInbound ? "received" : "sent",
      skips: isInbound ? "writeOnly" : "readOnly",
      parents: [site],
    };
    const response: Context = {
      label,
      direction: isInbound ? "sent" : "received",
      skips: isInbound ? "readOnly" : "writeOnly",
      parents: [site],
    };
    this.#compareParameters(request, before.parameters, after.parameters);
    this.#compareBodies(request, before.body, after.body);
    this.#compareResponses(response, where, before.responses, after.responses);
  }

  #compareCommon(site: Site, before: Part, after: Part): void {
    const where = { new: after.data };
    const isDeprecated = after.data.deprecated === true;
    if ((before.data.deprecated === true) !== isDeprecated)
      this.#findings.add(site, "deprecated", where, `it is ${isDeprecated ? "now" : "no longer"} deprecated`);
    this.#findings.addUnjudged(site, where, before.others, after.others);
  }

  #compareAccess(site: Site, before: Operation, after: Operation): void {
    const where = { new: after.data };
    if (before.servers ?? after.servers)
      this.#compareAddresses(
        site,
        where,
        "server",
        listServers(this.before, before.servers),
        listServers(this.after, after.servers),
      );
    const were = listCredentials(this.before, before.security);
    const are = listCredentials(this.after, after.security);
    // What all operations take from the top is reported once.
    const isShared = after.security === this.after.content.security && before.security === this.before.content.security;
    const place = isShared ? { new: this.after.content } : where;
    const subject = isShared ? "The API" : site.label;
    for (const held of were.filter((each) => !are.some((needed) => suffices(each, needed))))
      this.#findings.add(
        site,
        "credentials-refused",
        place,
        `a call with ${formatCredentials(held)} is no longer enough`,
        subject,
      );
    for (const held of are.filter((each) => !were.some((needed) => suffices(each, needed))))
      this.#findings.add(
        site,
        "credentials-accepted",
        place,
        `a call with ${formatCredentials(held)} is now enough`,
        subject,
      );
  }

  #compareAddresses(site: Site, where: Where, noun: string, before: readonly string[], after: readonly string[]): void {
    for (const address of before.filter((each) => !after.includes(each)))
      this.#findings.add(site, "address-removed", where, `the ${noun} ${address} was removed`);
    for (const address of after.filter((each) => !before.includes(each)))
      this.#findings.add(site, "address-added", where, `the ${noun} ${address} was added`);
  }

  #compareParameters(
    context: Context,
    before: ReadonlyMap<string, Parameter>,
    after: ReadonlyMap<string, Parameter>,
  ): void {
    for (const [, old, partner] of join(before, after)) {
      const { label = "", data } = partner ?? old ?? {};
      const where = locate(old, partner);
      const [rule, change] = judgePresence(old?.isRequired, partner?.isRequired) ?? [];
      if (data?.$ref !== undefined && rule)
        this.#findings.add(context, "not-judged", where, "a $ref that is not followed changed");
      else if (rule) this.#findings.add(context, rule, where, `the ${label} ${change ?? ""}`);
      if (old && partner)
        this.#compareParameter({ ...context, label: `${context.label}, ${label}`, parents: [context] }, old, partner);
    }
  }

  #compareParameter(context: Context, before: Parameter, after: Parameter): void {
    const where = { new: after.data };
    const schema = this.#new.get(after.schema);
    if (before.label.toLowerCase() !== after.label.toLowerCase())
      this.#findings.add(context, "parameter-renamed", where, `it was the ${before.label}`);
    // A single value is written alike in most styles.
    const isSingle = schema.alternatives.every(
      ({ facts: { types } }) => types && !types.has("array") && !types.has("object"),
    );
    const toWritten = (style: string): string =>
      isSingle ? style.replace(/, exploded/, "").replace(/^(\w+Delimited|deepObject)$/, "form") : style;
    if (toWritten(before.style) !== toWritten(after.style))
      this.#findings.add(context, "style-changed", where, `its style changed from ${before.style} to ${after.style}`);
    this.#compareCommon(context, before, after);
    this.#schemas.add(context, this.#old.get(before.schema), schema, context.label, context);
  }

  #compareBodies(context: Context, before: Message | undefined, after: Message | undefined): void {
    const [rule, change] = judgePresence(before?.isRequired, after?.isRequired) ?? [];
    // With the body, its media types go.
    if (rule)
      this.#findings.add(
        context,
        after ? rule : "media-type-removed",
        locate(before, after),
        `the body ${change ?? ""}`,
      );
    if (before && after)
      this.#compareMessages({ ...context, label: `${context.label}, body`, parents: [context] }, before, after);
  }

  #compareResponses(
    context: Context,
    operation: Where,
    before: ReadonlyMap<string, Message>,
    after: ReadonlyMap<string, Message>,
  ): void {
    for (const [status, old, own] of join(before, after)) {
      const partner = own ?? (before.has(`${status[0]!}XX`) ? undefined : after.get(`${status[0]!}XX`));
      const removal = isSuccess(status) || before.size === 1 ? "success-status-removed" : "error-status-removed";
      if (old && partner)
        this.#compareMessages(
          { ...context, label: `${context.label}, response ${status.toLowerCase()}`, parents: [context] },
          old,
          partner,
        );
      else
        this.#findings.add(
          context,
          old ? removal : "status-added",
          operation,
          `the response ${status.toLowerCase()} was ${old ? "removed" : "added"}`,
        );
    }
  }

  #compareMessages(context: Context, before: Message, after: Message): void {
    this.#findings.addUnjudged(context, { new: after.data }, before.others, after.others);
    if ((before.data.$ref ?? after.data.$ref) !== undefined) return;
    this.#compareParameters(context, before.headers, after.headers);
    for (const [type, old, own] of join(before.content, after.content)) {
      const partner = own ?? after.content.get(type.replace(/\/.*/, "/*")) ?? after.content.get("*/*");
      if (old && partner) {
        this.#findings.addUnjudged(context, { new: partner.data }, old.others, partner.others);
        this.#schemas.add(context, this.#old.get(old.schema), this.#new.get(partner.schema), context.label, context);
      } else {
        this.#findings.add(
          context,
          old ? "media-type-removed" : "media-type-added",
          locate(old, own),
          `the media type ${type} was ${old ? "removed" : "added"}`,
        );
      }
    }
  }
}
