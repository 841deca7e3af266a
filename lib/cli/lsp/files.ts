// The editor's buffers and folders. The protocol names a file by a URI, and the language service by its real path.
import { dirname, join, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { TextDocument } from "vscode-languageserver-textdocument";
import { type Range, TextDocuments } from "vscode-languageserver/node";
import { testSettingOf } from "../../iris/tools/check-file.ts";
import type { Analysis, Document, Location } from "../../iris/tools/editor/editor.ts";
import { findIrisFiles, irisFilesIn, realPathOf } from "../../iris/tools/files.ts";
import type { Edition } from "../../iris/tools/workspace.ts";
import { loadEditing } from "../../runtime/tooling.ts";

export interface Settings {
  readonly edition: Edition;
  readonly store: string;
}

/** Undefined for a buffer that is no file of this machine. */
function pathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

export const rangeIn = (buffer: TextDocument, { start, end }: { start: number; end: number }): Range => ({
  start: buffer.positionAt(start),
  end: buffer.positionAt(end),
});

export class Files {
  readonly buffers: TextDocuments<TextDocument> = new TextDocuments(TextDocument);
  readonly #settings: Settings;
  /** Each folder's real path, with the path that the editor knows it by. */
  readonly #folders = new Map<string, string>();
  readonly #analyses = new Map<string, Promise<Analysis>>();
  readonly #positions = new WeakMap<Document, TextDocument>();

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  addFolder(uri: string): void {
    const path = pathOf(uri);
    if (path !== undefined) this.#folders.set(realPathOf(path), path);
  }

  removeFolder(uri: string): void {
    for (const [real, path] of this.#folders) if (path === pathOf(uri)) this.#folders.delete(real);
  }

  /** Any file may import the one that has changed. */
  forget(): void {
    this.#analyses.clear();
  }

  analysisOf(buffer: TextDocument): Promise<Analysis> {
    if (!this.#analyses.has(buffer.uri)) this.#analyses.set(buffer.uri, this.#analyse(buffer));
    return this.#analyses.get(buffer.uri)!;
  }

  /** Those that could import a buffer: the open ones, and the rest of the workspace, or else of its own folder. */
  pathsAround({ uri }: TextDocument): string[] {
    const path = this.#realPathOf(uri);
    if (path === undefined) return [];
    const saved = this.#folderOf(path) ? findIrisFiles([...this.#folders.keys()]) : irisFilesIn(dirname(path));
    return [...new Set([...this.#open().keys(), ...saved])];
  }

  locationOf(location: Location): { uri: string; range: Range } {
    const { document } = location;
    if (!this.#positions.has(document)) {
      this.#positions.set(document, TextDocument.create(this.#uriOf(document), "iris", 0, document.text));
    }
    const buffer = this.#positions.get(document)!;
    return { uri: buffer.uri, range: rangeIn(buffer, location) };
  }

  async #analyse(buffer: TextDocument): Promise<Analysis> {
    const text = buffer.getText();
    const path = this.#realPathOf(buffer.uri);
    const open = new Map([...this.#open()].map(([path, buffer]) => [path, buffer.getText()]));
    const importRoot = path && this.#folderOf(path);
    const { analyse } = await loadEditing();
    return await analyse(text, { ...this.#settings, name: buffer.uri, path, importRoot, open, testSettingOf });
  }

  #realPathOf(uri: string): string | undefined {
    const path = pathOf(uri);
    return path && realPathOf(path);
  }

  #open(): Map<string, TextDocument> {
    return new Map(
      this.buffers.all().flatMap((buffer) => {
        const path = this.#realPathOf(buffer.uri);
        return path === undefined ? [] : [[path, buffer]];
      }),
    );
  }

  /** The outermost that holds the file. */
  #folderOf(path: string): string | undefined {
    return [...this.#folders.keys()].sort().find((folder) => path.startsWith(join(folder, sep)));
  }

  #uriOf({ name, isFile }: Document): string {
    if (!isFile) return name;
    const folder = this.#folderOf(name);
    const path = folder === undefined ? name : join(this.#folders.get(folder)!, name.slice(folder.length));
    return this.#open().get(name)?.uri ?? pathToFileURL(path).href;
  }
}
