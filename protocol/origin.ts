import { GangwayError } from "./errors.ts";

/** The origin of an http or https URL, or undefined for anything else, opaque origins included. */
export function webOrigin(url: string | undefined): string | undefined {
  try {
    const { protocol, origin } = new URL(url ?? "");
    return protocol === "https:" || protocol === "http:" ? origin : undefined;
  } catch {
    return undefined;
  }
}

/** Spells an origin as browsers do, however it was typed: capitals, a trailing slash, a default port. */
export function normalizeOrigin(typed: string): string {
  const text = typed.trim();
  const origin = webOrigin(text);
  const refuse = (cause: string): GangwayError =>
    new GangwayError("BAD_ARGUMENT", `${JSON.stringify(typed)} ${cause}`);
  if (!origin) throw refuse("is not an origin. Write it like https://shop.example.com.");
  if (new URL(text).href !== `${origin}/`)
    throw refuse(`is more than an origin. To mean the whole site, write ${origin}.`);
  if (origin.includes("*") || origin.includes("%2A")) {
    throw refuse("has a wildcard. Only the policy takes one, as in https://*.example.com.");
  }
  return origin;
}

/** Like `normalizeOrigin`, and also takes `*` (every site) and `https://*.example.com` (its subdomains). */
export function normalizePattern(typed: string): string {
  const text = typed.trim();
  if (text === "*") return text;
  if (!text.includes("://*.")) return normalizeOrigin(typed);
  return normalizeOrigin(text.replace("://*.", "://")).replace("://", "://*.");
}

/** Both arguments are normalized. */
export function matchesPattern(origin: string, pattern: string): boolean {
  const [scheme = "", suffix] = pattern.split("*");
  return suffix === undefined ? origin === pattern : origin.startsWith(scheme) && origin.endsWith(suffix);
}

/** Whether nobody on the network can pose as this origin. */
export function isSecure(origin: string): boolean {
  const { protocol, hostname } = new URL(origin);
  return protocol === "https:" || /^((.+\.)?localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}
