import { type Diagnostic, formatDiagnostic, type Location } from "./diagnostic.ts";

/** A failure that we can explain. Anything else that is thrown is our own fault, and shows its stack. */
export abstract class EngsysError extends Error {
  abstract readonly exitCode: 1 | 2;
  readonly diagnostic: Diagnostic;

  constructor(message: string, location?: Location, options?: ErrorOptions) {
    super(formatDiagnostic({ message, location }), options);
    this.diagnostic = { message, location };
  }
}

/** Bad usage or a bad file: the user has something to correct. */
export class InputError extends EngsysError {
  override readonly name: string = "InputError";
  readonly exitCode = 2;
}

/** The input was fine, but the command could not finish. */
export class RunError extends EngsysError {
  override readonly name: string = "RunError";
  readonly exitCode = 1;
}

const REASONS: Record<string, string> = {
  ENOENT: "it does not exist",
  ENOTDIR: "a part of its path is not a folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  ELOOP: "its links form a loop",
  ENOSPC: "the disk is full",
  EROFS: "the file system is read-only",
  ENAMETOOLONG: "its name is too long",
};

export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

/** Why an operation failed, as words that can follow a colon. */
export function reasonOf(error: unknown): string {
  // Node lists a name that is not UTF-8 with U+FFFD in it, and then finds no file by that name.
  if (errorCode(error) === "ENOENT" && (error as NodeJS.ErrnoException).path?.includes("\ufffd"))
    return "its name is not UTF-8";
  return REASONS[errorCode(error) ?? ""] ?? (error instanceof Error ? error.message : String(error));
}

/** What to tell the user about anything that was thrown. */
export function diagnose(error: unknown): Diagnostic {
  if (error instanceof EngsysError) return error.diagnostic;
  if (error instanceof Error && "syscall" in error)
    return { message: `The system refused an operation: ${error.message}` };
  const details = error instanceof Error ? (error.stack ?? error.message) : String(error);
  return { message: `This is a fault in engsys-tasks; please report it.\n${details}` };
}
