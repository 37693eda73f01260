using System.Collections;
using Gangway.Worker.Surface;

namespace Gangway.Worker.Values;

/// <summary>A value inside a list or dictionary that the worker builds, with the type that the plug-in declared.</summary>
internal sealed class Typed(object? value, Type declared)
{
    public object? Value => value;
    public Type Declared => declared;
}

/// <summary>Looks inside the containers that reflection gives no common interface.</summary>
internal static class Containers
{
    public static IEnumerable<DictionaryEntry> Pairs(object dictionary)
    {
        foreach (var item in (IEnumerable)dictionary)
        {
            yield return item is DictionaryEntry entry ? entry : new DictionaryEntry(Read(item, "Key")!, Read(item, "Value"));
        }
    }

    public static IEnumerable<object?> ItemsOfTuple(object tuple, Shape shape) => shape.Type.Name == "KeyValuePair`2"
        ? [Read(tuple, "Key"), Read(tuple, "Value")]
        : shape.Arguments.Select((_, index) => Read(tuple, index == 7 ? "Rest" : $"Item{index + 1}"));

    /// <summary>The type whose members a page gets: what a non-public subclass adds stays private.</summary>
    public static Type VisibleType(Type actual, Type declared)
    {
        if (actual.Name.Contains("AnonymousType"))
        {
            return actual;
        }
        var visible = actual;
        while (!visible.IsVisible)
        {
            visible = visible.BaseType!;
        }
        return declared.IsAssignableFrom(visible) && visible != typeof(object) && visible != typeof(ValueType) ? visible
            : declared.IsInterface ? declared
            : throw new Fault("BAD_RESULT", $"{Names.OfType(actual)} is not public, so it cannot travel to a page. Make it public.");
    }

    private static object? Read(object owner, string name) =>
        owner.GetType().GetProperty(name) is { } property ? property.GetValue(owner) : owner.GetType().GetField(name)!.GetValue(owner);
}
