import { fileURLToPath } from "node:url";

interface BuildInfo {
  version: string;
  /** The Ed25519 public key, in base64url, that signed the built-in plug-ins. */
  builtInKey?: string;
}

/** Filled in by the bundler. Absent when the build scripts run this source directly. */
declare const __BUILD__: BuildInfo | undefined;

const bundled = typeof __BUILD__ === "undefined" ? undefined : __BUILD__;

export const build: BuildInfo = bundled ?? { version: "0.0.0" };

/** The folder that holds the built program. */
export const appRoot = fileURLToPath(new URL(bundled ? "." : "../dist", import.meta.url));

/** This machine's .NET runtime identifier, such as `linux-x64`. */
export const rid = `${({ win32: "win", darwin: "osx" } as Record<string, string>)[process.platform] ?? process.platform}-${process.arch}`;
