using System.Reflection;

namespace Gangway.Worker.Surface;

/// <summary>A public property or field of a data class.</summary>
internal sealed class DataMember(MemberInfo info, Type type, bool canWrite)
{
    public string Name { get; } = Names.Camel(info.Name);
    public MemberInfo Info => info;
    public Type Type => type;
    public bool CanWrite => canWrite;
    public bool IsRequired { get; } = canWrite && Shapes.HasAttribute(info.GetCustomAttributesData(), "RequiredMemberAttribute");

    public object? Get(object owner) => info is PropertyInfo property ? property.GetValue(owner) : ((FieldInfo)info).GetValue(owner);

    public void Set(object owner, object? value)
    {
        (info as PropertyInfo)?.SetValue(owner, value);
        (info as FieldInfo)?.SetValue(owner, value);
    }
}

/// <summary>How a record or a plain class is taken apart, and put together from a page's object.</summary>
internal sealed class DataSurface
{
    private const BindingFlags Declared = BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly;

    public DataSurface(Type type, Shapes shapes)
    {
        var owners = ObjectSurface.Owners(type);
        owners.Reverse();
        foreach (var owner in owners)
        {
            AddMembersOf(owner);
        }
        // Events often carry the framework's own arguments. A page gets their plain values, and nothing else.
        for (var owner = type; owner is not null && IsEventArgs(type); owner = owner.BaseType)
        {
            if (Shapes.IsFramework(owner))
            {
                AddMembersOf(owner, member => shapes.Of(member.Type).Kind is >= Kind.Boolean and <= Kind.Bytes);
            }
        }
        if (!type.IsAbstract && !Shapes.IsFramework(type))
        {
            Constructor = type.GetConstructors().Where(IsFilledByMembers).OrderBy(Preference).FirstOrDefault();
        }
        Parameters = Constructor?.GetParameters() ?? [];
        CanCreate = Constructor is not null || type.IsValueType;
        Conversions = Array.FindAll(
            type.GetMethods(BindingFlags.Public | BindingFlags.Static),
            method => method.Name == "op_Implicit" && method.ReturnType == type
                && shapes.Of(method.GetParameters()[0].ParameterType).Kind is >= Kind.Boolean and <= Kind.Stream);
    }

    public List<DataMember> Members { get; } = [];
    public ConstructorInfo? Constructor { get; }
    public ParameterInfo[] Parameters { get; }
    public bool CanCreate { get; }

    /// <summary>Implicit conversions from plain values, which let one parameter take "a string or bytes".</summary>
    public MethodInfo[] Conversions { get; }

    /// <summary>A type that is only a choice between its conversions.</summary>
    public bool IsUnion => Conversions.Length > 0 && Members.Count == 0;

    public DataMember? Find(string name) => Members.Find(member => member.Name == name);

    private static bool IsEventArgs(Type? type) => type is not null && (type.FullName == "System.EventArgs" || IsEventArgs(type.BaseType));

    private bool IsFilledByMembers(ConstructorInfo constructor) =>
        Array.TrueForAll(constructor.GetParameters(), parameter => Find(Overload.NameOf(parameter)) is not null);

    /// <summary>The constructor that leaves the fewest read-only members unset, then the shortest.</summary>
    private int Preference(ConstructorInfo constructor)
    {
        var parameters = constructor.GetParameters();
        return parameters.Length - (1000 * parameters.Count(parameter => !Find(Overload.NameOf(parameter))!.CanWrite));
    }

    private void AddMembersOf(Type owner, Predicate<DataMember>? wanted = null)
    {
        var found = new List<DataMember>();
        foreach (var property in owner.GetProperties(Declared))
        {
            if (property.GetGetMethod() is not null && property.GetIndexParameters().Length == 0)
            {
                found.Add(new DataMember(property, property.PropertyType, property.GetSetMethod() is not null));
            }
        }
        foreach (var field in owner.GetFields(Declared))
        {
            found.Add(new DataMember(field, field.FieldType, !field.IsInitOnly));
        }
        foreach (var member in wanted is null ? found : found.FindAll(wanted))
        {
            Members.RemoveAll(inherited => inherited.Name == member.Name);
            Members.Add(member);
        }
    }
}
