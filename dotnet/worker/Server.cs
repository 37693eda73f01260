using System.Diagnostics;
using Gangway.Worker.Calls;
using Gangway.Worker.Json;
using Gangway.Worker.Loading;
using Gangway.Worker.Threading;
using Gangway.Worker.Transport;

namespace Gangway.Worker;

/// <summary>Loads the plug-in, and gives the host's frames to their connections until the host goes away.</summary>
internal sealed class Server(HostPipe pipe)
{
    private const uint ControlChannel = 0;

    /// <summary>How long open calls and disposal may take once the host has gone.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    /// <summary>By channel. The key is a long, since a dictionary keyed by uint would be compiled at every start.</summary>
    private readonly Dictionary<long, Connection> connections = [];

    public static void Serve(HostChannel channel, string load)
    {
        var server = new Server(new HostPipe(channel, bufferSize: 64 * 1024));
        try
        {
            var manifest = Program.ReadManifest(load);
            if (manifest.Debug)
            {
                Program.Log($"Attach a debugger to process {Process.GetCurrentProcess().Id}.");
            }
            var plugin = Plugin.Load(manifest);
            var uiLane = manifest.Ui ? UiLane.Start() : null;
            new Reader(() => server.Dispatch(plugin, uiLane)).Run();
        }
        catch (Exception error)
        {
            server.Fail(error);
        }
    }

    private Action? Dispatch(Plugin plugin, UiLane? uiLane)
    {
        if (pipe.Read() is not { } frame)
        {
            Leave();
            return null;
        }
        var batch = Message.ParseBatch(frame.Json, frame.Parts);
        if (!connections.TryGetValue(frame.Channel, out var connection))
        {
            if (batch[0].Method != "connect")
            {
                return null;
            }
            connections[frame.Channel] = connection = new Connection(plugin, uiLane, new Outbox(pipe, frame.Channel));
        }
        var work = connection.Receive(batch);
        if (connection.IsClosed)
        {
            connections.Remove(frame.Channel);
        }
        return work;
    }

    private void Fail(Exception error)
    {
        var fault = Fault.From(error);
        var failure = fault.Code == "DOTNET_EXCEPTION" ? new Fault("LOAD_FAILED", fault.Message, fault.InnerException) : fault;
        pipe.Write(ControlChannel, $"[{{\"jsonrpc\":\"2.0\",\"id\":null,\"error\":{failure.ToJson()}}}]", []);
        Leave();
    }

    private void Leave()
    {
        // A plug-in can hang in Dispose or in a ProcessExit handler, and the worker must go all the same.
        Lane.StartThread(() =>
        {
            Thread.Sleep(Grace + TimeSpan.FromMilliseconds(500));
            Process.GetCurrentProcess().Kill();
        });
        foreach (var connection in connections.Values)
        {
            connection.Close();
        }
        SpinWait.SpinUntil(() => Connection.Live == 0, Grace);
        Environment.Exit(0);
    }
}
