import { RunError } from "../../base/diagnostics/index.ts";

export type HttpErrorKind =
  | "authentication"
  | "permission"
  | "not-found"
  | "conflict"
  | "invalid"
  | "rate-limit"
  | "server"
  | "network"
  | "timeout"
  | "cancelled"
  | "unexpected-response";

export interface HttpErrorDetails {
  readonly status?: number;
  readonly requestId?: string;
  readonly serverMessage?: string;
}

/** Every way in which a request can fail. */
export class HttpError extends RunError {
  override readonly name = "HttpError";
  readonly status?: number;
  readonly requestId?: string;
  readonly serverMessage?: string;

  constructor(
    readonly kind: HttpErrorKind,
    message: string,
    { status, requestId, serverMessage }: HttpErrorDetails = {},
  ) {
    super(
      [message, serverMessage && `The server said: ${serverMessage}`, requestId && `(request ${requestId})`]
        .filter(Boolean)
        .join(" "),
    );
    this.status = status;
    this.requestId = requestId;
    this.serverMessage = serverMessage;
  }

  /** The server may have acted on the request in spite of the error. */
  get isAmbiguous(): boolean {
    return this.kind === "server" || this.kind === "network" || this.kind === "timeout";
  }
}
