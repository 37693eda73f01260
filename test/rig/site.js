import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";

const TYPES = { ".js": "text/javascript", ".css": "text/css", ".html": "text/html", ".png": "image/png" };

/** Gives tests the client, and `outcome`, which turns a rejection into a value that can leave the page. */
const PAGE = `<!doctype html><title>Test</title><script type="module">
  import * as client from "/client.js";
  window.outcome = (promise) => promise.then(() => "ok", ({ code, message }) => ({ code, message }));
  window.client = client;
</script>`;

/** A web site on loopback. It serves `folders`, the client library, and a blank page at any other path. */
export async function serve(...folders) {
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    const file = [...folders, "dist"]
      .map((folder) => join(folder, pathname))
      .find((path) => extname(path) && existsSync(path));
    response.setHeader("access-control-allow-origin", "*");
    response.setHeader(
      "content-type",
      file ? (TYPES[extname(file)] ?? "application/octet-stream") : "text/html",
    );
    response.end(file ? readFileSync(file) : PAGE);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  return {
    server,
    origin: `http://127.0.0.1:${port}`,
    /** Another origin of the same server. */
    originOf: (hostname) => `http://${hostname}:${port}`,
    close: () => server.close().closeAllConnections(),
  };
}
