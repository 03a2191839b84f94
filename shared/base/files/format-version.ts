import { InputError } from "../diagnostics/index.ts";

/** Checks the `formatVersion` of a file that we stored, so that a newer release's file is refused rather than misread. */
export function requireFormatVersion(data: unknown, supported: number, path: string): void {
  const version = (data as { formatVersion?: unknown } | null)?.formatVersion;
  if (version === supported) return;
  const isNewer = typeof version === "number" && version > supported;
  throw new InputError(
    isNewer
      ? `The file has format version ${version}, and this release reads ${supported}. Update engsys-tasks.`
      : "The file has no known formatVersion, so it was not written by engsys-tasks.",
    { path },
  );
}
