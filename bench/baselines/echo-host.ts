// The floor: a native-messaging host that only answers. It takes and gives bytes as base64, as any host must.

const source = Buffer.alloc(1024 * 1024, 7);
let pending: Buffer[] = [];
let size = 0;

function answer(message: { id: number; up?: string; down?: number }): object {
  if (message.up !== undefined) return { id: message.id, size: Buffer.from(message.up, "base64").length };
  if (message.down !== undefined) return { id: message.id, data: source.toString("base64", 0, message.down) };
  return message;
}

process.stdin.on("data", (chunk: Buffer) => {
  pending.push(chunk);
  size += chunk.length;
  const first = pending[0] as Buffer;
  if (first.length >= 4 && size < 4 + first.readUInt32LE()) return;
  let input = pending.length === 1 ? first : Buffer.concat(pending);
  while (input.length >= 4 && input.length >= 4 + input.readUInt32LE()) {
    const end = 4 + input.readUInt32LE();
    const text = JSON.stringify(answer(JSON.parse(input.toString("utf8", 4, end))));
    const frame = Buffer.allocUnsafe(4 + text.length);
    frame.writeUInt32LE(frame.write(text, 4));
    process.stdout.write(frame);
    input = input.subarray(end);
  }
  pending = input.length > 0 ? [input] : [];
  size = input.length;
});
