import commonjs from "@rollup/plugin-commonjs";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { type OutputOptions, rollup } from "rollup";
import { dts } from "rollup-plugin-dts";
import esbuild from "rollup-plugin-esbuild";

/** The npm packages whose code is in a bundle, for the third-party notices. */
export const bundledPackages = new Set<string>();

interface BundleOptions {
  target: "node" | "browser";
  /** `whitespace` keeps the names, for stack traces. */
  minify?: true | "whitespace";
  define?: Record<string, string>;
}

export async function bundle(
  input: string,
  output: OutputOptions,
  { target, minify, define }: BundleOptions,
): Promise<void> {
  const built = await rollup({
    input,
    external: ["puppeteer-core", "gangway/client"],
    plugins: [
      nodeResolve({ preferBuiltins: target === "node", browser: target === "browser" }),
      commonjs(),
      esbuild({
        target: "es2022",
        minify: minify === true,
        minifyWhitespace: Boolean(minify),
        define,
        tsconfig: false,
        sourceMap: false,
      }),
    ],
    onwarn(warning) {
      if (warning.code !== "CIRCULAR_DEPENDENCY" && !warning.id?.includes("node_modules"))
        throw new Error(warning.message);
    },
  });
  const { output: chunks } = await built.write(output);
  await built.close();
  for (const id of chunks.flatMap((chunk) => (chunk.type === "chunk" ? chunk.moduleIds : []))) {
    const folder = /^\0?(.*node_modules\/(?:@[^/]+\/)?[^/]+)/.exec(id.replaceAll("\\", "/"))?.[1];
    if (folder) bundledPackages.add(folder);
  }
}

export async function bundleTypes(input: string, file: string, banner: string): Promise<void> {
  const built = await rollup({ input, plugins: [dts()], treeshake: { moduleSideEffects: false } });
  await built.write({ file, banner });
  await built.close();
}
