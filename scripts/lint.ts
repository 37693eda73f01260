import { requireDotnetSdk } from "./prerequisites.ts";
import { exec, say } from "./shell.ts";

/** The linters see all code; the type checker sees the source alone. */
export function lint(fix: boolean): void {
  const dotnet = requireDotnetSdk();
  const verify = fix ? [] : ["--verify-no-changes"];
  const node = (script: string, ...args: string[]): [string, string[]] => [
    process.execPath,
    [`node_modules/${script}`, ...args],
  ];
  const steps: Record<string, [string, string[]]> = {
    Prettier: node("prettier/bin/prettier.cjs", fix ? "--write" : "--check", "--log-level=warn", "."),
    ESLint: node("eslint/bin/eslint.js", "--max-warnings=0", ...(fix ? ["--fix"] : []), "."),
    TypeScript: node("typescript/bin/tsc"),
    "dotnet format": [dotnet, ["format", "dotnet/Gangway.slnx", ...verify]],
    // Modules, bridges and fixtures have no project, so they are read as a folder.
    "dotnet format, outside projects": [
      dotnet,
      [
        "format",
        "whitespace",
        ".",
        "--folder",
        "--exclude",
        "node_modules",
        "dist",
        "build",
        "dotnet/worker",
        "**/obj",
        ...verify,
      ],
    ],
  };
  for (const [name, [command, args]] of Object.entries(steps)) {
    say(name);
    exec(command, args);
  }
}
