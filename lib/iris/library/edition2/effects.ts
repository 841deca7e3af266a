// Edition 2's forms of the effects whose arguments or results edition 1 guesses at.
import { MOST_PARAMETERS } from "../../../../ffi/signatures.ts";
import { readLine } from "../../../effects/console.ts";
import { perform, whenReady } from "../../../effects/effect.ts";
import { envGet } from "../../../effects/environment.ts";
import { quoted } from "../../../effects/failure.ts";
import type { Call } from "../../../sandbox/call.ts";
import { REPLACEMENT, utf8Text, withoutMark } from "../../../sandbox/utf8.ts";
import type { FfiRun } from "../../engine/compiler/templates/native.ts";
import { isProgram } from "../../engine/threads/programs.ts";
import type { PrimitiveTable } from "../../graph/primitive-table.ts";
import type { Body, Primitive, Run } from "../../graph/primitive.ts";
import { wrap } from "../../values/int.ts";
import { copyItems, itemAt } from "../../values/list.ts";
import { asNumeric, asWhole } from "../../values/numbers.ts";
import { chargeList, chargeString } from "../../values/sizes.ts";
import {
  listOf,
  mismatch,
  needBytes,
  needFloat,
  needInt,
  needKey,
  needStr,
  needString,
} from "../../values/strict/need.ts";
import { isStr, makeStr, stringValue } from "../../values/text.ts";
import { Float, isCallable, parameterCount, type Value } from "../../values/value.ts";
import { rowsValue, withSql } from "../effects/database.ts";
import { withFiles } from "../effects/files.ts";
import { scoped } from "../effects/site.ts";
import { FfiSite } from "../native/site.ts";
import { failure, type Revision } from "./entry.ts";
import { converting, ignoring } from "./inherited.ts";
import { needData, needHeaders } from "./outgoing.ts";
import { needStatement } from "./statements.ts";

type Check = (call: Call, user: string, value: Value) => Value;

const text: Check = (_call, user, value) => needStr(user, value);
const int: Check = (_call, user, value) => needInt(user, value);
const data: Check = (_call, user, value) => needData(user, value);
const bytes: Check = (_call, user, value) => needBytes(user, value);
const key: Check = (call, user, value) => isStr(value) ? value : needKey(call, user, value);

/** A whole float is kept as an Int, which `atomic_add` can add to. */
const stored: Check = (_call, _user, value) =>
  value instanceof Float && Number.isSafeInteger(value.value) ? value.value + 0 : value;

const headers: Check = (call, user, value) => needHeaders(call, user, value).map((pair) => [...pair]);

const milliseconds: Check = (_call, user, value) => {
  const ms = needFloat(user, value);
  if (Number.isNaN(ms)) throw mismatch(user, "a number of milliseconds", value);
  return new Float(ms);
};

const openMode: Check = (_call, user, value) => {
  const mode = asWhole(value);
  if (mode === 0 || mode === 1 || mode === 2) return mode;
  throw mismatch(user, "a mode", value, "0 reads, 1 writes and 2 appends");
};

const work: Check = (_call, user, value) => {
  if (isCallable(value) ? parameterCount(value) === 1 : isProgram(value)) return value;
  throw mismatch(user, "a function of one parameter, or a Program", value);
};

const machineWords: Check = (call, user, value) =>
  value === null ? value : copyItems(call, listOf(value) ?? [value]).map((item) => needInt(user, item));

const tagOrName: Check = (_call, user, value) => {
  const choice = isStr(value) ? value : asWhole(value);
  if (choice === undefined) throw mismatch(user, "an effect's tag or name", value);
  return choice;
};

const effectChoice: Check = (call, user, value) => isCallable(value) ? value : tagOrName(call, user, value);

/** The checks of each effect's first arguments. Those that are not listed are held to their types. */
const CHECKS: Readonly<Record<string, readonly Check[]>> = {
  sleep: [milliseconds],
  sleep_ms: [milliseconds],
  file_write: [text, data],
  file_open: [text, openMode],
  file_write_bytes: [int, data],
  http_get: [text, headers],
  http_post: [text, data, headers],
  tcp_write: [int, data],
  thread_spawn: [work],
  send_message: [key],
  recv_message: [key],
  atomic_read: [key],
  atomic_write: [key, stored],
  atomic_swap: [key, stored],
  atomic_add: [key, int],
  rwlock_read: [key],
  rwlock_write: [key, stored],
  rwlock_release: [key],
  mmap_exec: [bytes],
  call_native: [int, machineWords],
  effect: [effectChoice],
  perform_effect: [tagOrName],
};

