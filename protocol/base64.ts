// Native base64 is several times faster than btoa, and bulk transfers spend much of their time here.

interface NativeBase64 {
  toBase64?(): string;
  setFromBase64?(text: string): { read: number; written: number };
}

const NodeBuffer = (globalThis as { Buffer?: typeof Buffer }).Buffer;

export function toBase64(bytes: Uint8Array): string {
  const native = (bytes as NativeBase64).toBase64?.();
  if (native !== undefined) return native;
  if (NodeBuffer) return NodeBuffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64");
  let binary = "";
  for (let at = 0; at < bytes.length; at += 8192) {
    binary += String.fromCharCode(...bytes.subarray(at, at + 8192));
  }
  return btoa(binary);
}

/** How many bytes padded base64 holds. Not a whole number if the text is cut short. */
export function decodedLength(text: string): number {
  return (text.length / 4) * 3 - (text.endsWith("==") ? 2 : text.endsWith("=") ? 1 : 0);
}

/** Decodes `text` into `target`, and says whether it was valid and filled `target` exactly. */
export function decodeInto(text: string, target: Uint8Array): boolean {
  try {
    const native = (target as NativeBase64).setFromBase64?.(text);
    if (native) return native.written === target.length;
    if (NodeBuffer) {
      const view = NodeBuffer.from(target.buffer, target.byteOffset, target.length);
      return view.write(text, "base64") === target.length;
    }
    const binary = atob(text);
    for (let at = 0; at < binary.length; at++) target[at] = binary.charCodeAt(at);
    return binary.length === target.length;
  } catch {
    return false;
  }
}

export function fromBase64(text: string): Uint8Array {
  const bytes = new Uint8Array(decodedLength(text));
  decodeInto(text, bytes);
  return bytes;
}
