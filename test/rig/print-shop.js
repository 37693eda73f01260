import { afterAll, beforeAll, expect } from "vitest";
import { Cups } from "./cups.js";
import { Desk, failure } from "./desk.js";
import { NativePort } from "./native-port.js";

/** A desk with its own scheduler and a page that may print, for the length of a test file. */
export function printShop(queues) {
  const shop = {
    /** Prints, and returns what the printer got. */
    async print(printer, request) {
      await shop.printing.print({ printer, ...request });
      return shop.cups.queues[printer].next();
    },
    /** Expects a refusal that uses no paper, and returns its message. */
    async refusal(printer, request, code = "BAD_ARGUMENT") {
      const before = await shop.cups.jobCount();
      const error = await failure(shop.printing.print({ printer, ...request }));
      expect([error.code, await shop.cups.jobCount()], error.message).toEqual([code, before]);
      return error.message;
    },
  };
  beforeAll(async () => {
    shop.cups = await Cups.start(queues);
    shop.desk = await new Desk(shop.cups.env).install();
    shop.port = new NativePort(shop.desk);
    shop.printing = await shop.port.plugin("printing");
  });
  afterAll(async () => {
    await shop.port.close();
    await Promise.all([shop.desk.remove(), shop.cups.stop()]);
  });
  return shop;
}
