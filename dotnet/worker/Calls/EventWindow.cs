namespace Gangway.Worker.Calls;

/// <summary>
/// Bounds the events that a page has not yet taken. Whoever raises one more waits for the page; if the page
/// is frozen, events are dropped, and counted, until it is back.
/// </summary>
internal sealed class EventWindow
{
    private const int MostEvents = 1024;
    private const int MostBytes = 8 * Limits.MiB;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly Queue<long> sizes = new();
    private long bytes;
    private long dropped;
    private bool closed;

    /// <summary>False if the event is to be dropped.</summary>
    public bool Enter(long size)
    {
        lock (sizes)
        {
            while (!closed && (sizes.Count >= MostEvents || bytes >= MostBytes))
            {
                if (dropped > 0 || !Monitor.Wait(sizes, Patience))
                {
                    dropped++;
                    return false;
                }
            }
            if (!closed)
            {
                sizes.Enqueue(size);
                bytes += size;
            }
            return !closed;
        }
    }

    /// <summary>Returns how many events were dropped since the last acknowledgement.</summary>
    public long Acknowledge(long count)
    {
        lock (sizes)
        {
            for (; count > 0 && sizes.Count > 0; count--)
            {
                bytes -= sizes.Dequeue();
            }
            Monitor.PulseAll(sizes);
            return Interlocked.Exchange(ref dropped, 0);
        }
    }

    public void Close()
    {
        lock (sizes)
        {
            closed = true;
            Monitor.PulseAll(sizes);
        }
    }
}
