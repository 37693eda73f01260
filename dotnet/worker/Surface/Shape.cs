namespace Gangway.Worker.Surface;

/// <summary>How a .NET type travels. docs/plugins.md has the table.</summary>
internal enum Kind
{
    Unsupported,
    Void,
    Any,
    Boolean,
    Integer,
    BigInteger,
    Float,
    Decimal,
    String,

    /// <summary>Written as a string: a char, Guid, date, time, Uri or Version.</summary>
    Text,
    Enum,
    Nullable,
    Bytes,
    Stream,
    List,
    Dictionary,
    Tuple,
    Data,
    Handle,
    Delegate,
    Progress,
    Cancellation,
    Task,
    Sequence,
}

/// <param name="arguments">The types inside: the item, the key and value, the result.</param>
internal sealed class Shape(Kind kind, Type type, params Type[] arguments)
{
    public Kind Kind => kind;

    /// <summary>For a handle, the exported type; for a collection, the interface that matched.</summary>
    public Type Type => type;
    public Type[] Arguments => arguments;
}
