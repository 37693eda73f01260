import { GangwayError } from "./errors.ts";

export const PROTOCOL = 1;
const OLDEST_PROTOCOL = 1;

const parts = {
  client: "this page's copy of the Gangway client library",
  extension: "the Gangway browser extension",
  host: "the Gangway program on this computer",
};

/** Throws unless `self` can speak the protocol that `peer` announced, naming the part to update. */
export function checkProtocol(self: keyof typeof parts, peer: keyof typeof parts, announced: number): void {
  if (announced >= OLDEST_PROTOCOL && announced <= PROTOCOL) return;
  throw new GangwayError(
    "VERSION_MISMATCH",
    `The ${peer} speaks protocol ${announced} and the ${self} speaks ${PROTOCOL}. ` +
      `Update ${parts[announced > PROTOCOL ? self : peer]}.`,
  );
}
