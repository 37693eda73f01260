using System.Collections.ObjectModel;
using System.Reflection;

namespace Gangway.Worker.Values;

/// <summary>Reads C#'s nullable annotations. .NET Framework has no NullabilityInfoContext.</summary>
internal static class Nullability
{
    private const byte NotNull = 1;

    public static bool Forbids(ParameterInfo parameter) => Forbids(parameter.GetCustomAttributesData(), parameter.Member);

    public static bool Forbids(MemberInfo member) => Forbids(member.GetCustomAttributesData(), member.DeclaringType);

    private static bool Forbids(IList<CustomAttributeData> own, MemberInfo? context)
    {
        var flag = Flag(own, "NullableAttribute");
        for (; flag is null && context is not null; context = context.DeclaringType)
        {
            flag = Flag(context.GetCustomAttributesData(), "NullableContextAttribute");
        }
        return flag == NotNull && !own.Any(attribute => attribute.AttributeType.Name == "AllowNullAttribute");
    }

    private static byte? Flag(IList<CustomAttributeData> attributes, string name)
    {
        var value = attributes.FirstOrDefault(attribute => attribute.AttributeType.Name == name)?.ConstructorArguments[0].Value;
        return (value is ReadOnlyCollection<CustomAttributeTypedArgument> flags ? flags[0].Value : value) as byte?;
    }
}
