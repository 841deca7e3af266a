import { perform, whenReady } from "../../../effects/effect.ts";
import type { OpenMode } from "../../../effects/open-file.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";
import { asInt, expectIndex, expectStr, expectString } from "../../values/expect.ts";
import { wrap } from "../../values/int.ts";
import { chargeList } from "../../values/sizes.ts";
import { stringValue } from "../../values/text.ts";
import type { Value } from "../../values/value.ts";
import { effect, primitive } from "../entries.ts";
import { bytesValue, expectCount, expectData, toUnit, usingModule } from "./site.ts";

export const withFiles = usingModule(() => import("../../../effects/files.ts"));

const MODES: readonly OpenMode[] = ["read", "write", "append"];

/** A mode that is no Int reads. */
function expectMode(value: Value): OpenMode {
  const mode = MODES[Number(asInt(value) ?? 0)];
  if (mode !== undefined) return mode;
  throw new IrisError("TypeError", `file_open has no mode ${asInt(value)}; 0 reads, 1 writes and 2 appends`);
}

export const fileEffects: readonly PrimitiveEntry[] = [
  primitive("file_read", 0xf2, "String -> String", "linear", {
    capability: "FileRead",
    doc: "A whole file, decoded as UTF-8.",
    ...withFiles(({ readFile }, call, scope, path) => {
      const content = perform(call, scope, readFile, expectString(call, "file_read", path));
      return whenReady(content, (bytes) => expectStr(call, "file_read", bytes));
    }),
  }),
  effect("file_read_all", 0x04, "FileRead", "String -> Bytes", "linear", {
    doc: "A whole file, as Bytes.",
    ...withFiles(({ readFile }, call, scope, path) => {
      const content = perform(call, scope, readFile, expectString(call, "file_read_all", path));
      return whenReady(content, (bytes) => bytesValue(call, bytes));
    }),
  }),
  effect("file_write", 0x05, "FileWrite", "String -> Any -> Unit", "linear", {
    doc: "Creates or replaces a file, with a String or Bytes. Its folder must exist.",
    ...withFiles(({ writeFile }, call, scope, path, data) => {
      const bytes = expectData(call, "file_write", data);
      return toUnit(perform(call, scope, writeFile, expectString(call, "file_write", path), bytes));
    }),
  }),
  effect("file_open", 0x16, ["FileRead", "FileWrite"], "String -> Any -> Int", "constant", {
    doc: "Opens a file and gives its handle. Mode 0 reads, 1 creates or empties, and 2 appends.",
    ...withFiles(({ openFile }, call, scope, path, mode) =>
      perform(call, scope, openFile, expectString(call, "file_open", path), expectMode(mode))
    ),
  }),
  effect("file_read_bytes", 0x17, "FileReadBytes", "Int -> Int -> Bytes", "linear", {
    doc: "Up to that many bytes from a handle; none at the end of the file.",
    ...withFiles(({ readBytes }, call, scope, handle, most) => {
      const user = "file_read_bytes";
      const piece = perform(call, scope, readBytes, expectIndex(user, handle), expectCount(user, most));
      return whenReady(piece, (bytes) => bytesValue(call, bytes));
    }),
  }),
  effect("file_write_bytes", 0x18, "FileWriteBytes", "Int -> Any -> Int", "linear", {
    doc: "Writes a String or Bytes to a handle, and gives the number of bytes.",
    ...withFiles(({ writeBytes }, call, scope, handle, data) => {
      const bytes = expectData(call, "file_write_bytes", data);
      const written = perform(call, scope, writeBytes, expectIndex("file_write_bytes", handle), bytes);
      return whenReady(written, () => bytes.length);
    }),
  }),
  effect("file_close", 0x19, "FileClose", "Int -> Unit", "constant", {
    doc: "Closes a handle.",
    ...withFiles(({ closeFile }, call, scope, handle) =>
      toUnit(perform(call, scope, closeFile, expectIndex("file_close", handle)))
    ),
  }),
  effect("file_stat", 0x1a, "FileStat", "String -> (Int, Int, Int)", "constant", {
    doc: "`(size, modified_ns, is_dir)` of a file or folder, which must exist.",
    ...withFiles(({ statFile }, call, scope, path) =>
      whenReady(perform(call, scope, statFile, expectString(call, "file_stat", path)), (stats) => {
        chargeList(call, 3);
        return [stats.size, wrap(stats.modifiedNs), stats.isFolder ? 1 : 0];
      })
    ),
  }),
  effect("dir_list", 0x1b, "DirList", "String -> List String", "linear", {
    doc: "The names in a folder, sorted.",
    ...withFiles(({ listFolder }, call, scope, path) =>
      whenReady(perform(call, scope, listFolder, expectString(call, "dir_list", path)), (names) => {
        chargeList(call, names.length);
        return names.map((name) => stringValue(call, name));
      })
    ),
  }),
];
