// Reads JSON as editors and shells save it, and names the line of any fault.

import { findNodeAtLocation, type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import english from "zod/v4/locales/en.js";
import * as z from "zod/mini";
import { GangwayError } from "../../protocol/errors.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { isTooDeep } from "../../protocol/batch.ts";

z.config(english());

/** The first fault that zod found, in one line. */
export function explain({ issues: [issue] }: z.core.$ZodError): string {
  const where = issue?.path.length ? `${z.core.toDotPath(issue.path)}: ` : "";
  const detail = issue?.code === "invalid_key" ? issue.issues[0] : issue;
  return `${where}${detail?.message.replace(/\.?$/, ".")}`;
}

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark. JSON's first character is ASCII, which tells. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const [first, second] = bytes;
  const encoding =
    first === 0xfe || first === 0 ? "utf-16be" : first === 0xff || second === 0 ? "utf-16le" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const text = new TextDecoder(encoding).decode(bytes);
    throw fault(
      name,
      text,
      text.indexOf("\ufffd"),
      `this is not ${encoding.toUpperCase()} text. Save the file as UTF-8.`,
    );
  }
}

export function parseJsonFile<T>(bytes: Uint8Array, name: string, schema: z.ZodMiniType<T>): T {
  const text = decodeText(bytes, name);
  if (isTooDeep(text)) throw fault(name, text, 0, `it is nested deeper than ${LIMITS.depth} levels.`);
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { disallowComments: true });
  if (errors[0] || !tree) {
    const words = printParseErrorCode(errors[0]?.error ?? 4).replace(/\B[A-Z]/g, " $&");
    throw fault(name, text, errors[0]?.offset ?? 0, `this is not valid JSON (${words.toLowerCase()}).`);
  }
  const repeated = findRepeatedKey(tree);
  if (repeated) throw fault(name, text, repeated.offset, `"${repeated.value}" appears twice. Merge the two.`);

  const json: unknown = JSON.parse(text);
  const parsed = schema.safeParse(json);
  if (parsed.success) return parsed.data;
  const issue = parsed.error.issues[0];
  const [top = ""] = issue?.path ?? [];
  const found = (json as Record<PropertyKey, unknown> | null)?.[top];
  if (issue?.code === "invalid_value" && (top === "version" || top === "format") && Number(found) > 1) {
    throw new GangwayError(
      "VERSION_MISMATCH",
      `${name} has format ${found}, from a newer Gangway. Update Gangway.`,
    );
  }
  const path = [
    ...(issue?.path ?? []),
    ...(issue?.code === "unrecognized_keys" ? issue.keys.slice(0, 1) : []),
  ];
  let node: Node | undefined;
  while (!(node = findNodeAtLocation(tree, path as (string | number)[]))) path.pop();
  throw fault(name, text, node.offset, explain(parsed.error));
}

/** JSON.parse would keep the last one, and silently drop what may be a block. */
function findRepeatedKey(node: Node): Node | undefined {
  const seen = new Set<unknown>();
  for (const child of node.children ?? []) {
    const key = child.type === "property" ? child.children?.[0] : undefined;
    if (key && seen.size === seen.add(key.value).size) return key;
    const inner = findRepeatedKey(child);
    if (inner) return inner;
  }
  return undefined;
}

function fault(name: string, text: string, offset: number, cause: string): GangwayError {
  const line = text.slice(0, offset).split(/\r\n?|\n/).length;
  return new GangwayError("BAD_ARGUMENT", `${name}, line ${line}: ${cause}`);
}
