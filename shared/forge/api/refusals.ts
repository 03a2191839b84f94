import { HttpError, type HttpErrorKind } from "../http/index.ts";

/** The result of a call, or the kind of its failure when that is one of those expected. */
export async function orRefusal<T, Kind extends HttpErrorKind>(
  call: Promise<T>,
  ...expected: Kind[]
): Promise<T | Kind> {
  try {
    return await call;
  } catch (error) {
    if (error instanceof HttpError && (expected as string[]).includes(error.kind)) return error.kind as Kind;
    throw error;
  }
}

/** Returns a field of a reply, and throws if it is absent: a safety check on a missing field would pass by mistake. */
export function required<T>(value: T | null | undefined, field: string): T {
  if (value !== undefined && value !== null) return value;
  throw new HttpError(
    "unexpected-response",
    `The forge's reply has no ${field}, without which nothing can be published safely.`,
  );
}
