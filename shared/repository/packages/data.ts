// Looking into parsed data whose shape nothing guarantees.

export function valueAt(data: unknown, ...keys: string[]): unknown {
  let value = data;
  for (const key of keys) {
    if (!value || typeof value !== "object" || !Object.hasOwn(value, key)) return undefined;
    value = (value as Record<string, unknown>)[key];
  }
  return value;
}

export function textAt(data: unknown, ...keys: string[]): string | undefined {
  const value = valueAt(data, ...keys);
  return typeof value === "string" && value !== "" ? value : undefined;
}

export function entriesAt(data: unknown, ...keys: string[]): [string, unknown][] {
  const value = valueAt(data, ...keys);
  return value && typeof value === "object" ? Object.entries(value) : [];
}

/** A list's items; a lone value stands for a list of one. */
export function itemsAt(data: unknown, ...keys: string[]): unknown[] {
  return [valueAt(data, ...keys) ?? []].flat();
}

export function textsAt(data: unknown, ...keys: string[]): string[] {
  return itemsAt(data, ...keys).filter((item) => typeof item === "string");
}

/** Equal for equal content, whatever the order of its keys, leaving out the top-level keys named. */
export function fingerprint(data: unknown, ...without: string[]): string {
  const kept =
    without.length > 0 ? Object.fromEntries(entriesAt(data).filter(([key]) => !without.includes(key))) : data;
  return JSON.stringify(kept ?? null, (_, value: unknown) =>
    value && typeof value === "object" && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value,
  );
}
