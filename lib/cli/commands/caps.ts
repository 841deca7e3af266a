import type { Plugin } from "../../../mod.ts";
import { type Opening, surveyRequirements, useOfRule } from "../../iris/guest/requirements.ts";
import { type LinkedModule, modulesOf } from "../../iris/lower/linked-module.ts";
import { onlyOperand, UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { inspectingRuntime, moduleOf } from "../inspect.ts";
import { printable } from "../report.ts";
import { STORE_FLAG } from "../store-folder.ts";
import { stderr, stdout } from "../terminal.ts";

const JSON_VERSION = 1;
const MOST_OPENINGS_SHOWN = 5;
/** Whoever has one of these can do all that the process can. */
const UNCONFINED = /^(?:FfiCall|MmapExec|CallNative|Exec)\b/;

interface Listing {
  readonly capabilities: readonly string[];
  readonly hostFunctions: readonly string[];
  readonly imports: readonly string[];
  readonly open: boolean;
  /** The places where code or an effect is chosen at run time. */
  readonly openedBy: readonly string[];
}

function importsOf(root: LinkedModule): string[] {
  const written = modulesOf(root).flatMap(({ syntax, imports }) =>
    (syntax?.items ?? []).filter((item) => item.kind === "import").map(({ from }, index) =>
      from.kind === "hash" ? `#${from.text}` : imports[index].origin.source?.name ?? from.text
    )
  );
  return [...new Set(written)].sort();
}

function placeOf({ primitive, binding: { name, origin: { source } }, at }: Opening): string {
  if (source === undefined || at < 0) return `${primitive} in ${name}`;
  const { line, column } = source.position(at);
  return `${primitive} at ${source.name}:${line}:${column}`;
}

function listingOf(plugin: Plugin): Listing {
  const module = moduleOf(plugin);
  if (module === undefined) {
    const capabilities = plugin.requires.filter(useOfRule);
    const hostFunctions = plugin.requires.filter((need) => !useOfRule(need));
    return { capabilities, hostFunctions, imports: [], open: false, openedBy: [] };
  }
  const { capabilities, hostFunctions, openings } = surveyRequirements(module);
  return {
    capabilities,
    hostFunctions,
    imports: importsOf(module),
    open: openings.length > 0,
    openedBy: openings.map(placeOf),
  };
}

function cautions({ capabilities, open, openedBy }: Listing): string[] {
  const more = openedBy.length > MOST_OPENINGS_SHOWN ? [`and ${openedBy.length - MOST_OPENINGS_SHOWN} more`] : [];
  const opening = [
    "The list is open: what runs is chosen at run time, and may use any grant or host function.",
    ...[...openedBy.slice(0, MOST_OPENINGS_SHOWN), ...more].map((place) => `  ${place}`),
  ];
  const unconfined = new Set(capabilities.flatMap((rule) => UNCONFINED.exec(rule)?.[0] ?? []));
  const giveaway = `Granting ${[...unconfined].join(" or ")} gives the plugin the whole process.`;
  return [...open ? [opening.join("\n")] : [], ...unconfined.size > 0 ? [giveaway] : []];
}

function section(title: string, entries: readonly string[]): string {
  const heading = stdout.style.bold(`${title}:`);
  return entries.length === 0
    ? `${heading} none`
    : [heading, ...entries.map((entry) => `  ${printable(entry)}`)].join("\n");
}

export const command = defineCommand({
  operands: "FILE",
  description: `Lists the capabilities, host functions and imports that a plugin may use, in any
language, without running it. A capability with no pattern has a target that is computed.`,
  flags: {
    manifest: { help: "Print the least manifest that grants them, for `iris run --manifest`" },
    json: { help: "Print the lists as one JSON object" },
    ...STORE_FLAG,
  },
  examples: ["iris caps report.iris", "iris caps report.iris --manifest > manifest.json"],
  async run({ flags, operands }) {
    if (flags.manifest && flags.json) throw new UsageError("give --manifest or --json, not both");
    await using runtime = inspectingRuntime(flags.store);
    const listing = listingOf(await runtime.loadFile(onlyOperand(operands)));
    if (flags.json) return stdout.line(JSON.stringify({ version: JSON_VERSION, ...listing }, undefined, 2));
    if (flags.manifest) {
      stdout.line(JSON.stringify({ allow: listing.capabilities }, undefined, 2));
      return cautions(listing).forEach((caution) => stderr.line(printable(caution)));
    }
    stdout.line(section("Capabilities", listing.capabilities));
    stdout.line(section("Host functions", listing.hostFunctions));
    stdout.line(section("Imports", listing.imports));
    for (const caution of cautions(listing)) stdout.line(`\n${printable(caution)}`);
  },
});
