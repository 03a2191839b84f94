import type { Translation } from "./translate.ts";

/** Applies a .NET substitution. As there, a `$` that names no group stays as it is. */
export function substitute(match: RegExpExecArray, groups: Translation["groups"], replacement: string): string {
  const before = match.input.slice(0, match.index);
  const after = match.input.slice(match.index + match[0].length);
  const group = (name: string): string | undefined => {
    const key = /^\d+$/.test(name) ? String(Number(name)) : name;
    if (key === "0") return match[0];
    const captures = groups.get(key)?.map((capture) => match.groups?.[capture]);
    return captures && (captures.findLast((text) => text !== undefined) ?? "");
  };
  const lastGroup = String([...groups.keys()].filter((key) => /^\d+$/.test(key)).length);
  const special: Record<string, string | undefined> = {
    $: "$",
    "&": match[0],
    "`": before,
    "'": after,
    _: match.input,
    "+": group(lastGroup),
  };
  const expand = (token: string, number?: string, name?: string, sign?: string): string =>
    (sign === undefined ? group(number ?? name!) : special[sign]) ?? token;
  return before + replacement.replace(/\$(?:(\d+)|\{(\w+)\}|([$&`'_+]))/g, expand) + after;
}
