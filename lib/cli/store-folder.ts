import process from "node:process";

export const STORE_FLAG = {
  store: { value: "DIR", help: "Where `import #hash` looks (default $IRIS_STORE, or .iris-store)" },
} as const;

export const storeFolder = (flag?: string): string => flag ?? (process.env.IRIS_STORE || ".iris-store");
