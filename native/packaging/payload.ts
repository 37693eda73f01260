/** What an installer carries. */
export interface Payload {
  /** A folder with the program, Node and a .NET runtime. */
  app: string;
  version: string;
  /** The IDs that stores gave the extension, beside the built-in ones. */
  extensionIds: string[];
  /** An empty folder to work in. */
  staging: string;
}
