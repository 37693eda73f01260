// Runs under Wine. Starts the host as Chrome does on Windows, through cmd.exe, and relays its pipes to the
// test's loopback port, because Wine's Node cannot use a Unix pipe.

/* eslint-disable @typescript-eslint/no-require-imports */
const { spawn } = require("node:child_process");
const { readFileSync } = require("node:fs");
const { connect } = require("node:net");
const { dirname, resolve } = require("node:path");

const [manifest, port] = process.argv.slice(2);
const { path, allowed_origins } = JSON.parse(readFileSync(manifest, "utf8"));
const command = `/d /s /c ""${resolve(dirname(manifest), path)}" ${allowed_origins[0]} --parent-window=0"`;
const host = spawn(process.env.ComSpec, [command], {
  windowsVerbatimArguments: true,
  env: { ...process.env, PATH: "" },
});
const socket = connect({ port: Number(port), host: "127.0.0.1", allowHalfOpen: true });
socket.pipe(host.stdin);
host.stdout.pipe(socket);
host.stderr.pipe(process.stderr);
