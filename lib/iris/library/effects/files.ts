import { perform, whenReady } from "../../../effects/effect.ts";
import type { OpenMode } from "../../../effects/open-file.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";
import { asInt, expectIndex, expectStr, expectString } from "../../values/expect.ts";
import { wrap } from "../../values/int.ts";
import { chargeList } from "../../values/sizes.ts";
import { stringValue } from "../../values/text.ts";
import type { Value } from "../../values/value.ts";
import { bytesValue, expectCount, expectData, toUnit, usingModule } from "./site.ts";

const withFiles = usingModule(() => import("../../../effects/files.ts"));

const MODES: readonly OpenMode[] = ["read", "write", "append"];

/** A mode that is no Int reads. */
function expectMode(value: Value): OpenMode {
  const mode = MODES[Number(asInt(value) ?? 0)];
  if (mode !== undefined) return mode;
  throw new IrisError("TypeError", `file_open has no mode ${asInt(value)}; 0 reads, 1 writes and 2 appends`);
}

export const fileEffects: readonly PrimitiveEntry[] = [
  {
    name: "file_read",
    opcode: 0xf2,
    type: "String -> String",
    cost: "linear",
    capability: "FileRead",
    doc: "A whole file, decoded as UTF-8.",
    ...withFiles(({ readFile }, call, scope, path) => {
      const content = perform(call, scope, readFile, expectString(call, "file_read", path));
      return whenReady(content, (bytes) => expectStr(call, "file_read", bytes));
    }),
  },
  {
    name: "file_read_all",
    effectTag: 0x04,
    type: "String -> Bytes",
    cost: "linear",
    capability: "FileRead",
    doc: "A whole file, as Bytes.",
    ...withFiles(({ readFile }, call, scope, path) => {
      const content = perform(call, scope, readFile, expectString(call, "file_read_all", path));
      return whenReady(content, (bytes) => bytesValue(call, bytes));
    }),
  },
  {
    name: "file_write",
    effectTag: 0x05,
    type: "String -> Any -> Unit",
    cost: "linear",
    capability: "FileWrite",
    doc: "Creates or replaces a file, with a String or Bytes. Its folder must exist.",
    ...withFiles(({ writeFile }, call, scope, path, data) => {
      const bytes = expectData(call, "file_write", data);
      return toUnit(perform(call, scope, writeFile, expectString(call, "file_write", path), bytes));
    }),
  },
  {
    name: "file_open",
    effectTag: 0x16,
    type: "String -> Any -> Int",
    cost: "constant",
    capability: ["FileRead", "FileWrite"],
    doc: "Opens a file and gives its handle. Mode 0 reads, 1 creates or empties, and 2 appends.",
    ...withFiles(({ openFile }, call, scope, path, mode) =>
      perform(call, scope, openFile, expectString(call, "file_open", path), expectMode(mode))
    ),
  },
  {
    name: "file_read_bytes",
    effectTag: 0x17,
    type: "Int -> Int -> Bytes",
    cost: "linear",
    capability: "FileReadBytes",
    doc: "Up to that many bytes from a handle; none at the end of the file.",
    ...withFiles(({ readBytes }, call, scope, handle, most) => {
      const user = "file_read_bytes";
      const piece = perform(call, scope, readBytes, expectIndex(user, handle), expectCount(user, most));
      return whenReady(piece, (bytes) => bytesValue(call, bytes));
    }),
  },
  {
    name: "file_write_bytes",
    effectTag: 0x18,
    type: "Int -> Any -> Int",
    cost: "linear",
    capability: "FileWriteBytes",
    doc: "Writes a String or Bytes to a handle, and gives the number of bytes.",
    ...withFiles(({ writeBytes }, call, scope, handle, data) => {
      const bytes = expectData(call, "file_write_bytes", data);
      const written = perform(call, scope, writeBytes, expectIndex("file_write_bytes", handle), bytes);
      return whenReady(written, () => bytes.length);
    }),
  },
  {
    name: "file_close",
    effectTag: 0x19,
    type: "Int -> Unit",
    cost: "constant",
    capability: "FileClose",
    doc: "Closes a handle.",
    ...withFiles(({ closeFile }, call, scope, handle) =>
      toUnit(perform(call, scope, closeFile, expectIndex("file_close", handle)))
    ),
  },
  {
    name: "file_stat",
    effectTag: 0x1a,
    type: "String -> (Int, Int, Int)",
    cost: "constant",
    capability: "FileStat",
    doc: "`(size, modified_ns, is_dir)` of a file or folder, which must exist.",
    ...withFiles(({ statFile }, call, scope, path) =>
      whenReady(perform(call, scope, statFile, expectString(call, "file_stat", path)), (stats) => {
        chargeList(call, 3);
        return [stats.size, wrap(stats.modifiedNs), stats.isFolder ? 1 : 0];
      })
    ),
  },
  {
    name: "dir_list",
    effectTag: 0x1b,
    type: "String -> List String",
    cost: "linear",
    capability: "DirList",
    doc: "The names in a folder, sorted.",
    ...withFiles(({ listFolder }, call, scope, path) =>
      whenReady(perform(call, scope, listFolder, expectString(call, "dir_list", path)), (names) => {
        chargeList(call, names.length);
        return names.map((name) => stringValue(call, name));
      })
    ),
  },
];
