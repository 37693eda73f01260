using System.Reflection;
using Gangway.Worker.Surface;

namespace Gangway.Worker.Values;

/// <summary>Turns the values of one message into .NET values, exactly or not at all.</summary>
internal sealed partial class Decoder(Shapes shapes, IReferences references, byte[][] parts)
{
    /// <summary>How far the values strayed from their natural types. The overload with the least wins.</summary>
    public int Cost { get; set; }

    public static Fault Refuse(string path, string cause) => new("BAD_ARGUMENT", $"{path} {cause}.");

    /// <summary>Decodes for a parameter or a member, which may be annotated as never null.</summary>
    public object? Decode(object? json, Type type, string path, ICustomAttributeProvider target)
    {
        var value = Decode(json, type, path);
        return value is null && ForbidsNull(type, target) ? throw Refuse(path, "must not be null") : value;
    }

    /// <param name="path">Names the value in errors.</param>
    public object? Decode(object? json, Type type, string path) => Decode(Wire.Read(json, parts), type, path);

    private static bool ForbidsNull(Type type, ICustomAttributeProvider target) => type.IsValueType
        ? Nullable.GetUnderlyingType(type) is null
        : target is ParameterInfo parameter ? Nullability.Forbids(parameter) : Nullability.Forbids((MemberInfo)target);

    private object? Decode(Wire value, Type type, string path)
    {
        var shape = shapes.Of(type);
        if (value.Type is Js.Null or Js.Undefined && (!type.IsValueType || shape.Kind == Kind.Nullable))
        {
            return null;
        }
        return Convert(value, type, shape, path) ?? throw Refuse(path, $"is {value}, but {Expectation(shape, type)}");
    }

    /// <summary>Null if the value does not fit.</summary>
    private object? Convert(Wire value, Type type, Shape shape, string path) => (shape.Kind, value.Type) switch
    {
        (Kind.Boolean, Js.Boolean) or (Kind.String, Js.String) or (Kind.Bytes, Js.Bytes) => value.Content,
        (Kind.Integer or Kind.BigInteger, Js.Number or Js.BigInt) => Integer(value, type),
        (Kind.Float, Js.Number) => Float(value.Text, type),
        (Kind.Decimal, Js.Number or Js.BigInt or Js.String) => At(5, Numbers.ParseDecimal(value.Text)),
        (Kind.Text, Js.String) => At(2, TextValues.Parse(value.Text, type)),
        (Kind.Text, Js.Date) => At(type == typeof(DateTime) ? 0 : 1, type.Name.StartsWith("DateTime", StringComparison.Ordinal) ? TextValues.Parse(value.Text, type) : null),
        (Kind.Enum, Js.String or Js.Number or Js.Array) => At(value.Type == Js.Number ? 6 : 1, Enums.Parse(value.Content, type)),
        (Kind.Nullable, _) => Decode(value, shape.Arguments[0], path),
        (Kind.Stream, Js.Bytes) when type.IsAssignableFrom(typeof(MemoryStream)) => At(1, new MemoryStream((byte[])value.Content!)),
        (Kind.List or Kind.Bytes, Js.Array) => At(shape.Kind == Kind.Bytes ? 2 : 0, List((List<object?>)value.Content!, type, shape, path)),
        (Kind.Dictionary, Js.Object or Js.Map) => At(1, Dictionary(value, type, shape, path)),
        (Kind.Tuple, Js.Array) => Tuple((List<object?>)value.Content!, shape, path),
        (Kind.Delegate or Kind.Progress, Js.Function) => references.Function((long)value.Content!, shape),
        (Kind.Any, _) => At(10, Natural(value, path)),
        (not Kind.Unsupported, Js.Handle) => references.Find((long)value.Content!) is var held && type.IsInstanceOfType(held) ? held : null,
        (Kind.Data, _) => Data(value, type, path),
        _ => null,
    };

    private object? At(int cost, object? value)
    {
        Cost += cost;
        return value;
    }

    private object? Integer(Wire value, Type type)
    {
        var natural = value.Type == Js.BigInt ? typeof(long) : typeof(int);
        var cost = type == natural ? 0 : value.Type == Js.Number && type == typeof(long) ? 1 : 2;
        return At(cost, Numbers.ParseInteger(value.Text, type, value.Type == Js.BigInt));
    }

    private object? Float(string text, Type type) => Numbers.ParseDouble(text) is not { } number ? null
        : type == typeof(double) ? At(3, number)
        : At(4, Numbers.ToSingle(number));

    /// <summary>What an <c>object</c> parameter gets.</summary>
    private object? Natural(Wire value, string path) => value.Type switch
    {
        Js.Number => Numbers.ParseInteger(value.Text == "-0" ? "" : value.Text, typeof(int), false) ?? Numbers.ParseDouble(value.Text),
        Js.BigInt => Numbers.ParseInteger(value.Text, typeof(long), true) ?? Numbers.ParseInteger(value.Text, typeof(ulong), true),
        Js.Date => TextValues.Parse(value.Text, typeof(DateTime)),
        Js.Array => Decode(value, typeof(object[]), path),
        Js.Object => Decode(value, typeof(Dictionary<string, object>), path),
        Js.Map => Decode(value, typeof(Dictionary<object, object>), path),
        Js.Handle => references.Find((long)value.Content!),
        Js.Function => null,
        _ => value.Content,
    };

    private string Expectation(Shape shape, Type type) => Takes(shape, type) is { } takes
        ? $"{Names.OfType(type)} takes {takes}"
        : $"a page cannot supply a {Names.OfType(type)}. Give the plug-in a method that takes plain data";

    private string? Takes(Shape shape, Type type) => shape.Kind switch
    {
        Kind.Boolean => "true or false",
        Kind.Integer => "a whole number in its range",
        Kind.BigInteger => "a bigint in its range, or a safe integer",
        Kind.Float => "a number that it can hold exactly",
        Kind.Decimal => "a number or a string of up to 28 digits",
        Kind.String => "a string",
        Kind.Text => TextValues.Example(type),
        Kind.Enum => "one of " + Enums.Choices(type),
        Kind.Bytes or Kind.Stream => "a Uint8Array, an ArrayBuffer or a Blob",
        Kind.List => "an array",
        Kind.Tuple => $"an array of {shape.Arguments.Length}",
        Kind.Dictionary => "an object or a Map",
        Kind.Delegate or Kind.Progress => "a function",
        Kind.Handle => "one of its handles",
        Kind.Any => "plain data or a handle",
        Kind.Data => DataTakes(shapes.DataOf(type)),
        _ => null,
    };

    private string? DataTakes(DataSurface surface)
    {
        var sources = surface.Conversions.Select(conversion => conversion.GetParameters()[0].ParameterType);
        var choices = sources.Select(source => Takes(shapes.Of(source), source)).ToList();
        if (surface.CanCreate && !surface.IsUnion)
        {
            choices.Add("an object");
        }
        return choices.Count == 0 ? null : string.Join(", or ", choices);
    }
}
