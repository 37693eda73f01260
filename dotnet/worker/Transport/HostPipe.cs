using System.Text;

namespace Gangway.Worker.Transport;

internal sealed class Frame(uint channel, string json, byte[][] parts)
{
    public uint Channel => channel;
    public string Json => json;
    public byte[][] Parts => parts;
}

/// <summary>The frames that host/workers/pipe.ts describes.</summary>
internal sealed class HostPipe(Stream stream, int bufferSize = 0)
{
    private readonly object writing = new();
    private readonly byte[] number = new byte[4];
    private readonly byte[] buffer = new byte[bufferSize];
    private int start;
    private int end;

    /// <summary>Null at the end of the stream.</summary>
    public Frame? Read()
    {
        if (ReadNumber() is not { } channel || ReadNumber() is not { } count)
        {
            return null;
        }
        if (count is < 1 or > Limits.Parts + 1)
        {
            throw Fault.BadMessage($"a frame has {count} sections");
        }
        var sizes = new uint[count];
        var total = 0L;
        for (var index = 0; index < count; index++)
        {
            if (ReadNumber() is not { } size)
            {
                return null;
            }
            total += sizes[index] = size;
            if (size > Limits.ValueBytes || total > Limits.MessageBytes + Limits.JsonBytes)
            {
                throw Fault.BadMessage("a frame is over the size limit");
            }
        }
        var json = new byte[sizes[0]];
        var parts = new byte[count - 1][];
        var complete = Fill(json);
        for (var index = 0; complete && index < parts.Length; index++)
        {
            complete = Fill(parts[index] = new byte[sizes[index + 1]]);
        }
        return complete ? new Frame(channel, Encoding.UTF8.GetString(json), parts) : null;
    }

    public void Write(uint channel, string json, IReadOnlyList<byte[]> parts)
    {
        var jsonSize = Encoding.UTF8.GetByteCount(json);
        var head = new byte[12 + (4 * parts.Count) + jsonSize];
        PutNumber(head, 0, channel);
        PutNumber(head, 1, (uint)parts.Count + 1);
        PutNumber(head, 2, (uint)jsonSize);
        for (var index = 0; index < parts.Count; index++)
        {
            PutNumber(head, 3 + index, (uint)parts[index].Length);
        }
        Encoding.UTF8.GetBytes(json, 0, json.Length, head, head.Length - jsonSize);
        lock (writing)
        {
            stream.Write(head, 0, head.Length);
            foreach (var part in parts)
            {
                stream.Write(part, 0, part.Length);
            }
        }
    }

    private static void PutNumber(byte[] head, int index, uint value) => BitConverter.GetBytes(value).CopyTo(head, 4 * index);

    private uint? ReadNumber() => Fill(number) ? BitConverter.ToUInt32(number, 0) : null;

    private bool Fill(byte[] target)
    {
        for (var filled = 0; filled < target.Length;)
        {
            var wanted = target.Length - filled;
            int count;
            if (start == end && wanted >= buffer.Length)
            {
                count = stream.Read(target, filled, wanted);
            }
            else
            {
                if (start == end)
                {
                    (start, end) = (0, stream.Read(buffer, 0, buffer.Length));
                }
                count = Math.Min(wanted, end - start);
                Buffer.BlockCopy(buffer, start, target, filled, count);
                start += count;
            }
            if (count == 0)
            {
                return false;
            }
            filled += count;
        }
        return true;
    }
}
