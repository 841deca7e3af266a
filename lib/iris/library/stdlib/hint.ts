import { STDLIB_MODULES, stdlibSource } from "./index.ts";

const UNDEFINED_NAME = /^`(\w+)` is not defined(; did you mean .*)?$/;
const DEFINITION = /^let (?:rec )?(\w+)/gm;

let modulesByName: ReadonlyMap<string, string> | undefined;

function moduleDefining(name: string): string | undefined {
  modulesByName ??= new Map(
    STDLIB_MODULES.flatMap((module) =>
      [...stdlibSource(module)!.matchAll(DEFINITION)].map(([, defined]) => [defined, module] as const)
    ),
  );
  return modulesByName.get(name);
}

/** Adds the missing import to a message about an undefined name, if the library has that name. */
export function withImportHint(message: string): string {
  const [, name, suggestion] = UNDEFINED_NAME.exec(message) ?? [];
  const module = name === undefined ? undefined : moduleDefining(name);
  if (module === undefined) return message;
  const alias = module.replace(/(?:^|_)(\w)/g, (_, letter: string) => letter.toUpperCase());
  return `${message}${suggestion === undefined ? "; add" : " Or add"} \`import "stdlib/${module}.iris" as ${alias}\``;
}
