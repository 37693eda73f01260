using System.Reflection;
using Gangway.Worker.Surface;

namespace Gangway.Tool;

/// <summary>A page may send more forms of a type than it gets back: a number for a long, a Blob for bytes.</summary>
internal enum Direction { ToDotNet, ToPage }

/// <summary>Spells .NET types in TypeScript, and notes the named types that need a declaration.</summary>
internal sealed class TypeNames(Shapes shapes)
{
    private readonly NullabilityInfoContext nullability = new();
    private readonly Dictionary<(Type, Direction), string> names = [];
    private readonly HashSet<string> taken = ["Bytes", "Handle", "Sequence", "Plugins", "Promise", "Date", "Map", "Record", "Array", "Uint8Array", "AbortSignal", "Iterable"];

    public Queue<(Type Type, Direction Direction, string Name)> Undeclared { get; } = new();

    public string Of(ParameterInfo parameter, Direction direction) => Of(Overload.TypeOf(parameter), nullability.Create(parameter), direction);

    public string Of(DataMember member, Direction direction) =>
        Of(member.Type, member.Info is PropertyInfo property ? nullability.Create(property) : nullability.Create((FieldInfo)member.Info), direction);

    /// <summary>What awaiting the method gives.</summary>
    public string ResultOf(MethodInfo method, Direction direction)
    {
        var info = nullability.Create(method.ReturnParameter);
        var shape = shapes.Of(method.ReturnType);
        return shape.Kind != Kind.Task ? Of(method.ReturnType, info, direction)
            : shape.Arguments is [var result] ? Of(result, info.GenericTypeArguments[0], direction)
            : "void";
    }

    public string ParametersOf(Type delegateType, NullabilityInfo? info, bool isEvent) => string.Join(", ", Overload.PageParameters(delegateType, isEvent).Select(parameter =>
        $"{Identifier(Overload.NameOf(parameter))}: {Of(parameter.ParameterType, InfoOfArgument(delegateType, info, parameter), Direction.ToPage)}"));

    public string ParametersOf(EventInfo @event) => ParametersOf(@event.EventHandlerType!, nullability.Create(@event), isEvent: true);

    public static string Identifier(string name) =>
        name is "function" or "var" or "delete" or "export" or "import" or "with" or "debugger" or "extends" or "super" or "instanceof"
            or "class" or "default" or "new" or "in" or "enum" or "this" or "case" or "return" or "arguments" ? name + "_" : name;

    public string Named(Type type, Direction direction)
    {
        if (!names.TryGetValue((type, direction), out var name))
        {
            name = string.Concat(Names.OfType(type).Where(letter => char.IsLetterOrDigit(letter) || letter == '_')) + (direction == Direction.ToDotNet ? "Input" : "");
            while (!taken.Add(name))
            {
                name += "_";
            }
            names[(type, direction)] = name;
            Undeclared.Enqueue((type, direction, name));
        }
        return name;
    }

    public string Of(Type type, NullabilityInfo? info, Direction direction)
    {
        var name = NotNull(Nullable(type) ?? type, info, direction);
        var state = direction == Direction.ToPage ? info?.ReadState : info?.WriteState;
        var isNullable = Nullable(type) is not null || (!type.IsValueType && (state == NullabilityState.Nullable || info?.ReadState == NullabilityState.Nullable));
        return isNullable && name != "unknown" ? $"{(name.Contains("=>") ? $"({name})" : name)} | null" : name;
    }

    private Type? Nullable(Type type) => shapes.Of(type) is { Kind: Kind.Nullable } shape ? shape.Arguments[0] : null;

    /// <summary>The annotation of a generic delegate's parameter is on the delegate's type argument.</summary>
    private NullabilityInfo? InfoOfArgument(Type delegateType, NullabilityInfo? info, ParameterInfo parameter)
    {
        var index = Array.IndexOf(delegateType.GetGenericArguments(), parameter.ParameterType);
        return index < 0 ? nullability.Create(parameter) : info?.GenericTypeArguments.ElementAtOrDefault(index);
    }

    private string NotNull(Type type, NullabilityInfo? info, Direction direction)
    {
        var shape = shapes.Of(type);
        var toPage = direction == Direction.ToPage;
        string Argument(int index, Direction? way = null) => index >= shape.Arguments.Length ? "unknown" : Of(
            shape.Arguments[index],
            type.IsArray ? info?.ElementType : type.GetGenericArguments().SequenceEqual(shape.Arguments) ? info?.GenericTypeArguments.ElementAtOrDefault(index) : null,
            way ?? direction);

        return shape.Kind switch
        {
            Kind.Void => "void",
            Kind.Any => "unknown",
            Kind.Boolean => "boolean",
            Kind.Integer or Kind.Float => "number",
            Kind.BigInteger => toPage ? "bigint" : "bigint | number",
            Kind.Decimal => toPage ? "string" : "string | number | bigint",
            Kind.Text when !toPage && type.Name.StartsWith("DateTime", StringComparison.Ordinal) => "Date | string",
            Kind.String or Kind.Text => "string",
            Kind.Bytes or Kind.Stream => toPage ? "Uint8Array<ArrayBuffer>" : "Bytes",
            Kind.Enum => Named(type, Direction.ToPage) + (Shapes.HasAttribute(type.GetCustomAttributesData(), "FlagsAttribute") ? "[]" : ""),
            Kind.List => $"{(toPage ? "Array" : "ReadonlyArray")}<{Argument(0)}>",
            Kind.Dictionary when Argument(0) == "string" && shape.Arguments[0].Name == "String" => $"Record<string, {Argument(1)}>",
            Kind.Dictionary => $"Map<{Argument(0)}, {Argument(1)}>",
            Kind.Tuple => $"[{string.Join(", ", shape.Arguments.Select((_, index) => Argument(index)))}]",
            Kind.Handle => Named(shape.Type, Direction.ToPage),
            Kind.Data => Named(type, direction),
            Kind.Sequence when toPage => $"AsyncIterable<{Argument(0)}>",
            Kind.Progress when !toPage => $"(value: {Argument(0, Direction.ToPage)}) => void",
            Kind.Delegate when !toPage => Function(type, info),
            _ => throw new NotSupportedException($"{Names.OfType(type)} cannot travel"),
        };
    }

    private string Function(Type type, NullabilityInfo? info)
    {
        var invoke = type.GetMethod("Invoke")!;
        var returns = shapes.Of(invoke.ReturnType) is { Kind: Kind.Task } task ? task.Arguments.FirstOrDefault() : invoke.ReturnType;
        var result = returns is null ? "void" : Of(returns, null, Direction.ToDotNet);
        return $"({ParametersOf(type, info, isEvent: false)}) => {(result == "void" ? "unknown" : $"{result} | Promise<{result}>")}";
    }
}