const REWORDED: Readonly<Record<string, Pick<Revision, "type" | "doc">>> = {
  sleep: { type: "Number -> Unit" },
  sleep_ms: { type: "Number -> Unit" },
  file_open: { type: "String -> Int -> Int" },
  http_get: { doc: "The body at a URL. A record of headers may follow. A status of 400 or more is an IoError." },
  atomic_read: { doc: "The value in the slot of that name, or null." },
  perform_effect: {
    type: "Any -> Any -> Any",
    doc: "Performs the effect with that tag or name. Several arguments go in a list.",
  },
};

function checking(primitive: Primitive, checks: readonly Check[]): Body {
  return converting(
    primitive,
    (call, args) => args.map((arg, index) => index < checks.length ? checks[index](call, primitive.name, arg) : arg),
  );
}

/** One value for C, or a list of them. */
function needScalars(values: Value): Value {
  const list = listOf(values) ?? [values];
  // The call pays for the rest of a longer list, which no C function takes.
  for (let index = 0; index < Math.min(list.length, MOST_PARAMETERS); index++) {
    const value = itemAt(list, index);
    if (typeof value !== "object" || value === null || value instanceof Uint8Array || isStr(value)) continue;
    if (asNumeric(value) === undefined) {
      throw mismatch("ffi_call", "numbers, Strings, Bytes or null to pass to C", value);
    }
  }
  return values;
}

const READ_LINE = scoped((call, scope) =>
  whenReady(perform(call, scope, readLine, true), (line) => stringValue(call, line))
);

const OWN_BODIES: Readonly<Record<string, Revision>> = {
  env_get: {
    type: "String -> String?",
    doc: "An environment variable, or null if it is not set.",
    ...scoped((call, scope, given) => {
      const name = needString(call, "env_get", given);
      return whenReady(perform(call, scope, envGet, name), (value) => {
        // Hosts give no way to the bytes, so U+FFFD is the only sign.
        if (value?.includes(REPLACEMENT)) throw failure(`the variable ${quoted(name)} is not UTF-8, or holds U+FFFD`);
        return value === null ? null : stringValue(call, value);
      });
    }, false),
  },
  file_read: {
    doc: "A whole file of UTF-8, without its byte-order mark. Other bytes are a `Failure`.",
    ...withFiles(({ readFile }, call, scope, given) => {
      const path = needString(call, "file_read", given);
      return whenReady(perform(call, scope, readFile, path), (content) => {
        chargeString(call, content.length);
        const remedy = "save it as UTF-8, or get its Bytes with `file_read_all`";
        return makeStr(withoutMark(utf8Text(content, `the file ${quoted(path)}`, remedy)));
      });
    }),
  },
  file_stat: {
    type: "String -> (Int, Int, Bool)",
    ...withFiles(({ statFile }, call, scope, path) =>
      whenReady(perform(call, scope, statFile, needString(call, "file_stat", path)), (stats) => {
        chargeList(call, 3);
        return [stats.size, wrap(stats.modifiedNs), stats.isFolder];
      })
    ),
  },
  dir_list: withFiles(({ listFolder }, call, scope, path) =>
    whenReady(perform(call, scope, listFolder, needString(call, "dir_list", path), true), (names) => {
      chargeList(call, names.length);
      return names.map((name) => stringValue(call, name));
    })
  ),
  db_query: {
    doc: "The rows of an SQLite query, each a list of columns. A list with a value for each `?` may follow.",
    ...withSql(({ dbQuery }, call, scope, sql, given) => {
      const rows = perform(call, scope, dbQuery, ...needStatement(call, "db_query", sql, given));
      return whenReady(rows, (rows) => rowsValue(call, rows));
    }),
  },
  db_execute: withSql(({ dbExecute }, call, scope, sql, given) =>
    perform(call, scope, dbExecute, ...needStatement(call, "db_execute", sql, given))
  ),
  ffi_call: {
    doc: "Calls a C function by library and name, with `()`, one value or a list as its arguments.",
    bind({ origin }) {
      const site = new FfiSite(origin.scope, true);
      const run: Run = (call, library, symbol, values) =>
        site.run(call, needStr("ffi_call", library), needStr("ffi_call", symbol), needScalars(values));
      return { waits: true, run: Object.assign(run, { site }) satisfies FfiRun };
    },
  },
};

export function revisedEffects(base: PrimitiveTable): Record<string, Revision> {
  const checked = Object.entries(CHECKS).map((
    [name, checks],
  ) => [name, { ...checking(base.required(name), checks), ...REWORDED[name] }]);
  return {
    ...Object.fromEntries(checked),
    ...OWN_BODIES,
    read_line: ignoring({ ...base.required("read_line"), ...READ_LINE }, "write a prompt with `print`"),
  };
}
