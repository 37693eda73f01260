import { connect, GangwayError } from "gangway/client";
import type { Job, Printer, Printing, PrintRequestInput } from "gangway/printing";

const find = <T extends HTMLElement>(selector: string): T => document.querySelector(selector) as T;
const form = find<HTMLFormElement>("form");
const select = (name: string): HTMLSelectElement => find(`#${name}`);

const RECEIPT = "EXAMPLE CAFÉ\n\nEspresso\t2.40 €\nCrème brûlée\t6.50 €\n\nTotal\t\t8.90 €\n\nThank you!\n";

let printing: Printing;
let printers: Printer[] = [];
let previewing: AbortController | undefined;

/** What the form asks for. Options that are left at their default are not sent. */
async function request(): Promise<PrintRequestInput> {
  const { document: chosen, file, copies, color, ...options } = Object.fromEntries(new FormData(form));
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== ""));
  const common = { ...given, copies: Number(copies), color: color ? color === "true" : undefined };
  if (chosen === "receipt") return { ...common, type: "text", title: "Receipt", data: RECEIPT };
  if (chosen !== "file") {
    const data = await (await fetch(`${chosen}.pdf`)).blob();
    return { ...common, type: "pdf", title: chosen === "invoice" ? "Invoice 1042" : "Shipping label", data };
  }
  const data = file as File;
  if (!data.name) throw new Error("Choose a file to print.");
  return { ...common, type: await printing.typeOf(data.name, data.slice(0, 1024)), title: data.name, data };
}

function showProblem(error?: unknown): void {
  const text = error instanceof GangwayError ? `${error.code}: ${error.message}` : String(error ?? "");
  Object.assign(find("#problem"), { textContent: text, hidden: !text });
}

function showOptions(): void {
  const printer = printers.find(({ name }) => name === select("printer").value);
  const converted = select("language").value !== "";
  const offer = (name: string, values: string[]): void => {
    const list = select(name);
    const chosen = list.value;
    list.replaceChildren(
      new Option("Automatic", ""),
      ...values.map((value) => new Option(value, value, false, value === chosen)),
    );
    list.disabled = values.length === 0;
  };
  const driver = converted || !printer?.hasDriver ? undefined : printer;
  offer(
    "paper",
    driver ? [...new Set(driver.papers.map(({ name }) => name))] : ["A4", "Letter", "A5", "4x6in", "80mm"],
  );
  offer("tray", driver?.trays ?? []);
  select("duplex").disabled = !driver?.duplex;
  select("color").disabled = !driver?.color;
  find("#printer-state").textContent = [printer?.state, ...(printer?.reasons ?? [])].join(" · ");
}

async function showPrinters(): Promise<void> {
  printers = await printing.printers();
  const chosen = select("printer").value || printers.find(({ isDefault }) => isDefault)?.name;
  select("printer").replaceChildren(
    ...printers.map(({ name }) => new Option(name, name, false, name === chosen)),
  );
  showOptions();
}

async function showPreview(): Promise<void> {
  previewing?.abort();
  const { signal } = (previewing = new AbortController());
  const sheets = find("#preview");
  try {
    const pages = await printing.preview(await request(), 110, signal);
    for (const { src } of sheets.querySelectorAll("img")) URL.revokeObjectURL(src);
    const picture = (png: BlobPart, index: number): HTMLImageElement =>
      Object.assign(new Image(), {
        src: URL.createObjectURL(new Blob([png])),
        alt: `Page ${index + 1}, as it would print`,
      });
    sheets.replaceChildren(...pages.map(({ png }, index) => picture(png, index)));
  } catch (error) {
    if (!signal.aborted) sheets.replaceChildren((error as Error).message);
  }
}

function showJob(job: Job): void {
  const fresh = (find<HTMLTemplateElement>("#job").content.firstElementChild as HTMLElement).cloneNode(
    true,
  ) as HTMLElement;
  const part = (selector: string): HTMLElement => fresh.querySelector(selector) as HTMLElement;
  Object.assign(fresh.dataset, { id: job.id, state: job.state });
  part("strong").textContent = job.title;
  part("small").textContent = [job.printer, job.file, ...job.reasons].filter(Boolean).join(" · ");
  part(".state").textContent = job.state;
  part("button").onclick = () => void printing.cancel(job.id).then(showJob, showProblem);
  const shown = document.querySelector(`[data-id="${job.id}"]`);
  if (shown) shown.replaceWith(fresh);
  else find("#jobs").prepend(fresh);
}

async function print(): Promise<void> {
  showProblem();
  showJob(await printing.print(await request()));
}

async function start(): Promise<void> {
  const computer = await connect({ onError: showProblem });
  printing = await computer.plugin("printing");
  printing.on("jobChanged", showJob);
  printing.on("printerChanged", () => void showPrinters().catch(showProblem));
  await showPrinters();
  find("#connection").textContent = "Connected, with no open port";
  find<HTMLButtonElement>("#print").disabled = false;
  form.onchange = () => {
    showOptions();
    void showPreview();
  };
  await showPreview();
}

form.onsubmit = (event) => {
  event.preventDefault();
  print().catch(showProblem);
};
start().catch((error) => {
  find("#connection").textContent = "Not connected. Reload to try again";
  showProblem(error);
});
