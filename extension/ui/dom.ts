// Builds elements from text alone, so that a printer's name or a job's title can never become markup.

type Child = Node | string | false | null | undefined;

type Properties<Tag extends keyof HTMLElementTagNameMap> = Partial<
  Omit<HTMLElementTagNameMap[Tag], "innerHTML" | "outerHTML" | "style">
>;

export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties<Tag> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child): child is Node | string => Boolean(child)));
  return element;
}

export function byId<T extends HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export type Tone = "good" | "busy" | "bad" | "plain";

export function badge(text: string, tone: Tone = "plain"): HTMLElement {
  return h("span", { className: `badge ${tone}` }, text);
}

/** A list's row: a name, a quieter line below it, and badges or buttons at the end. */
export function row(name: string, detail: string, ...trailing: Child[]): HTMLElement {
  const text = h(
    "div",
    { className: "text" },
    h("bdi", { className: "name", title: name }, name),
    detail && h("bdi", { className: "detail" }, detail),
  );
  return h("li", {}, text, ...trailing);
}

export function field(label: string, control: HTMLElement): HTMLElement {
  return h("label", { className: "field" }, h("span", {}, label), control);
}

/** A titled list. It is redrawn only when its content changes, and the keyboard keeps its place. */
export class Section {
  readonly element: HTMLElement;
  private readonly heading: HTMLElement;
  private readonly list = h("ul");
  private shown?: string;

  constructor(
    id: string,
    title: string,
    private readonly whenEmpty: string,
  ) {
    this.heading = h("h2", { tabIndex: -1 }, title);
    this.element = h("section", { id }, this.heading, this.list);
  }

  show<T>(items: T[], render: (item: T) => HTMLElement): void {
    const content = JSON.stringify(items);
    if (content === this.shown) return;
    this.shown = content;
    const focused = this.list.contains(document.activeElement)
      ? document.activeElement?.ariaLabel
      : undefined;
    this.list.replaceChildren(
      ...(items.length > 0 ? items.map(render) : [h("li", { className: "empty" }, this.whenEmpty)]),
    );
    if (focused)
      (
        [...this.list.querySelectorAll("button")].find((button) => button.ariaLabel === focused) ??
        this.heading
      ).focus();
  }
}
