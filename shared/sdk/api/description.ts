// The files of one OpenAPI description, read as its references lead to them.
import { realpathSync } from "node:fs";
import { dirname, join, parse, resolve } from "node:path";
import { InputError } from "../../base/diagnostics/index.ts";
import { isFile, readText, relativeInside, staysInside } from "../../base/files/index.ts";
import { quote } from "../../base/text/index.ts";
import { tryReading } from "../../repository/packages/index.ts";
import { type Data, isData, isWording, toText } from "./data.ts";
import { parseWithLines } from "./parse.ts";

/** GitHub's description has 13 MiB, and 80 with its references written out. */
const LARGEST_MEBIBYTES = 128;

/** An object's origin is one number: its line times this, plus its file's index. */
const MOST_FILES = 2 ** 17;

const NOT_A_SCHEMA = /^(\/components)?\/(parameters|responses|headers|requestBodies|examples|links)\//;

export interface Place {
  readonly path: string;
  readonly line: number;
}

export interface DescriptionOptions {
  /** The folder that a reference may not leave. */
  readonly root: string;
  /** How messages name a file, given its path from `root`. */
  readonly show: (path: string) => string;
  /** A reference that leads nowhere is then unknown, and no error. A change must be able to mend one. */
  readonly isOld?: boolean;
}

/** Whether a file declares itself an OpenAPI description. It is not parsed. */
export function isOpenApi(file: string): boolean {
  const text = isFile(file) ? tryReading(() => readText(file, { maxMebibytes: LARGEST_MEBIBYTES })).value : "";
  // One that is past the limit is refused later, with the reason.
  return text === undefined ? /\.(json|ya?ml)$/i.test(file) : /(^|")(openapi|swagger)["']?\s*:\s*["']?\d/m.test(text);
}

export class Description {
  readonly content: Data;
  /** OpenAPI 2.0. */
  readonly isSwagger: boolean;
  readonly #root: string;
  readonly #files: string[] = [];
  readonly #contents = new Map<string, unknown>();
  readonly #origins = new Map<object, number>();
  readonly #targets = new Map<string, unknown>();
  readonly #names = new Map<object, string>();
  readonly #usedNames = new Set<string>();
  #characters = 0;

