import { SURVEYOR } from "../../iris/engine/interpreter/survey.ts";
import { IrisProgram } from "../../iris/guest/iris-program.ts";
import type { LinkedModule } from "../../iris/lower/linked-module.ts";
import { LINK } from "../../iris/reflect/import-slot.ts";
import type { Lower } from "../../iris/tools/workspace.ts";
import { IrisError } from "../../sandbox/errors.ts";
import { Scope } from "../../sandbox/gate.ts";
import type { GuestProgram, GuestSource } from "../../sandbox/guest.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import type { LoadOptions } from "../options.ts";
import { otherGuestFor } from "./languages.ts";
import { Linker } from "./linker.ts";
import type { Unit } from "./sources.ts";

/** With `base`, the program starts with that module's names and keeps within its scope. */
export async function loadIris(unit: Unit, sandbox: Sandbox, base?: LinkedModule, lower?: Lower): Promise<IrisProgram> {
  return new IrisProgram(await new Linker(sandbox).link(unit, base?.origin.scope ?? Scope.UNRESTRICTED, base, lower));
}

async function linkOnto(source: GuestSource, sandbox: Sandbox, base: LinkedModule): Promise<LinkedModule> {
  return (await loadIris(source, sandbox, base)).module;
}

/** `imports` is filled with the sources that are read, and a load that is given it again reads none. */
export async function loadProgram(
  unit: Unit,
  sandbox: Sandbox,
  { pin, strict }: LoadOptions,
  imports?: Map<string, Unit>,
): Promise<GuestProgram> {
  const loader = otherGuestFor(unit.name);
  if (loader !== undefined) {
    if (pin !== undefined) {
      throw new IrisError("TypeError", `only IRIS plugins can be pinned, and ${unit.name} is not one`);
    }
    return (await loader)(unit, sandbox);
  }
  LINK.set(sandbox, linkOnto);
  sandbox.surveyor = SURVEYOR;
  const module = await new Linker(sandbox, imports).link(unit, Scope.UNRESTRICTED);
  const program = new IrisProgram(module, sandbox.functions);
  if (pin !== undefined) await (await import("../store/fragments.ts")).verifyPin(program.module, pin);
  if (strict) await (await import("../../iris/tools/check/check.ts")).requireStrict(program.module, sandbox);
  return program;
}
