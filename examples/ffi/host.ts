// Lets a plugin call three C functions. Native code has the whole process, so grant it only to code that you trust.
import { createRuntime, type IrisError } from "iris-sandbox";

await using runtime = createRuntime({
  manifest: { allow: ['FfiCall "libm:erf"', 'FfiCall "libc:strchr"', 'FfiCall "libc:atoi"'] },
  ffi: {
    libm: { erf: { parameters: ["double"], result: "double" } },
    libc: {
      strchr: { parameters: ["string", "int"], result: "string" },
      atoi: { parameters: ["string"], result: "int" },
    },
  },
});
const plugin = await runtime.loadFile(new URL("./native.iris", import.meta.url));

console.log(`within 2 sigma: ${(plugin.callSync("within", [2]) as number).toFixed(4)}`);
console.log(`setting: ${JSON.stringify(plugin.callSync("setting", ["offset=-42"]))}`);
await plugin.call("process_id").catch((error: IrisError) => console.log(`getpid: ${error.code}`));
