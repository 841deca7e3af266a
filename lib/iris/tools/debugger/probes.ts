// A probe is a primitive that the lowering puts before a stop, and that is given every local in scope.
import type { Call } from "../../../sandbox/call.ts";
import { internal } from "../../graph/structure.ts";
import { type Instrument, reflectingDefinitions } from "../../lower/instrument.ts";
import type { Lowering } from "../../lower/lowering.ts";
import type { Local } from "../../resolve/meaning.ts";
import type { Module } from "../../syntax/tree.ts";
import type { Node } from "../../syntax/walk.ts";
import type { Value } from "../../values/value.ts";
import { type Stop, stopsOf } from "./stops.ts";

export interface Site extends Stop {
  /** The real path of its file. */
  readonly path: string;
  readonly syntax: Module;
  /** Of the locals, in the order of the values that its probe gets. */
  readonly names: readonly string[];
}

export interface ProbeListener {
  onMade(site: Site): void;
  onReached(call: Call, site: Site, values: Value[]): void;
}

/** Reading a local function inside itself would make it recursive, and change what it captures. */
const surrounds = ({ binder }: Local, at: number): boolean => "body" in binder && binder.start <= at && at < binder.end;

export function probesFor(syntax: Module, path: string, listener: ProbeListener): Instrument {
  const stops = stopsOf(syntax);
  const scopes = new Map<Node, Local[]>();
  const reflecting = reflectingDefinitions(syntax);
  return {
    onNode(node, locals) {
      if (stops.has(node)) scopes.set(node, locals.visible());
    },
    probe(lowering: Lowering, expression) {
      const stop = stops.get(expression);
      if (stop === undefined || reflecting.has(lowering.name)) return undefined;
      const locals = (scopes.get(expression) ?? []).filter((local) => !surrounds(local, stop.at));
      const site: Site = { ...stop, path, syntax, names: locals.map(({ name }) => name) };
      listener.onMade(site);
      const run = (call: Call, ...values: Value[]): null => (listener.onReached(call, site, values), null);
      const reads = locals.map((local) => lowering.placeOf(local).read(stop.at));
      return lowering.graph.primitive(internal("<probe>", reads.length, { run }), reads, stop.at);
    },
  };
}
