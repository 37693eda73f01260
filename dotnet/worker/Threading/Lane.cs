namespace Gangway.Worker.Threading;

/// <summary>A thread that starts work in the order posted. Each page has its own, unless the plug-in has a UI.</summary>
internal class Lane
{
    private readonly Queue<Action> queue = new();
    private Thread? thread;
    private bool stopped;

    public bool HasWork
    {
        get
        {
            lock (queue)
            {
                return queue.Count > 0;
            }
        }
    }

    public static Lane Start()
    {
        var lane = new Lane();
        lane.StartThread(() => lane.RunUntil(() => lane.stopped), ApartmentState.Unknown);
        return lane;
    }

    public void Post(params Action[] work)
    {
        lock (queue)
        {
            Array.ForEach(work, queue.Enqueue);
            Monitor.Pulse(queue);
        }
        Wake();
    }

    /// <summary>Finishes a call that had gone asynchronous. That needs no order, so any thread will do.</summary>
    public virtual void Resume(Action work) => work();

    public void Stop() => Post(() => stopped = true);

    /// <summary>Waits for the page. On the lane itself it goes on working, since the page may call before it answers.</summary>
    public T Await<T>(Task<T> task)
    {
        if (Thread.CurrentThread == thread)
        {
            task.ContinueWith(_ => Post(), TaskScheduler.Default);
            RunUntil(() => task.IsCompleted);
        }
        return task.GetAwaiter().GetResult();
    }

    /// <summary>Tells a message loop that there is work.</summary>
    protected virtual void Wake() { }

    protected void StartThread(ThreadStart run, ApartmentState apartment)
    {
        thread = new Thread(run) { IsBackground = true, Name = "Gangway calls" };
        if (apartment == ApartmentState.STA)
        {
            thread.TrySetApartmentState(apartment);
        }
        thread.Start();
    }

    protected void RunUntil(Func<bool> done)
    {
        while (RunNext(done))
        {
        }
    }

    protected void RunPending() => RunUntil(() => queue.Count == 0);

    private bool RunNext(Func<bool> done)
    {
        Action work;
        lock (queue)
        {
            while (!done() && queue.Count == 0)
            {
                Monitor.Wait(queue);
            }
            if (done())
            {
                return false;
            }
            work = queue.Dequeue();
        }
        work();
        return true;
    }
}
