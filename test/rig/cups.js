// A private CUPS scheduler on a Unix socket. Each queue delivers to a listener on loopback.

import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:net";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { run, sleep, succeed } from "./desk.js";

export const DRIVERS = {
  postscript: "drv:///sample.drv/generic.ppd",
  zebra: "drv:///sample.drv/zebra.ppd",
  pdf: "lsb/usr/cupsfilters/Generic-PDF_Printer-PDF.ppd",
};

/** What a printer on TCP receives: one buffer for each connection. */
export class Listener {
  jobs = [];
  #taken = 0;

  static async start() {
    const listener = new Listener();
    listener.server = createServer((socket) => {
      const chunks = [];
      socket.on("data", (chunk) => chunks.push(chunk)).on("error", () => {});
      socket.on("end", () => listener.jobs.push(Buffer.concat(chunks)));
    }).listen(0, "127.0.0.1");
    await once(listener.server, "listening");
    listener.port = listener.server.address().port;
    return listener;
  }

  /** The next job that no test has taken. */
  async next() {
    for (let tries = 0; this.jobs.length <= this.#taken; tries++) {
      if (tries > 6000) throw new Error("Nothing reached the printer.");
      await sleep(10);
    }
    return this.jobs[this.#taken++];
  }

  async take(count) {
    const jobs = [];
    while (jobs.length < count) jobs.push(await this.next());
    return jobs;
  }

  get untaken() {
    return this.jobs.length - this.#taken;
  }

  close() {
    this.server.close();
  }
}

export class Cups {
  /** @type {{ Labels: Listener } & Record<string, Listener>} */
  queues = {};

  /** `queues` maps names to drivers; `undefined` makes a raw queue. */
  static async start(queues, { savesAtOnce = true } = {}) {
    const cups = new Cups(savesAtOnce);
    await cups.launch();
    for (const [name, driver] of Object.entries(queues)) await cups.addQueue(name, driver);
    return cups;
  }

  constructor(savesAtOnce) {
    const root = (this.root = mkdtempSync(join(tmpdir(), "gangway-cups-")));
    // Filters run as `lp`, which must be able to enter.
    chmodSync(root, 0o755);
    for (const name of ["etc", "spool", "cache", "state", "tmp"]) mkdirSync(join(root, name));
    chmodSync(join(root, "tmp"), 0o1777);
    this.socket = join(root, "cups.sock");
    this.env = { CUPS_SERVER: this.socket };
    const lines = (...all) => `${all.join("\n")}\n`;
    writeFileSync(
      join(root, "etc/cupsd.conf"),
      lines(
        `Listen ${this.socket}`,
        "Browsing No",
        "WebInterface No",
        "MaxJobs 0",
        // By default cupsd saves its jobs every 30 s, and forgets the latest if it is killed.
        `DirtyCleanInterval ${savesAtOnce ? 0 : 30}`,
        "PreserveJobFiles No",
        "<Policy default>\nJobPrivateValues none\n<Limit Cancel-Job Release-Job>\nRequire user @OWNER\nOrder deny,allow\n</Limit>",
        "<Limit All>\nOrder deny,allow\n</Limit>\n</Policy>",
      ),
    );
    writeFileSync(
      join(root, "etc/cups-files.conf"),
      lines(
        ...Object.entries({
          ServerRoot: "etc",
          RequestRoot: "spool",
          CacheDir: "cache",
          StateDir: "state",
          TempDir: "tmp",
        }).map(([key, name]) => `${key} ${join(root, name)}`),
        ...["AccessLog", "ErrorLog", "PageLog"].map((key) => `${key} ${join(root, key)}`),
        `Printcap ${join(root, "printcap")}`,
        ...(process.getuid() === 0 ? [] : [`User ${userInfo().username}`]),
      ),
    );
  }

  async launch() {
    const configs = ["-c", join(this.root, "etc/cupsd.conf"), "-s", join(this.root, "etc/cups-files.conf")];
    this.process = spawn("/usr/sbin/cupsd", ["-f", ...configs], { stdio: "ignore" });
    for (let tries = 0; !(await run("lpstat", ["-r"], this.options)).stdout.includes("is running"); tries++) {
      if (tries > 300) throw new Error("cupsd did not start.");
      await sleep(50);
    }
  }

  get options() {
    return { env: { PATH: `${process.env.PATH}:/usr/sbin`, LANG: "C.UTF-8", HOME: this.root, ...this.env } };
  }

  async tool(command, ...args) {
    return (await succeed(command, args, this.options)).stdout;
  }

  async addQueue(name, driver) {
    const listener = (this.queues[name] = await Listener.start());
    const device = `socket://127.0.0.1:${listener.port}/?snmp=false`;
    await this.tool("lpadmin", "-p", name, "-E", "-v", device, ...(driver ? ["-m", driver] : []));
    if (driver && driver !== DRIVERS.zebra) await this.tool("lpadmin", "-p", name, "-o", "PageSize=A4");
    return listener;
  }

  /** Freezes the scheduler at a moment when it is delivering nothing, though it may be taking a job. */
  async freezeBetweenDeliveries() {
    const { pid } = this.process;
    for (let tries = 0; tries < 3000; tries++) {
      process.kill(pid, "SIGSTOP");
      while (!/^State:\s+T/m.test(readFileSync(`/proc/${pid}/status`, "utf8"))) await sleep(1);
      const hasBackend = (await run("pgrep", ["--parent", `${pid}`])).stdout !== "";
      if (!hasBackend && this.#spoolIsCurrent()) return;
      process.kill(pid, "SIGCONT");
      await sleep(20);
    }
    throw new Error("cupsd was never between deliveries.");
  }

  /** Whether every document in the spool has its record, and is held or has yet to reach its printer. */
  #spoolIsCurrent() {
    const [spool, cache] = [join(this.root, "spool"), join(this.root, "cache/job.cache")];
    if (!existsSync(cache)) return false;
    const states = readFileSync(cache, "utf8");
    const delivered = Object.values(this.queues).flatMap(({ jobs }) => jobs);
    return readdirSync(spool).every((name) => {
      const id = /^d(\d+)-/.exec(name)?.[1];
      if (!id) return true;
      if (!existsSync(join(spool, `c${id}`))) return false;
      const data = readFileSync(join(spool, name));
      return states.includes(`<Job ${Number(id)}>\nState 4\n`) || !delivered.some((job) => job.equals(data));
    });
  }

  /** How many jobs the scheduler has been given, in any state. */
  async jobCount() {
    return (await this.tool("lpstat", "-W", "all", "-o")).split("\n").filter(Boolean).length;
  }

  async kill(signal = "SIGTERM") {
    if (this.process.exitCode !== null || this.process.signalCode !== null) return;
    this.process.kill(signal);
    await once(this.process, "exit");
  }

  async stop() {
    await this.kill();
    for (const listener of Object.values(this.queues)) listener.close();
    rmSync(this.root, { recursive: true, force: true });
  }
}
