import { printProgram } from "../../lib/iris/reflect/print/module.ts";
import { LocalPlugin } from "../../lib/runtime/plugin.ts";
import { IrisError } from "../../mod.ts";

/** The printed source of one of a plugin's definitions. */
export const printed = (plugin, name) => printProgram(LocalPlugin.programOf(plugin).bindingNamed(name));

/** A call's value and usage, or its error. Anything but an IrisError is thrown on. */
export async function outcomeOf(plugin, name, args, options = {}) {
  try {
    return await plugin.run(name, args, { show: true, ...options });
  } catch (error) {
    if (!(error instanceof IrisError)) throw error;
    return { code: error.code, message: error.message };
  }
}

/** What printing must preserve of an outcome. Functions lose their names, and caught errors their wording. */
export const essenceOf = ({ value, code }) =>
  code ??
    value?.replace(/<function .*?>(?=$|[,)\] ])/g, "<function>").replace(/message = "(?:\\.|[^"\\])*"/g, "message");

export const isLimit = ({ code }) => code?.endsWith("Limit") ?? false;
