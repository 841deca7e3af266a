import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** The path of a command that a development dependency installs. */
export const tool = (name) => join(root, "node_modules", ".bin", name);
