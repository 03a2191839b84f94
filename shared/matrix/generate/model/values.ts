import type { Value } from "./types.ts";

/** A value as PowerShell prints it, which is how filters, rules and names see it. */
export function valueText(value: Value): string {
  if (typeof value === "boolean") return value ? "True" : "False";
  if (value === null) return "";
  return typeof value === "object" ? valueJson(value) : String(value);
}

export function valueJson(value: Value): string {
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  if (!("get" in value)) return `[${value.map(valueJson).join(",")}]`;
  return `{${Array.from(value, ([key, item]) => `${JSON.stringify(key)}:${valueJson(item)}`).join(",")}}`;
}

/** Equal for texts that differ only in letter case or in how their accents are encoded. */
export function fold(text: string): string {
  return text.normalize().toLowerCase();
}
