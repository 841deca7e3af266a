import { test } from "node:test";
import { guestWith } from "../effects/support.ts";
import { assertEquals } from "../support/assert.ts";
import { assertFails, ENGINES } from "../support/harness.ts";

const signature = (result, ...parameters) => ({ parameters, result });
const ffi = {
  libc: {
    timegm: signature("i64", "out"),
    gmtime_r: signature("pointer", "buffer", "out"),
    abs: signature("int", "int"),
    llabs: signature("i64", "i64"),
    ffsll: signature("int", "u64"),
    toupper: signature("bool", "bool"),
  },
  libm: { modf: signature("double", "double", "out") },
};

const source = `edition 2
let fields tm = List.range 0 8 |> List.map (\\index -> Bytes.read "i32le" (4 * index) tm)
let seconds year month day =
  let date = [0, 0, 0, day, month - 1, year - 1900] |> List.map (Bytes.write "i32le") |> Bytes.concat in
  let (time, tm) = ffi_call "libc" "timegm" (date ++ Bytes.from_list (List.repeat 32 0)) in
  [time, fields tm]
let date time = fields (ffi_call "libc" "gmtime_r" (Bytes.write "i64le" time, 112 / 2))[1]
let split () = let (rest, whole) = ffi_call "libm" "modf" (-2.25d, 8) in [Bytes.read "f64le" 0 whole, rest]

let c symbol argument = ffi_call "libc" symbol argument
let whole () = [c "abs" (-10 / 2), c "abs" (-7d), c "llabs" (-9007199254740993d), c "ffsll" 9223372036854775808d]
let bools () = [c "abs" true, c "toupper" true, c "toupper" false]
let half n = c "abs" (n / 2)
let wide () = c "llabs" 9223372036854775808d
let undeclared () = [ffi_call "libm" "cos" 0.0, ffi_call "libm" "cos" 0d]
let hot n = List.range 0 n |> List.map (\\i -> ffi_call "libc" "abs" (0 - i) + ffi_call "libc" "abs" (i / 1)) |> List.sum`;

for (const engine of ENGINES) {
  test(`Bytes build and read C structs on the ${engine}`, async () => {
    await using guest = await guestWith(["FfiCall"], { source, ffi, engine });
    assertEquals(await guest("seconds", 2024, 2, 30), [Date.UTC(2024, 2, 1) / 1000, [0, 0, 0, 1, 2, 124, 5, 60]]);
    assertEquals(await guest("date", -1), [59, 59, 23, 31, 11, 69, 3, 364]);
    assertEquals(await guest("split"), [-2, -0.25]);
  });

  test(`whole floats, Decimals and Bools reach C on the ${engine}`, async () => {
    await using guest = await guestWith(["FfiCall"], { source, ffi, engine });
    assertEquals(await guest("whole"), [5, 7, 9007199254740993n, 64]);
    assertEquals(await guest("bools"), [1, true, false]);
    assertEquals(await guest("hot", 2000), 2000 * 1999);
    await assertFails(() => guest("half", 3), "TypeError", "needs an Int");
    await assertFails(() => guest("half", 2 ** 32), "TypeError", "needs an Int from");
    await assertFails(() => guest("wide"), "TypeError", "out of range");
    await assertFails(() => guest("undeclared"), "TypeError", "a Decimal does not tell");
  });
}
