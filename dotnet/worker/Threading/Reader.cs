namespace Gangway.Worker.Threading;

/// <summary>
/// The thread that reads the host's pipe. It runs a lone call itself, since waking another thread takes longer
/// than most calls do. A watcher gives the pipe to a new thread when such a call turns out to be slow.
/// </summary>
/// <param name="readOne">Reads and dispatches a frame. Returns the work to run here, if any.</param>
internal sealed class Reader(Func<Action?> readOne)
{
    private const int TickMilliseconds = 2;
    private const int TicksBeforeSleep = 100;

    private readonly ManualResetEventSlim active = new(false, spinCount: 0);
    private long lastTurn;

    /// <summary>The number of the call that the reading thread is in, or 0.</summary>
    private long turn;

    /// <summary>Starts reading, and makes this thread the watcher for good.</summary>
    public void Run()
    {
        Lane.StartThread(Read);
        for (var (seen, quietTicks) = (0L, 0); ; Thread.Sleep(TickMilliseconds))
        {
            var latest = Interlocked.Read(ref lastTurn);
            quietTicks = latest == seen ? quietTicks + 1 : 0;
            if (quietTicks > 0 && latest != 0 && Interlocked.CompareExchange(ref turn, 0, latest) == latest)
            {
                Lane.StartThread(Read);
            }
            seen = latest;
            if (quietTicks >= TicksBeforeSleep)
            {
                active.Reset();
                if (Interlocked.Read(ref lastTurn) == seen)
                {
                    active.Wait();
                }
            }
        }
    }

    private void Read()
    {
        while (ReadAndRun())
        {
        }
    }

    /// <summary>False if another thread has taken the pipe over.</summary>
    private bool ReadAndRun()
    {
        if (readOne() is not { } work)
        {
            return true;
        }
        var mine = Interlocked.Increment(ref lastTurn);
        Interlocked.Exchange(ref turn, mine);
        if (!active.IsSet)
        {
            active.Set();
        }
        work();
        return Interlocked.CompareExchange(ref turn, 0, mine) == mine;
    }
}
