using Gangway.Worker.Json;
using Gangway.Worker.Loading;
using Gangway.Worker.Threading;
using Gangway.Worker.Values;

namespace Gangway.Worker.Calls;

/// <summary>One page's connection: starts its requests in order, and answers each exactly once.</summary>
internal sealed class Connection
{
    /// <summary>How long the calls of a page that has gone may run before its objects are disposed under them.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);
    private static int live;

    private readonly Plugin plugin;
    private readonly Outbox outbox;
    private readonly Lane lane;
    private readonly PageObjects objects;
    private readonly Invoker invoker;
    private readonly Dictionary<long, OpenCall> open = [];
    private readonly TaskCompletionSource<bool> drained = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Connection(Plugin plugin, UiLane? uiLane, Outbox outbox)
    {
        Interlocked.Increment(ref live);
        this.plugin = plugin;
        this.outbox = outbox;
        lane = uiLane ?? new Lane();
        objects = new PageObjects(plugin, outbox, lane);
        invoker = new Invoker(plugin, objects);
    }

    /// <summary>The connections that still hold objects.</summary>
    public static int Live => Volatile.Read(ref live);

    public bool IsClosed { get; private set; }

    /// <summary>Runs on the pipe's thread, so notifications reach a call that keeps its lane busy.</summary>
    /// <returns>A lone call for an idle lane, which the pipe's thread is to run itself.</returns>
    public Action? Receive(List<Message> batch)
    {
        var work = new List<Action>(batch.Count);
        bool? discard = null;
        foreach (var message in batch)
        {
            switch (message.Method)
            {
                case "connect": objects.Context.Replace(message.Get<Dictionary<string, object?>>("context")); break;
                case "disconnect": discard = message.Get<bool>("discard"); break;
                case "cancel": Find(message.Integer("id"))?.Cancel(skip: true); break;
                case "ack": objects.Callbacks.Acknowledge(message.Integer("count")); break;
                case "return": objects.Callbacks.Return(message); break;
                default: work.Add(Admit(message)); break;
            }
        }
        if (work.Count == 1 && discard is null)
        {
            return lane.Offer([work[0]]);
        }
        if (discard == true)
        {
            CancelAll(skip: true);
        }
        if (work.Count > 0)
        {
            lane.Post([.. work]);
        }
        if (discard is not null)
        {
            Close();
        }
        return null;
    }

    /// <summary>Calls that were handed over still run, with a cancelled token. Then the page's objects are disposed.</summary>
    public void Close()
    {
        IsClosed = true;
        CancelAll(skip: false);
        objects.Callbacks.Close();
        CheckDrained();
        lane.Post(() => Task.WhenAny(drained.Task, Task.Delay(Patience)).ContinueWith(_ => lane.Post(Dispose), TaskScheduler.Default));
    }

    private void Dispose() => objects.ReleaseAll().ContinueWith(_ => Interlocked.Decrement(ref live), TaskScheduler.Default);

    private OpenCall? Find(long id)
    {
        lock (open)
        {
            return open.TryGetValue(id, out var call) ? call : null;
        }
    }

    private Action Admit(Message request)
    {
        var call = new OpenCall(request.Id ?? throw Fault.BadMessage("a request has no ID"));
        lock (open)
        {
            open[call.Id] = call;
        }
        return () => Start(call, request);
    }

    private void Start(OpenCall call, Message request)
    {
        var scope = objects.NewScope(request.TakeParts(), call.Cancellation);
        Task<Typed> running;
        try
        {
            running = call.Skip ? throw Fault.Cancelled() : invoker.Run(request, scope, call.Cancellation.Token);
        }
        catch (Exception error)
        {
            running = Task.FromException<Typed>(error);
        }
        if (running.IsCompleted)
        {
            Answer(call, running, scope, moreFollows: lane.HasWork);
            return;
        }
        running.ContinueWith(
            _ => lane.Resume(() => Answer(call, running, scope, moreFollows: false)),
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default);
    }

    private void Answer(OpenCall call, Task<Typed> finished, Scope scope, bool moreFollows)
    {
        var encoder = scope.NewEncoder();
        string outcome;
        try
        {
            var result = finished.GetAwaiter().GetResult();
            outcome = "\"result\":" + (result.Declared == typeof(void) ? "{\"$\":\"undefined\"}"
                : result.Declared == typeof(Plugin) ? Encoder.HandleTag(Handles.Entry, plugin.Shapes.ObjectOf(plugin.Entry))
                : encoder.Encode(result.Value, result.Declared, "The result"));
        }
        catch (Exception error)
        {
            encoder.Parts.Clear();
            outcome = "\"error\":" + Fault.From(error, call.Cancellation.Token).ToJson();
        }
        lock (open)
        {
            open.Remove(call.Id);
        }
        outbox.Send($"{{\"jsonrpc\":\"2.0\",\"id\":{call.Id},{outcome}}}", encoder.Parts, moreFollows);
        CheckDrained();
    }

    private void CancelAll(bool skip)
    {
        lock (open)
        {
            foreach (var call in open.Values)
            {
                call.Cancel(skip);
            }
        }
    }

    private void CheckDrained()
    {
        lock (open)
        {
            if (IsClosed && open.Count == 0)
            {
                drained.TrySetResult(true);
            }
        }
    }

    private sealed class OpenCall(long id)
    {
        public long Id => id;
        public CancellationTokenSource Cancellation { get; } = new();
        public bool Skip { get; private set; }

        public void Cancel(bool skip)
        {
            Skip |= skip;
            // The token's callbacks are the plug-in's code, which must not run on the pipe's thread.
            Task.Run(Cancellation.Cancel).ContinueWith(failed => Program.Log(failed.Exception!), TaskContinuationOptions.OnlyOnFaulted);
        }
    }
}
