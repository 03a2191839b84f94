export { type Call, HttpClient, type HttpOptions, type Request, type Response } from "./client.ts";
export { HttpError, type HttpErrorKind } from "./error.ts";
