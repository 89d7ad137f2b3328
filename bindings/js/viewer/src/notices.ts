// The two messages over the view: work that is under way, and what went wrong.

import { find } from "./dom.js";

const [busy, alert] = [find("#busy"), find("#alert")];

find("#alert button").onclick = () => showAlert(null);

export function showAlert(text: string | null): void {
  find("#alert span").textContent = text;
  alert.hidden = text === null;
}

/** Returns a function that takes the notice away, unless a later one has taken its place. */
export function showBusy(text: string, cancel?: () => void): () => void {
  const label = document.createTextNode(text);
  find("#busy span").replaceChildren(label);
  find("#busy progress").removeAttribute("value");
  Object.assign(find("#busy button"), { onclick: cancel ?? null, hidden: !cancel });
  busy.hidden = false;
  return () => void (busy.hidden ||= label.isConnected);
}

export function showProgress({ loaded, total }: ProgressEvent): void {
  if (total > 0) find<HTMLProgressElement>("#busy progress").value = loaded / total;
}
