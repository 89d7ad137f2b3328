// The page is built from nodes, never from markup, so text from a file stays text.

type Child = Node | string | false | null;

export function create<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child !== false && child !== null));
  return node;
}

export function find<T extends HTMLElement = HTMLButtonElement>(selector: string): T {
  return document.querySelector<T>(selector)!;
}

const ITEMS_PER_PAGE = 200;

/** Appends items to a list, a page at a time, since a model may have a hundred thousand. */
export function fillList<T>(
  list: HTMLUListElement,
  items: readonly T[],
  render: (item: T) => HTMLLIElement,
): HTMLUListElement {
  list.append(...items.slice(0, ITEMS_PER_PAGE).map(render));
  const rest = items.slice(ITEMS_PER_PAGE);
  if (rest.length === 0) return list;
  const onclick = (): void => {
    fillList(list, rest, render);
    more.nextElementSibling?.querySelector("button")?.focus();
    more.remove();
  };
  const more = create("li", {}, create("button", { className: "more", onclick }, `${rest.length} more…`));
  list.append(more);
  return list;
}
