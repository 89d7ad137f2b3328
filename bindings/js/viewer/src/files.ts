// The two ways to choose files: the button, and a drop anywhere on the page.

import { find } from "./dom.js";

export function onFiles(receive: (files: File[]) => void): void {
  const [input, cover] = [find<HTMLInputElement>("#files"), find("#drop")];
  const take = (files: FileList | null | undefined): void => {
    if (files?.length) receive([...files]);
  };
  find("#open").onclick = () => input.click();
  input.onchange = () => {
    take(input.files);
    // The same file can then be chosen again.
    input.value = "";
  };
  addEventListener("dragover", (event) => {
    event.preventDefault();
    cover.hidden = !event.dataTransfer?.types.includes("Files");
  });
  addEventListener("dragleave", () => (cover.hidden = true));
  addEventListener("drop", (event) => {
    event.preventDefault();
    cover.hidden = true;
    take(event.dataTransfer?.files);
  });
}
