import { cpSync, writeFileSync } from "node:fs";
import manifest from "../../manifest.json";
import { FIREFOX_EXTENSION_ID } from "../../protocol/names.ts";
import { bundle } from "./bundle.ts";
import { icon } from "./icons.ts";

const CHROMIUM = "dist/extension/chromium";
const FIREFOX = "dist/extension/firefox";

export async function buildExtension(version: string): Promise<void> {
  const script = (input: string, file: string): Promise<void> =>
    bundle(input, { file, format: "iife" }, { target: "browser" });
  await script("extension/background/main.ts", `${CHROMIUM}/background.js`);
  for (const page of ["popup", "options", "consent"]) {
    await script(`extension/${page}/${page}.ts`, `${CHROMIUM}/${page}.js`);
    cpSync(`extension/${page}/${page}.html`, `${CHROMIUM}/${page}.html`);
  }
  cpSync("extension/ui/style.css", `${CHROMIUM}/style.css`);
  for (const [size, name] of Object.entries(manifest.icons))
    writeFileSync(`${CHROMIUM}/${name}`, icon(Number(size)));

  cpSync(CHROMIUM, FIREFOX, { recursive: true });
  await script("extension/relay.ts", `${FIREFOX}/relay.js`);
  writeFileSync(`${CHROMIUM}/manifest.json`, JSON.stringify({ ...manifest, version }, undefined, 2));
  writeFileSync(`${FIREFOX}/manifest.json`, JSON.stringify(forFirefox(version), undefined, 2));
}

/** Firefox has neither service workers nor `externally_connectable`, so it gets an event page and the relay. */
function forFirefox(version: string): object {
  return {
    ...manifest,
    version,
    key: undefined,
    minimum_chrome_version: undefined,
    externally_connectable: undefined,
    background: { scripts: ["background.js"] },
    content_scripts: [
      {
        matches: ["http://*/*", "https://*/*"],
        js: ["relay.js"],
        run_at: "document_start",
        all_frames: true,
      },
    ],
    browser_specific_settings: {
      gecko: {
        id: FIREFOX_EXTENSION_ID,
        strict_min_version: "142.0",
        data_collection_permissions: { required: ["none"] },
      },
    },
  };
}
