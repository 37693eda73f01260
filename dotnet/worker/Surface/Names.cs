namespace Gangway.Worker.Surface;

internal static class Names
{
    /// <summary><c>PrintLabel</c> becomes <c>printLabel</c>, and <c>URLPath</c> becomes <c>urlPath</c>.</summary>
    public static string Camel(string name)
    {
        var capitals = 0;
        while (capitals < name.Length && char.IsUpper(name[capitals]))
        {
            capitals++;
        }
        if (capitals > 1 && capitals < name.Length && char.IsLower(name[capitals]))
        {
            capitals--;
        }
        // Letter by letter, since lowering a string loads ICU, which is a tenth of a worker's start.
        var letters = name.ToCharArray();
        for (var index = 0; index < capitals; index++)
        {
            letters[index] = char.ToLowerInvariant(letters[index]);
        }
        return new string(letters);
    }

    /// <summary>A member's name on a handle, which keeps a few names for itself.</summary>
    public static string OfMember(string name) =>
        Camel(name) is var camel and ("on" or "then" or "dispose" or "toJSON") ? camel + "_" : Camel(name);

    /// <summary>A type's name for messages, such as <c>List&lt;Int32&gt;</c>.</summary>
    public static string OfType(Type type) => type.IsGenericType
        ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GetGenericArguments().Select(OfType))}>"
        : type.Name;
}
