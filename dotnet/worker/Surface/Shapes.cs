using System.Reflection;

namespace Gangway.Worker.Surface;

/// <summary>
/// Decides what of a plug-in a page can see. Types are matched by name, so that the worker and
/// <c>gangway plugin types</c>, which only reads metadata, share this code and cannot disagree.
/// </summary>
internal sealed class Shapes(IReadOnlyList<Type> exported)
{
    private const string Generic = "System.Collections.Generic.";

    /// <summary>The keys that sign .NET, .NET Framework and Mono.</summary>
    private static readonly string[] FrameworkKeys =
    [
        "b77a5c561934e089", "b03f5f7f11d50a3a", "31bf3856ad364e35", "7cec85d7bea7798e",
        "cc7b13ffcd2ddd51", "adb9793829ddae60", "0738eb9f132ed756",
    ];

    private readonly Dictionary<Type, Shape> shapes = [];
    private readonly Dictionary<Type, ObjectSurface> objects = [];
    private readonly Dictionary<Type, DataSurface> data = [];

    public static bool IsFramework(Type type)
    {
        var name = type.Assembly.FullName ?? "";
        return Array.Exists(FrameworkKeys, key => name.IndexOf(key, StringComparison.Ordinal) >= 0);
    }

    /// <summary>A generic type's name without its arguments, such as <c>System.Nullable`1</c>.</summary>
    public static string NameOf(Type type) => (type.IsGenericType ? type.GetGenericTypeDefinition() : type).FullName ?? "";

    public static bool HasAttribute(IEnumerable<CustomAttributeData> attributes, string name) =>
        attributes.Any(attribute => attribute.AttributeType.Name == name);

    public Shape Of(Type type) => Cached(shapes, type, static (self, type) => self.Classify(type));

    public ObjectSurface ObjectOf(Type type) => Cached(objects, type, static (_, type) => new ObjectSurface(type));

    public DataSurface DataOf(Type type) => Cached(data, type, static (self, type) => new DataSurface(type, self));

    private T Cached<T>(Dictionary<Type, T> cache, Type type, Func<Shapes, Type, T> make)
    {
        lock (shapes)
        {
            return cache.TryGetValue(type, out var known) ? known : cache[type] = make(this, type);
        }
    }

    private Shape Classify(Type type)
    {
        if (type.IsByRef || type.IsPointer || type.ContainsGenericParameters)
        {
            return new Shape(Kind.Unsupported, type);
        }
        if (type.IsArray)
        {
            var item = type.GetElementType()!;
            var kind = type.GetArrayRank() > 1 ? Kind.Unsupported : item.FullName == "System.Byte" ? Kind.Bytes : Kind.List;
            return new Shape(kind, type, item);
        }
        if (type.IsEnum)
        {
            return new Shape(Kind.Enum, type);
        }
        if (ByName(NameOf(type)) is { } named)
        {
            return new Shape(named, type, type.GetGenericArguments());
        }
        var lineage = new List<Type>();
        for (var ancestor = type; ancestor is not null; ancestor = ancestor.BaseType)
        {
            lineage.Add(ancestor);
        }
        lineage.AddRange(type.GetInterfaces());
        return ByLineage(type, lineage);
    }

    private Shape ByLineage(Type type, List<Type> lineage)
    {
        Type? Find(string name) => lineage.Find(candidate => NameOf(candidate) == name);
        Shape? Match(Kind kind, string name) => Find(name) is { } found ? new Shape(kind, found, found.GetGenericArguments()) : null;

        if (lineage.Find(exported.Contains) is { } export)
        {
            return new Shape(Kind.Handle, export);
        }
        if (Find("System.MulticastDelegate") is not null)
        {
            return new Shape(type.IsAbstract ? Kind.Unsupported : Kind.Delegate, type);
        }
        var collection = Match(Kind.Stream, "System.IO.Stream")
            ?? Match(Kind.Sequence, Generic + "IAsyncEnumerable`1")
            ?? Match(Kind.Dictionary, Generic + "IDictionary`2")
            ?? Match(Kind.Dictionary, Generic + "IReadOnlyDictionary`2")
            ?? Match(Kind.Dictionary, "System.Collections.IDictionary")
            ?? Match(Kind.List, Generic + "IEnumerable`1")
            ?? Match(Kind.List, "System.Collections.IEnumerable");
        var isData = (!IsFramework(type) || Find("System.EventArgs") is not null)
            && Find("System.Reflection.MemberInfo") is null
            && Find("System.Threading.Tasks.Task") is null;
        return collection ?? new Shape(isData ? Kind.Data : Kind.Unsupported, type);
    }

    private static Kind? ByName(string name) => name switch
    {
        "System.Void" => Kind.Void,
        "System.Object" => Kind.Any,
        "System.Boolean" => Kind.Boolean,
        "System.Byte" or "System.SByte" or "System.Int16" or "System.UInt16" or "System.Int32" or "System.UInt32" => Kind.Integer,
        "System.Int64" or "System.UInt64" or "System.Numerics.BigInteger" => Kind.BigInteger,
        "System.Single" or "System.Double" => Kind.Float,
        "System.Decimal" => Kind.Decimal,
        "System.String" => Kind.String,
        "System.Char" or "System.Guid" or "System.Uri" or "System.Version" or "System.TimeSpan" => Kind.Text,
        "System.DateTime" or "System.DateTimeOffset" or "System.DateOnly" or "System.TimeOnly" => Kind.Text,
        "System.Nullable`1" => Kind.Nullable,
        "System.IProgress`1" => Kind.Progress,
        "System.Threading.CancellationToken" => Kind.Cancellation,
        "System.Threading.Tasks.Task" or "System.Threading.Tasks.Task`1" => Kind.Task,
        "System.Threading.Tasks.ValueTask" or "System.Threading.Tasks.ValueTask`1" => Kind.Task,
        Generic + "KeyValuePair`2" => Kind.Tuple,
        _ when name.StartsWith("System.ValueTuple`", StringComparison.Ordinal) => Kind.Tuple,
        _ when name.StartsWith("System.Tuple`", StringComparison.Ordinal) => Kind.Tuple,
        _ => null,
    };
}
