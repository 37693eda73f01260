using System.Collections;
using System.Reflection;
using Gangway.Worker.Json;
using Gangway.Worker.Surface;

namespace Gangway.Worker.Values;

internal sealed partial class Decoder
{
    /// <summary>What a parameter that the page left out gets.</summary>
    public static object? DefaultOf(ParameterInfo parameter)
    {
        var type = Overload.TypeOf(parameter);
        var value = parameter.HasDefaultValue ? parameter.DefaultValue : null;
        return value is not null && (Nullable.GetUnderlyingType(type) ?? type) is { IsEnum: true } enumType
            ? Enum.ToObject(enumType, value)
            : value;
    }

    private static Type ArgumentOf(Shape shape, int index) => shape.Arguments.Length > index ? shape.Arguments[index] : typeof(object);

    private object? List(List<object?> items, Type type, Shape shape, string path)
    {
        var itemType = ArgumentOf(shape, 0);
        var array = Array.CreateInstance(itemType, items.Count);
        for (var index = 0; index < items.Count; index++)
        {
            array.SetValue(Decode(items[index], itemType, $"{path}[{index}]"), index);
        }
        if (type.IsArray)
        {
            return array;
        }
        var list = Activator.CreateInstance(typeof(List<>).MakeGenericType(itemType), array)!;
        var isSet = type.IsInterface && type.Name is "ISet`1" or "IReadOnlySet`1";
        var collection = Adapt(list, isSet ? typeof(HashSet<>).MakeGenericType(itemType) : type, itemType);
        // A stack enumerates from the top, and is filled from the bottom.
        return type.Name == "Stack`1" ? Activator.CreateInstance(type, collection) : collection;
    }

    private object? Dictionary(Wire value, Type type, Shape shape, string path)
    {
        Type keyType = ArgumentOf(shape, 0), valueType = ArgumentOf(shape, 1);
        var dictionary = (IDictionary)Activator.CreateInstance(typeof(Dictionary<,>).MakeGenericType(keyType, valueType))!;
        var pairs = value.Content is Dictionary<string, object?> members
            ? members.Select(member => (object?)new List<object?> { KeyOf(member.Key, keyType), member.Value })
            : (List<object?>)value.Content!;
        foreach (var entry in pairs)
        {
            var pair = entry as List<object?> is { Count: 2 } two ? two : throw Fault.BadMessage("a map's entry is not a pair");
            var key = Decode(pair[0], keyType, $"A key of {path}");
            if (key is null || dictionary.Contains(key))
            {
                throw Refuse(path, "has a null key, or two keys that are one in .NET");
            }
            dictionary[key] = Decode(pair[1], valueType, $"{path}[{Wire.Read(pair[0], parts)}]");
        }
        return Adapt(dictionary, type, typeof(KeyValuePair<,>).MakeGenericType(keyType, valueType));
    }

    /// <summary>An object's keys are strings, even those that were written as numbers.</summary>
    private object KeyOf(string key, Type keyType) => shapes.Of(keyType).Kind is Kind.Integer or Kind.BigInteger ? new JsonNumber(key) : key;

    /// <summary>Pours a List or a Dictionary into the collection that is wanted. Null if that cannot be made.</summary>
    private static object? Adapt(object items, Type wanted, Type itemType)
    {
        if (wanted.IsInstanceOfType(items))
        {
            return items;
        }
        // Only a collection's own constructors: others that take a list could do anything with it.
        var isCollection = !Shapes.IsFramework(wanted) || wanted.Namespace?.StartsWith("System.Collections", StringComparison.Ordinal) == true;
        if (wanted.IsAbstract || !isCollection)
        {
            return null;
        }
        var copying = Array.Find(wanted.GetConstructors(), constructor => constructor.GetParameters() is { Length: 1 } one
            && one[0].ParameterType != typeof(object) && one[0].ParameterType.IsInstanceOfType(items));
        if (copying is not null)
        {
            return copying.Invoke([items]);
        }
        var collection = typeof(ICollection<>).MakeGenericType(itemType);
        var made = collection.IsAssignableFrom(wanted) ? wanted.GetConstructor(Type.EmptyTypes)?.Invoke([]) : null;
        foreach (var item in made is null ? Array.Empty<object>() : (IEnumerable)items)
        {
            collection.GetMethod("Add")!.Invoke(made, [item]);
        }
        return made;
    }

    private object? Tuple(List<object?> items, Shape shape, string path) => items.Count != shape.Arguments.Length
        ? null
        : shape.Type.GetConstructor(shape.Arguments)!.Invoke([.. items.Select((item, index) => Decode(item, shape.Arguments[index], $"{path}[{index}]"))]);

    private object? Data(Wire value, Type type, string path)
    {
        var surface = shapes.DataOf(type);
        if (value.Type == Js.Object)
        {
            return surface.CanCreate && !surface.IsUnion ? Create((Dictionary<string, object?>)value.Content!, type, surface, path) : null;
        }
        foreach (var conversion in surface.Conversions)
        {
            var source = conversion.GetParameters()[0].ParameterType;
            if (Convert(value, source, shapes.Of(source), path) is { } converted)
            {
                return At(8, conversion.Invoke(null, [converted]));
            }
        }
        return null;
    }

    private object Create(Dictionary<string, object?> given, Type type, DataSurface surface, string path)
    {
        if (given.Keys.FirstOrDefault(key => surface.Find(key) is null) is { } unknown)
        {
            var known = string.Join(", ", surface.Members.Select(member => member.Name));
            throw Refuse(path, $"has {new Wire(Js.String, unknown)}, which {Names.OfType(type)} lacks. It has: {known}");
        }
        var arguments = Array.ConvertAll(surface.Parameters, parameter =>
        {
            var name = Overload.NameOf(parameter);
            return given.TryGetValue(name, out var json) ? Decode(json, parameter.ParameterType, $"{path}.{name}", parameter)
                : parameter.IsOptional || !ForbidsNull(parameter.ParameterType, parameter) ? DefaultOf(parameter)
                : throw Refuse($"{path}.{name}", "is missing");
        });
        var made = surface.Constructor?.Invoke(arguments) ?? Activator.CreateInstance(type)!;
        foreach (var member in surface.Members)
        {
            if (Array.Exists(surface.Parameters, parameter => Overload.NameOf(parameter) == member.Name))
            {
                continue;
            }
            if (given.TryGetValue(member.Name, out var json))
            {
                Assign(made, member, json, $"{path}.{member.Name}");
            }
            else if (member.IsRequired)
            {
                throw Refuse($"{path}.{member.Name}", "is missing");
            }
        }
        return made;
    }

    private void Assign(object owner, DataMember member, object? json, string path)
    {
        if (member.CanWrite)
        {
            member.Set(owner, Decode(json, member.Type, path, member.Info));
        }
        // A get-only collection is filled in place. Other read-only members are computed, and come back with the object.
        else if (member.Get(owner) is IList { IsFixedSize: false } list)
        {
            list.Clear();
            foreach (var item in (IEnumerable?)Decode(json, member.Type, path) ?? Array.Empty<object>())
            {
                list.Add(item);
            }
        }
        else if (member.Get(owner) is IDictionary { IsFixedSize: false } dictionary)
        {
            dictionary.Clear();
            foreach (DictionaryEntry entry in (IDictionary?)Decode(json, member.Type, path) ?? new Hashtable())
            {
                dictionary.Add(entry.Key, entry.Value);
            }
        }
    }
}
