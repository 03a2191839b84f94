// The normal form of a description's operations. 2.0's bodies, `consumes` and `produces` become what 3.0 writes.
import { type Data, fingerprint, isWording, listEntries, listItems, toText } from "./data.ts";
import type { Description } from "./description.ts";

const METHODS = ["get", "put", "post", "delete", "options", "head", "patch", "trace"];
const OPERATION_KEYS = [
  "operationId",
  "parameters",
  "requestBody",
  "responses",
  "callbacks",
  "deprecated",
  "security",
  "servers",
  "consumes",
  "produces",
  "schemes",
];
const PARAMETER_KEYS = [
  "name",
  "in",
  "required",
  "deprecated",
  "schema",
  "content",
  "style",
  "explode",
  "collectionFormat",
  "allowEmptyValue",
  "allowReserved",
];
const STYLES: Record<string, string> = { ssv: "spaceDelimited", pipes: "pipeDelimited", tsv: "tabDelimited" };

/** Something of the description, with the keys of it that no rule knows. */
export interface Part {
  readonly data: Data;
  readonly others: ReadonlyMap<string, string>;
}

/** A parameter, or a header of a response. */
export interface Parameter extends Part {
  /** Such as "query parameter limit". */
  readonly label: string;
  readonly isRequired: boolean;
  readonly schema: unknown;
  /** How a list or an object is written into the request. */
  readonly style: string;
}

export interface Media extends Part {
  readonly schema: unknown;
}

/** A request's body, or a response. */
export interface Message extends Part {
  readonly isRequired: boolean;
  readonly content: ReadonlyMap<string, Media>;
  readonly headers: ReadonlyMap<string, Parameter>;
}

export interface Operation extends Part {
  /** Such as "GET /pets/{id}". */
  readonly label: string;
  readonly id?: string;
  /** A webhook or a callback, whose request the client receives. */
  readonly isInbound: boolean;
  readonly parameters: ReadonlyMap<string, Parameter>;
  readonly body?: Message;
  readonly responses: ReadonlyMap<string, Message>;
  readonly security: unknown;
  readonly servers: unknown;
}

export function readOthers(data: Data, known: readonly string[]): Map<string, string> {
  const others = Object.entries(data).filter(([key]) => !known.includes(key) && !isWording(key));
  return new Map(others.map(([key, value]) => [key, fingerprint(value)]));
}

/** An operation as it is written. */
export interface WrittenOperation {
  /** All that its normal form is made from. */
  readonly sources: readonly unknown[];
  read(): Operation;
}

/** By a key that holds no name of a path parameter. */
export function listOperations(description: Description): Map<string, WrittenOperation> {
  const reader = new OperationReader(description);
  const { paths, webhooks, "x-webhooks": earlyWebhooks } = description.content;
  for (const [path, item] of reader.listEntries(paths)) reader.readPath(item, path);
  for (const [name, item] of reader.listEntries(webhooks ?? earlyWebhooks))
    reader.readPath(item, `webhook ${name}`, true);
  return reader.operations;
}

const withoutNames = (path: string): string => path.replace(/\{[^}]*\}/g, "{}");

class OperationReader {
  readonly operations = new Map<string, WrittenOperation>();

  constructor(private readonly description: Description) {}

  listEntries(value: unknown): [string, unknown][] {
    return listEntries(this.description.resolve(value)).filter(([key]) => !key.startsWith("x-"));
  }

  readPath(value: unknown, path: string, isInbound = false): void {
    const item = this.description.resolve(value);
    // A path that lies behind a URL has no operation that can be seen, so it stands for them all.
    const methods = item.$ref === undefined ? METHODS.filter((method) => item[method]) : ["*"];
    for (const method of methods) {
      const data = method === "*" ? item : this.description.resolve(item[method]);
      const label = `${method.toUpperCase()} ${path}`;
      // Two paths that differ only in their parameters' names are forbidden, but they do occur.
      const key = this.operations.has(withoutNames(label)) ? label : withoutNames(label);
      const shared = Object.entries(item).filter(([name]) => !METHODS.includes(name));
      this.operations.set(key, {
        sources: [label, data, shared],
        read: () => this.#readOperation(data, item, label, isInbound),
      });
      if (isInbound) continue;
      for (const [name, callback] of this.listEntries(data.callbacks))
        for (const [url, each] of this.listEntries(callback))
          this.readPath(each, `callback ${name} ${url.replace(/[{}]/g, "")} of ${label}`, true);
    }
  }

