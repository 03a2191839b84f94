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

export function detailsOf({ status, headers, bodyAsText }: PipelineResponse): HttpErrorDetails {
  return {
    status,
    requestId: headers.get("x-github-request-id") ?? headers.get("activityid") ?? headers.get("x-vss-e2eid"),
    serverMessage: messageIn(bodyAsText ?? ""),
  };
}

/** Both forges give `message`; GitHub adds the particulars in `errors`. */
function messageIn(body: string): string | undefined {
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

/** The error that a final response amounts to, if any. `what` names the request, and `needs` the permission that it takes. */
export function failureOf(response: PipelineResponse, what: string, needs: string): HttpError | undefined {
  const { status, headers } = response;
  if (status < 300 && !isChallenge(response)) return undefined;
  const details = detailsOf(response);
  const fail = (kind: HttpErrorKind, advice = ""): HttpError =>
    new HttpError(kind, `${what} got HTTP ${status}. ${advice}`.trim(), details);

  if (isChallenge(response)) return fail("authentication", "The token is missing, wrong or expired.");
  if (isRateLimited(response)) return fail("rate-limit", runAgainIn(requestedWait(response)));
  if (status < 400)
    return fail("unexpected-response", "It is a redirect that is not followed: to another host, or of a write.");
  const kind = details.serverMessage?.includes("TF401027")
    ? "permission"
    : (KIND_BY_STATUS[status] ?? (status >= 500 ? "server" : "invalid"));
  const accepted = headers.get("x-accepted-github-permissions");
  if (kind === "permission")
    return fail(kind, `The token needs the permission ${needs}${accepted ? ` (${accepted})` : ""}.`);
  return fail(
    kind,
    kind === "not-found" ? `Either it does not exist, or the token lacks the permission ${needs}.` : "",
  );
}
