// A package's signature: a compact JWS whose payload lists the SHA-256 of every other file.

import { webcrypto } from "node:crypto";
import { decodeProtectedHeader } from "jose/decode/protected_header";
import { CompactSign } from "jose/jws/compact/sign";
import { compactVerify } from "jose/jws/compact/verify";
import * as z from "zod/mini";
import { GangwayError } from "../../protocol/errors.ts";
import { type PrivateKey, publicJwk } from "./keys.ts";
import { type Manifest, MANIFEST_FILE, parseManifest } from "./manifest.ts";
import { checkPaths } from "./paths.ts";

export const SIGNATURE_FILE = "signature.jws";
const TYPE = "gangway-package";

/** A package's content, by path. */
export type Files = Map<string, Uint8Array>;

const header = z.object({ typ: z.literal(TYPE), jwk: publicJwk });
const payload = z.object({ version: z.int(), files: z.array(z.tuple([z.string(), z.string()])) });

async function sha256(bytes: Uint8Array): Promise<string> {
  // WebCrypto hashes on the thread pool, beside the worker's start and other pages' calls.
  return Buffer.from(await webcrypto.subtle.digest("SHA-256", bytes)).toString("hex");
}

export async function sign(files: Files, key: PrivateKey): Promise<Files> {
  const paths = [...files.keys()].filter((path) => path !== SIGNATURE_FILE).sort();
  checkPaths([...paths, SIGNATURE_FILE]);
  const hashes = await Promise.all(
    paths.map(async (path) => [path, await sha256(files.get(path) as Uint8Array)]),
  );
  const jws = await new CompactSign(Buffer.from(JSON.stringify({ version: 1, files: hashes })))
    .setProtectedHeader({ alg: "EdDSA", typ: TYPE, jwk: publicJwk.parse(key) })
    .sign(key);
  return new Map([...files, [SIGNATURE_FILE, Buffer.from(jws)]]);
}

export interface Verification {
  /** Undefined for a file that is absent. */
  read(path: string): Promise<Uint8Array | undefined>;
  /** Throws unless the signer's public key is trusted. */
  checkKey(key: string): void;
  /** Takes each listed file once its bytes are verified. */
  keep(path: string, bytes: Uint8Array): Promise<void>;
}

/** Checks the signature and every file that it lists. `subject` names the package in errors. */
export async function verify(
  subject: string,
  source: Verification,
): Promise<{ manifest: Manifest; key: string }> {
  const untrusted = (cause: string): GangwayError =>
    new GangwayError(
      "UNTRUSTED",
      `${subject} cannot be trusted: ${cause}. Install it again from its publisher.`,
    );
  const jws = await source.read(SIGNATURE_FILE);
  if (!jws) throw untrusted(`${SIGNATURE_FILE} is missing`);
  const signed = await open(Buffer.from(jws).toString()).catch(() => undefined);
  if (!signed) throw untrusted(`its signature, ${SIGNATURE_FILE}, is not valid`);
  source.checkKey(signed.key);
  if (signed.version !== 1) {
    throw new GangwayError(
      "VERSION_MISMATCH",
      `${subject} has package format ${signed.version}. Update Gangway.`,
    );
  }
  checkPaths([...signed.files.map(([path]) => path), SIGNATURE_FILE]);

  let manifest: Uint8Array | undefined;
  for (const [path, hash] of signed.files) {
    const bytes = await source.read(path);
    if (!bytes) throw untrusted(`${path} is missing`);
    if ((await sha256(bytes)) !== hash) throw untrusted(`${path} has changed since it was signed`);
    if (path === MANIFEST_FILE) manifest = bytes;
    await source.keep(path, bytes);
  }
  if (!manifest) throw untrusted(`${MANIFEST_FILE} is not signed`);
  return { manifest: parseManifest(manifest), key: signed.key };
}

async function open(jws: string): Promise<z.infer<typeof payload> & { key: string }> {
  const { jwk } = header.parse(decodeProtectedHeader(jws));
  const verified = await compactVerify(jws, jwk, { algorithms: ["EdDSA"] });
  return { ...payload.parse(JSON.parse(Buffer.from(verified.payload).toString())), key: jwk.x };
}
