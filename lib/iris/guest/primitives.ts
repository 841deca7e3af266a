import { hostFunction } from "../boundary/host-function.ts";
import { LENIENT_BOUNDARY } from "../boundary/lenient.ts";
import { PrimitiveTable } from "../graph/primitive-table.ts";
import { type Primitive, type PrimitiveEntry, withArity } from "../graph/primitive.ts";
import { structure } from "../graph/structure.ts";
import { library } from "../library/json/primitives.ts";
import { native } from "../library/native/primitives.ts";
import { parallel } from "../library/parallel/primitives.ts";
import { arithmetic } from "../library/primitives/arithmetic.ts";
import { bitwiseOperations } from "../library/primitives/bitwise.ts";
import { buffers } from "../library/primitives/buffers.ts";
import { bytes } from "../library/primitives/bytes.ts";
import { comparison } from "../library/primitives/comparison.ts";
import { conversions } from "../library/primitives/conversion.ts";
import { data } from "../library/primitives/data.ts";
import { effects } from "../library/primitives/effects.ts";
import { FIXED_POINT } from "../library/primitives/fixed-point.ts";
import { countingFolds, higherOrder, lazyStreams } from "../library/primitives/higher-order.ts";
import { lists } from "../library/primitives/lists.ts";
import { maps } from "../library/primitives/maps.ts";
import { math } from "../library/primitives/math.ts";
import { strings } from "../library/primitives/strings.ts";
import { time } from "../library/primitives/time.ts";
import { threads } from "../library/threads/primitives.ts";
import { programs, REVIVE_OPAQUE } from "../reflect/primitives.ts";
import type { Edition } from "../syntax/tree.ts";

const ENTRIES: Readonly<Record<string, readonly PrimitiveEntry[]>> = {
  "Arithmetic": arithmetic,
  "Bits": bitwiseOperations,
  "Comparison": comparison,
  "Conversion": conversions,
  "Math": math,
  "Strings": [...strings, ...buffers],
  "Bytes": bytes,
  "Lists": [...lists, ...higherOrder],
  "Lazy streams": lazyStreams,
  "Parallel work": parallel,
  "States": maps,
  "Any value": [...data, ...structure],
  "Time": time,
  "Effects": effects,
  "Threads and channels": threads,
  "Native code": native,
  "Programs": programs,
  "Library support": [...library, FIXED_POINT],
};

/** The primitives, under their headings in the reference. */
export const PRIMITIVE_GROUPS: Readonly<Record<string, readonly Primitive[]>> = Object.fromEntries(
  Object.entries(ENTRIES).map(([heading, entries]) => [heading, entries.map(withArity)]),
);

export const PRIMITIVES: PrimitiveTable = new PrimitiveTable(
  [...Object.values(PRIMITIVE_GROUPS).flat(), ...countingFolds, REVIVE_OPAQUE],
  { edition: 1, boundary: LENIENT_BOUNDARY, hostFunction },
);

let edition2: PrimitiveTable | undefined;

/** Edition 2 loads on first use, as do those of its namespaces that `qualifiers` name: by default, all. */
export async function loadPrimitives(edition: Edition, qualifiers?: Iterable<string>): Promise<PrimitiveTable> {
  if (edition === 1) return PRIMITIVES;
  const { makeEdition2 } = await import("../library/edition2/table.ts");
  edition2 ??= makeEdition2(PRIMITIVES);
  await edition2.loadNamespaces(qualifiers);
  return edition2;
}
