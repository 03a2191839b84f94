import type { PipelineResponse } from "@azure/core-rest-pipeline";
import { HttpError, type HttpErrorDetails, type HttpErrorKind } from "./error.ts";
import { isChallenge } from "./policies.ts";
import { isRateLimited, requestedWait, runAgainIn } from "./rate-limits.ts";

const KIND_BY_STATUS: Record<number, HttpErrorKind> = {
  403: "permission",
  404: "not-found",
  408: "timeout",
  409: "conflict",
};
const LONGEST_SERVER_MESSAGE = 500;

export function readDetails({ status, headers, bodyAsText }: PipelineResponse): HttpErrorDetails {
  return {
    status,
    requestId: headers.get("x-github-request-id") ?? headers.get("activityid") ?? headers.get("x-vss-e2eid"),
    serverMessage: readServerMessage(bodyAsText ?? ""),
  };
}

/** Both forges give `message`; GitHub adds the particulars in `errors`. */
function readServerMessage(body: string): string | undefined {
  try {
    const { message, errors = [] } = JSON.parse(body) as {
      message?: string;
      errors?: (string | { message?: string; field?: string; code?: string })[];
    };
    const particulars = errors.map((error) =>
      typeof error === "string" ? error : (error.message ?? `${error.field ?? ""} ${error.code ?? ""}`),
    );
    return [message, ...particulars].filter(Boolean).join(": ").slice(0, LONGEST_SERVER_MESSAGE) || undefined;
  } catch {
    return undefined;
  }
}

/** The error that a final response amounts to, if any. `what` names the request, and `permission` is the permission that it takes. */
export function toHttpError(response: PipelineResponse, what: string, permission: string): HttpError | undefined {
  const { status, headers } = response;
  if (status < 300 && !isChallenge(response)) return undefined;
  const details = readDetails(response);
  const fail = (kind: HttpErrorKind, advice = ""): HttpError =>
    new HttpError(kind, `${what} got HTTP ${status}. ${advice}`.trim(), details);

  if (isChallenge(response)) return fail("authentication", "The token is missing, wrong or expired.");
  if (isRateLimited(response)) return fail("rate-limit", runAgainIn(requestedWait(response)));
  if (status < 400)
    return fail("unexpected-response", "It is a redirect that is not followed: to another host, or of a write.");
  const kind = classify(status, details.serverMessage);
  if (kind === "not-found")
    return fail(kind, `Either it does not exist, or the token lacks the permission ${permission}.`);
  if (kind !== "permission") return fail(kind);
  const accepted = headers.get("x-accepted-github-permissions");
  return fail(kind, `The token needs the permission ${permission}${accepted ? ` (${accepted})` : ""}.`);
}

function classify(status: number, serverMessage: string | undefined): HttpErrorKind {
  // TF401027 is Azure Repos' code for a missing permission.
  if (serverMessage?.includes("TF401027")) return "permission";
  return KIND_BY_STATUS[status] ?? (status >= 500 ? "server" : "invalid");
}
