export { type Call, HttpClient, type HttpOptions, type Response, type Server } from "./client.ts";
export { HttpError, type HttpErrorKind } from "./error.ts";
