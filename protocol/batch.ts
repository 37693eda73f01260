import { GangwayError, messageOf } from "./errors.ts";
import { LIMITS } from "./limits.ts";

const [QUOTE, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [34, 92, 91, 93, 123, 125];

/** Parses the JSON text of a batch from an untrusted sender. Its messages are still to be validated. */
export function parseBatch(text: string): unknown[] {
  if (isTooDeep(text)) {
    throw new GangwayError(
      "TOO_LARGE",
      `The message is nested deeper than ${LIMITS.depth} levels. Flatten it.`,
    );
  }
  let batch: unknown;
  try {
    batch = JSON.parse(text);
  } catch (error) {
    throw new GangwayError("BAD_MESSAGE", `The message is not JSON: ${messageOf(error)}`);
  }
  if (Array.isArray(batch)) return batch;
  throw new GangwayError("BAD_MESSAGE", "The message is not a batch. Put JSON-RPC messages in an array.");
}

export function isTooDeep(text: string): boolean {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const char = text.charCodeAt(at);
    if (char === QUOTE) inString = !inString;
    else if (char === BACKSLASH) at++;
    else if (inString) continue;
    else if (char === CLOSE_ARRAY || char === CLOSE_OBJECT) depth--;
    else if ((char === OPEN_ARRAY || char === OPEN_OBJECT) && ++depth > LIMITS.depth) return true;
  }
  return false;
}
