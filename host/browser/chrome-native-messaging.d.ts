declare module "chrome-native-messaging" {
  import { Transform } from "node:stream";

  /** Turns objects into native-messaging frames. */
  export class Output extends Transform {}
}
