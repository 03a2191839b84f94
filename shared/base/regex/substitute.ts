import type { Translation } from "./translate.ts";

/** `$1`, `${name}`, or `$` and a sign. */
const REFERENCE = /\$(?:(\d+)|\{(\w+)\}|[$&`'_+])/g;

/** Applies a .NET substitution. As there, a `$` that names no group stays as it is. */
export function substitute(match: RegExpExecArray, groups: Translation["groups"], replacement: string): string {
  const before = match.input.slice(0, match.index);
  const after = match.input.slice(match.index + match[0].length);
  const group = (name: string): string | undefined => {
    const key = /^\d+$/.test(name) ? String(Number(name)) : name;
    if (key === "0") return match[0];
    // Several groups may share a name. The last that matched counts.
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
  const expand = (token: string, number?: string, name?: string): string => {
    const groupName = number ?? name;
    return (groupName === undefined ? special[token.slice(1)] : group(groupName)) ?? token;
  };
  return before + replacement.replace(REFERENCE, expand) + after;
}
