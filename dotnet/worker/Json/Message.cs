using System.Globalization;

namespace Gangway.Worker.Json;

/// <summary>A JSON-RPC request or notification from the host.</summary>
internal sealed class Message
{
    private readonly Dictionary<string, object?> parameters;
    private byte[][] parts;

    private Message(object? json, byte[][] parts)
    {
        var members = json as Dictionary<string, object?> ?? throw Fault.BadMessage("it is not an object");
        Method = Get<string>(members, "method");
        Id = members.ContainsKey("id") ? ToInteger(Get<JsonNumber>(members, "id")) : null;
        parameters = Get<Dictionary<string, object?>>(members, "params");
        this.parts = parts;
    }

    public string Method { get; }
    public long? Id { get; }


    public static List<Message> ParseBatch(string json, byte[][]? parts = null) =>
        JsonReader.Parse(json) is List<object?> { Count: > 0 } batch
            ? batch.ConvertAll(item => new Message(item, parts ?? []))
            : throw Fault.BadMessage("it is not a batch");

    public static long ToInteger(object? json) =>
        json is JsonNumber && long.TryParse(json.ToString(), NumberStyles.None, CultureInfo.InvariantCulture, out var value)
            ? value
            : throw Fault.BadMessage("an ID is not a whole number");

    public T Get<T>(string name) => Get<T>(parameters, name);

    public long Integer(string name) => ToInteger(Find(name));

    public object? Find(string name) => parameters.TryGetValue(name, out var value) ? value : null;

    /// <summary>Hands the parts over, so that a message which is still referred to does not keep them alive.</summary>
    public byte[][] TakeParts()
    {
        var taken = parts;
        parts = [];
        return taken;
    }

    private static T Get<T>(Dictionary<string, object?> members, string name) =>
        members.TryGetValue(name, out var value) && value is T typed ? typed : throw Fault.BadMessage($"it lacks \"{name}\"");
}
