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