  constructor(
    file: string,
    private readonly options: DescriptionOptions,
  ) {
    this.#root = realpathSync(options.root);
    const path = join(this.#root, relativeInside(options.root, file) ?? "");
    if (!staysInside(this.#root, path))
      throw new InputError("This is a link that leads out of the repository.", { path: this.#show(path) });
    const content = this.#read(path);
    const version = isData(content) ? toText(content.openapi ?? content.swagger) : undefined;
    if (!isData(content) || !/^(2(\.0)?|3(\.[01](\..*)?)?)$/.test(version ?? "")) {
      const found = version === undefined ? 'It has no "openapi" or "swagger"' : `Its version is ${quote(version)}`;
      throw new InputError(`This is not an OpenAPI 2.0, 3.0 or 3.1 description. ${found}.`, {
        path: this.#show(path),
        line: 1,
      });
    }
    this.content = content;
    this.isSwagger = content.openapi === undefined;
  }

  locate(data: object): Place {
    const origin = this.#origins.get(data) ?? MOST_FILES;
    return { path: this.#show(this.#files[origin % MOST_FILES]!), line: Math.floor(origin / MOST_FILES) };
  }

  /** Gives an object that was made for the normal form the place of the one that it stands for. */
  derive(made: Data, source: object, keepsName = false): Data {
    this.#origins.set(made, this.#origins.get(source) ?? MOST_FILES);
    const name = this.#names.get(source);
    if (name !== undefined && keepsName) this.#names.set(made, name);
    return made;
  }

  /** The name under which a reference has led to an object: the last part of its pointer, or else its file's name. */
  findName(data: object): string | undefined {
    return this.#names.get(data);
  }

  /** Whether a reference that has been followed gives something this name, in any letter case. */
  usesName(name: string): boolean {
    return this.#usedNames.has(name.toLowerCase());
  }

  /** What an object's own `$ref` leads to. Undefined for a URL, which is never fetched. */
  follow(data: Data): unknown {
    const ref = toText(data.$ref) ?? "";
    if (/^([a-z][\w+.-]+:|\/\/)/i.test(ref)) return undefined;
    const fileIndex = (this.#origins.get(data) ?? 0) % MOST_FILES;
    const key = `${fileIndex} ${ref}`;
    if (!this.#targets.has(key)) {
      const { value, problem } = tryReading(() => this.#lookUp(ref, this.#files[fileIndex]!, data));
      if (problem && !this.options.isOld) throw new InputError(problem.message, problem.location);
      this.#targets.set(key, value);
    }
    return this.#targets.get(key);
  }

  /** An object at the end of its references. One that cannot be followed is given as it is, with its `$ref`. */
  resolve(value: unknown): Data {
    const seen = new Set<Data>();
    let data = isData(value) ? value : {};
    while (typeof data.$ref === "string" && !seen.has(data)) {
      seen.add(data);
      const target = this.follow(data);
      if (!isData(target)) break;
      // Beside a reference to a path there may be more operations.
      const siblings = Object.entries(data).filter(([key]) => key !== "$ref" && !isWording(key));
      data = siblings.length > 0 ? this.derive({ ...target, ...Object.fromEntries(siblings) }, target) : target;
    }
    return data;
  }

  #lookUp(ref: string, from: string, data: Data): unknown {
    const refuse = (problem: string): InputError =>
      new InputError(`The $ref ${quote(ref)} ${problem}.`, this.locate(data));
    const [relative = "", pointer = ""] = ref.split("#").map(decode);
    const file = relative ? resolve(dirname(from), relative.replaceAll("\\", "/")) : from;
    if (!this.#contents.has(file)) {
      if (!staysInside(this.#root, file) || relativeInside(this.#root, file) === undefined)
        throw refuse("leads out of the repository");
      if (!isFile(file)) throw refuse("names no file");
    }
    const keys = pointer
      .split("/")
      .slice(1)
      .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
    const content = this.#read(file);
    const target = /^[^/]/.test(pointer) ? findAnchor(content, pointer) : this.#descend(content, keys);
    if (target === undefined) throw refuse("points to nothing");
    const name = keys.at(-1) ?? (pointer || parse(file).name);
    if (isData(target) && !this.#names.has(target)) this.#names.set(target, name);
    if (!NOT_A_SCHEMA.test(pointer)) this.#usedNames.add(name.toLowerCase());
    return target;
  }

  /** A pointer may pass through a reference to another file. */
  #descend(content: unknown, keys: readonly string[]): unknown {
    let value = content;
    for (const key of keys) {
      const isDetour = isData(value) && !Object.hasOwn(value, key) && /^[^#]+$/.test(toText(value.$ref) ?? "");
      if (isDetour) value = this.follow(value as Data);
      value =
        typeof value === "object" && value !== null && Object.hasOwn(value, key) ? (value as Data)[key] : undefined;
    }
    return value;
  }

  #read(file: string): unknown {
    if (this.#contents.has(file)) return this.#contents.get(file);
    const path = this.#show(file);
    const text = readText(file, { shownAs: path, maxMebibytes: LARGEST_MEBIBYTES });
    this.#characters += text.length;
    if (this.#characters > LARGEST_MEBIBYTES * 2 ** 20 || this.#files.length === MOST_FILES)
      throw new InputError(`The description is past the limit of ${LARGEST_MEBIBYTES} MiB in ${MOST_FILES} files.`, {
        path,
      });
    // References start where a file really is, also when it was reached by a link.
    const fileIndex = this.#files.push(realpathSync(file)) - 1;
    const content = parseWithLines(text, path, (data, line) => {
      if (!this.#origins.has(data)) this.#origins.set(data, line * MOST_FILES + fileIndex);
    });
    this.#contents.set(file, content).set(this.#files[fileIndex]!, content);
    return content;
  }

  #show(file: string): string {
    return this.options.show(relativeInside(this.#root, file) ?? file);
  }
}

function findAnchor(content: unknown, name: string): unknown {
  const pending = new Set([content]);
  for (const value of pending) {
    if (isData(value) && value.$anchor === name) return value;
    if (typeof value === "object" && value !== null) for (const each of Object.values(value)) pending.add(each);
  }
  return undefined;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