  #readOperation(data: Data, item: Data, label: string, isInbound: boolean): Operation {
    const { description } = this;
    const declared = [...listItems(item.parameters), ...listItems(data.parameters)].map((each) =>
      description.resolve(each),
    );
    const byKey = new Map(declared.map((each) => [toParameterKey(each, label), each]));
    const isInBody = (each: Data): boolean => each.in === "body" || each.in === "formData";
    const parameters = [...byKey].filter(([, each]) => !isInBody(each));
    const responses = this.listEntries(data.responses).map(
      ([status, each]) => [status.toUpperCase(), this.#readMessage(each, data.produces)] as const,
    );
    return {
      data,
      label,
      id: toText(data.operationId),
      isInbound,
      parameters: new Map(
        parameters.map(([key, each]) => [
          key,
          this.#readParameter(each, toText(each.name) ?? "", toText(each.in) ?? ""),
        ]),
      ),
      body: data.requestBody
        ? this.#readMessage(data.requestBody)
        : this.#readSwaggerBody([...byKey.values()].filter(isInBody), data),
      responses: new Map(responses),
      security: data.security ?? description.content.security,
      servers: data.servers ?? item.servers,
      others: new Map([
        ...readOthers(item, [...METHODS, "parameters", "servers"]),
        ...readOthers(data, OPERATION_KEYS),
      ]),
    };
  }

  #readParameter(data: Data, name: string, location: string, kind = `${location} parameter`): Parameter {
    const { isSwagger } = this.description;
    const [mediaType, media] = listEntries(data.content)[0] ?? [];
    const flags = ["allowEmptyValue", "allowReserved"]
      .filter((key) => data[key] === true)
      .map((key) => [key, "true"] as const);
    return {
      data,
      label: `${kind} ${name}`.trim(),
      isRequired: data.required === true || location === "path",
      schema: isSwagger ? this.#toSchema(data) : (data.schema ?? this.description.resolve(media).schema),
      style: mediaType ?? readStyle(data, location, isSwagger),
      others: new Map([...flags, ...(isSwagger ? [] : readOthers(data, PARAMETER_KEYS))]),
    };
  }

  /** In 2.0, a parameter is its own schema. */
  #toSchema(parameter: Data): Data {
    return this.description.derive(
      Object.fromEntries(Object.entries(parameter).filter(([key]) => !PARAMETER_KEYS.includes(key))),
      parameter,
    );
  }

  #readMessage(value: unknown, produces?: unknown): Message {
    const data = this.description.resolve(value);
    const headers = this.listEntries(data.headers).map(
      ([name, each]) =>
        [name.toLowerCase(), this.#readParameter(this.description.resolve(each), name, "header", "header")] as const,
    );
    const content = this.listEntries(data.content).map(([type, each]) => {
      const media = this.description.resolve(each);
      return [
        tidyMediaType(type),
        { data: media, schema: media.schema, others: readOthers(media, ["schema"]) },
      ] as const;
    });
    return {
      data,
      isRequired: data.required === true,
      content: data.schema
        ? toContent(data, data.schema, produces ?? this.description.content.produces)
        : new Map(content),
      headers: new Map(headers),
      others: readOthers(data, ["required", "content", "headers", "schema"]),
    };
  }

  #readSwaggerBody(parameters: readonly Data[], operation: Data): Message | undefined {
    const [data] = parameters;
    if (!data) return undefined;
    const consumes = listItems(operation.consumes ?? this.description.content.consumes);
    const isRequired = parameters.some((each) => each.required === true);
    const message = { data, isRequired, headers: new Map(), others: new Map() };
    if (data.in === "body") return { ...message, content: toContent(data, data.schema, consumes) };
    const form = {
      type: "object",
      properties: Object.fromEntries(parameters.map((each) => [String(each.name), this.#toSchema(each)])),
      required: parameters.filter((each) => each.required === true).map((each) => each.name),
    };
    const formTypes = consumes.filter((type) => String(type).includes("form"));
    const fallback = parameters.some((each) => each.type === "file")
      ? "multipart/form-data"
      : "application/x-www-form-urlencoded";
    return {
      ...message,
      content: toContent(data, this.description.derive(form, data), formTypes.length > 0 ? formTypes : [fallback]),
    };
  }
}

/** A path parameter goes by its position, and a header by its name in any case. */
function toParameterKey({ name, in: location, $ref }: Data, path: string): string {
  const text = toText(name) ?? toText($ref) ?? "";
  const position = Array.from(path.matchAll(/\{([^}]*)\}/g), (match) => match[1]).indexOf(text);
  if (location === "path" && position !== -1) return `path ${position}`;
  if (location === "body") return "body";
  return `${toText(location) ?? ""} ${location === "header" ? text.toLowerCase() : text}`;
}

function readStyle({ style, explode, collectionFormat }: Data, location: string, isSwagger: boolean): string {
  const usual = location === "query" || location === "cookie" ? "form" : "simple";
  const format = toText(collectionFormat) ?? "csv";
  const name = toText(style) ?? (Object.hasOwn(STYLES, format) ? STYLES[format]! : usual);
  const isExploded = isSwagger ? format === "multi" : (explode ?? name === "form") === true;
  return isExploded ? `${name}, exploded` : name;
}

function toContent(data: Data, schema: unknown, types: unknown): Map<string, Media> {
  const listed = listItems(types).map((type) => tidyMediaType(String(type)));
  return new Map(
    (listed.length > 0 ? listed : ["application/json"]).map((type) => [type, { data, schema, others: new Map() }]),
  );
}

function tidyMediaType(type: string): string {
  return type.toLowerCase().replace(/\s|;\s*charset=utf-8/g, "");
}
