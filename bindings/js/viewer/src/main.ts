import house from "../../../../samples/house.ifc?url&no-inline";
import { find } from "./dom.js";
import { onFiles } from "./files.js";
import { showAlert } from "./notices.js";
import { Viewer } from "./viewer.js";

try {
  const viewer = new Viewer(find<HTMLCanvasElement>("canvas"));
  onFiles((files) => void viewer.openFiles(files));
  void viewer.openAddress("house.ifc", house);
} catch (error) {
  showAlert(`The viewer needs WebGL 2, and cannot start: ${(error as Error).message}`);
}
