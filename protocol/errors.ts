/** Every code is stable and has a row in docs/protocol.md. */
export const ERROR_CODES = [
  "EXTENSION_MISSING",
  "HOST_MISSING",
  "HOST_FORBIDDEN",
  "RUNTIME_MISSING",
  "VERSION_MISMATCH",
  "DENIED",
  "UNTRUSTED",
  "NOT_FOUND",
  "BAD_ARGUMENT",
  "BAD_RESULT",
  "BAD_MESSAGE",
  "TOO_LARGE",
  "BUSY",
  "CANCELLED",
  "TIMEOUT",
  "DOTNET_EXCEPTION",
  "LOAD_FAILED",
  "PLUGIN_CRASHED",
  "DISCONNECTED",
  "UNAVAILABLE",
  "STORAGE_FAILED",
  "INTERNAL",
] as const;

export type ErrorCode = (typeof ERROR_CODES)[number];

/** A .NET exception as a page sees it. Its stack stays in the log on the user's computer. */
export interface DotNetException {
  type: string;
  message: string;
  inner: DotNetException[];
}

/** A JSON-RPC error object. */
export interface WireError {
  code: number;
  message: string;
  data: { code: ErrorCode; exception?: DotNetException };
}

/** Every failure in Gangway. Branch on `code`; show `message`, which names the cause and the remedy. */
export class GangwayError extends Error {
  override readonly name = "GangwayError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly exception?: DotNetException,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function asGangwayError(error: unknown): GangwayError {
  return error instanceof GangwayError ? error : new GangwayError("INTERNAL", messageOf(error));
}

export function toWire(error: unknown): WireError {
  const { code, message, exception } = asGangwayError(error);
  return { code: code === "BAD_MESSAGE" ? -32600 : -32000, message, data: { code, exception } };
}

export function fromWire({ message, data }: WireError): GangwayError {
  return new GangwayError(data.code, message, data.exception);
}
