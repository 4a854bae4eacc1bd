// Downloading files, and asking the user for them.

import { element, link } from "./dom";

/** The limit on a script, as in `runtime/limits.rs`. */
export const FILE_BYTES = 100_000_000;

export function download(name: string, text: string): void {
  const url = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(link(url, ""), { download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/** It does not settle if the user chooses none. */
export function choose(multiple: boolean): Promise<File[]> {
  return new Promise((resolve) => {
    const input = Object.assign(element("input"), { type: "file", multiple });
    input.onchange = () => resolve([...(input.files ?? [])]);
    input.click();
  });
}

/** One character for each byte. The module finds the encoding. */
export async function bytesOf(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return text;
}

/** A string in the language. */
export const quoted = (text: string): string => `"${text.replace(/[\\"“”„]/g, "\\$&").replaceAll("\n", "\\n")}"`;
