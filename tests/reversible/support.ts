import { readFileSync } from "node:fs";
import { createRuntime } from "../../mod.ts";

export const GATES = readFileSync(new URL("gates.rev", import.meta.url), "utf8");
export const CODEC = readFileSync(new URL("../../examples/reversible/codec.rev", import.meta.url), "utf8");
export const REVERSE = { reverse: true };

export const load = (source, options = {}) => createRuntime(options).load(source, { name: "test.rev" });

/** A plugin whose one function is `f`. */
export const define = (signature, body = "", more = "") => load(`f: ${signature}\nf = ${body}.\n${more}`);

export const left = (value = null) => ({ tag: "left", value });
export const right = (value = null) => ({ tag: "right", value });
