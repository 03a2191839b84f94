export { type Call, HttpClient, type HttpOptions, type Response } from "./client.ts";
export { HttpError, type HttpErrorKind } from "./error.ts";
