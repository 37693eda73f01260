// Feeds mutated input to the parser that is named. Anything thrown but a GangwayError with a cause fails it.

import { generateKeyPairSync } from "node:crypto";
import fc from "fast-check";
import { policySchema } from "../../host/access/policy.ts";
import { frameReader } from "../../host/browser/framing.ts";
import { unzip, zip } from "../../host/packages/archive.ts";
import { parseManifest } from "../../host/packages/manifest.ts";
import { sha256, sign, verify } from "../../host/packages/signature.ts";
import { parseJsonFile } from "../../host/store/json-file.ts";
import { pipeReader, writeFrame } from "../../host/workers/pipe.ts";
import { parseBatch } from "../../protocol/batch.ts";
import { GangwayError } from "../../protocol/errors.ts";
import { Link } from "../../protocol/link.ts";
import { frame, pageMessage } from "../../protocol/messages.ts";
import { IS_FULL_SOAK, mutated, SEED } from "../rig/mutations.js";

const CALL =
  '[{"jsonrpc":"2.0","id":1,"method":"call","params":{"plugin":"net","target":0,"member":"add","args":[1,{"a":"\\u00e9"}]}}]';
const MANIFEST =
  '{"id":"a","version":"1.0.0","name":"A","runtime":"net","bridge":"A.dll","entry":"A.B","exports":["A.C"]}';
const POLICY = {
  version: 1,
  grants: [{ origin: "https://*.example.com:8443", plugins: ["*"] }],
  revokedKeys: ["A".repeat(43)],
  settings: { printing: { roles: {} } },
};

const content = new Map([
  ["plugin.json", Buffer.from(MANIFEST)],
  ["A.dll", Buffer.alloc(3000, "code")],
]);
const key = generateKeyPairSync("ed25519").privateKey.export({ format: "jwk" });
const pipeFrame = [];
writeFrame({ write: (bytes) => pipeFrame.push(bytes) }, 1, CALL, [Buffer.from("part")]);

function refuse(error) {
  throw error;
}

/** What the background and the session do with what their schemas refuse. */
function validated(schema, value) {
  return schema.safeParse(value).data ?? refuse(new GangwayError("BAD_MESSAGE", "The schema refused it."));
}

const PARSERS = {
  frames: [
    Buffer.concat([Buffer.from([CALL.length, 0, 0, 0]), Buffer.from(CALL)]),
    (bytes) => {
      const reader = frameReader({ message() {}, fault: refuse });
      reader.push(bytes);
      reader.end();
    },
  ],
  pipe: [Buffer.concat(pipeFrame), (bytes) => pipeReader(() => {})(bytes)],
  chunks: [
    '[{"begin":[3,0,5]},{"chunk":"WzFd"},{"ack":0,"window":9},{"chunk":"AAEC"},{"chunk":"AwQ="},"[2]",{"begin":[90]},{"abandon":true}]',
    (bytes) => {
      const link = new Link({ post() {}, receive: parseBatch });
      for (const one of parseBatch(bytes.toString())) link.accept(validated(frame, one));
    },
  ],
  messages: [CALL, (bytes) => parseBatch(bytes.toString()).map((one) => validated(pageMessage, one))],
  packages: [
    zip(await sign(content, key)),
    async (bytes) => {
      const files = unzip(bytes, "package");
      await verify("package", {
        read: (path) => files.get(path),
        checkKey() {},
        take: async (path) => files.has(path) && sha256(files.get(path)),
      });
      for (const [path, signed] of content) {
        if (!signed.equals(files.get(path))) throw new Error(`A changed ${path} passed.`);
      }
    },
  ],
  policy: [JSON.stringify(POLICY, undefined, 1), (bytes) => parseJsonFile(bytes, "policy", policySchema)],
  manifest: [Buffer.from(`\ufeff${MANIFEST}`, "utf16le"), parseManifest],
};

const [sample, parse] = PARSERS[process.argv[2]];
const counts = { taken: 0, refused: 0 };
await parse(Buffer.from(sample));
await fc.assert(
  fc.asyncProperty(mutated(sample), async (bytes) => {
    try {
      await parse(bytes);
      counts.taken++;
    } catch (error) {
      if (!(error instanceof GangwayError) || error.code === "INTERNAL") throw error;
      counts.refused++;
    }
  }),
  { seed: SEED, numRuns: IS_FULL_SOAK ? 100_000 : 2000, endOnFailure: true },
);
console.log(JSON.stringify({ ...counts, peakMiB: process.resourceUsage().maxRSS / 1024 }));
