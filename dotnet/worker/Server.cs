using System.Diagnostics;
using Gangway.Worker.Calls;
using Gangway.Worker.Json;
using Gangway.Worker.Loading;
using Gangway.Worker.Threading;
using Gangway.Worker.Transport;

namespace Gangway.Worker;

/// <summary>Reads the host's frames until it goes away. This thread never runs a call, so it always notices.</summary>
internal static class Server
{
    private const uint ControlChannel = 0;

    /// <summary>How long open calls and disposal may take once the host has gone.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    public static void Serve(HostChannel channel, string load)
    {
        var pipe = new HostPipe(channel, bufferSize: 64 * 1024);
        var connections = new Dictionary<uint, Connection>();
        try
        {
            var manifest = Program.ReadManifest(load);
            if (manifest.Debug)
            {
                Program.Log($"Attach a debugger to process {Process.GetCurrentProcess().Id}.");
            }
            var plugin = Plugin.Load(manifest);
            var uiLane = manifest.Ui ? UiLane.Start() : null;
            while (pipe.Read() is { } frame)
            {
                Dispatch(frame, connections, () => new Connection(plugin, uiLane, new Outbox(pipe, frame.Channel)));
            }
        }
        catch (Exception error)
        {
            var fault = Fault.From(error);
            var failure = fault.Code == "DOTNET_EXCEPTION" ? new Fault("LOAD_FAILED", fault.Message, fault.InnerException) : fault;
            pipe.Write(ControlChannel, $"[{{\"jsonrpc\":\"2.0\",\"id\":null,\"error\":{failure.ToJson()}}}]", []);
        }
        Leave(connections.Values);
    }

    private static void Dispatch(Frame frame, Dictionary<uint, Connection> connections, Func<Connection> open)
    {
        var batch = Message.ParseBatch(frame.Json, frame.Parts);
        frame.Parts = [];
        if (!connections.TryGetValue(frame.Channel, out var connection))
        {
            if (batch[0].Method != "connect")
            {
                return;
            }
            connections[frame.Channel] = connection = open();
        }
        connection.Receive(batch);
        if (connection.IsClosed)
        {
            connections.Remove(frame.Channel);
        }
    }

    private static void Leave(IEnumerable<Connection> connections)
    {
        // A plug-in can hang in Dispose or in a ProcessExit handler, and the worker must go all the same.
        new Thread(() =>
        {
            Thread.Sleep(Grace + TimeSpan.FromMilliseconds(500));
            Process.GetCurrentProcess().Kill();
        })
        { IsBackground = true }.Start();
        foreach (var connection in connections)
        {
            connection.Close();
        }
        SpinWait.SpinUntil(() => Connection.Live == 0, Grace);
        Environment.Exit(0);
    }
}
