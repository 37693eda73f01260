using Gangway.Worker.Surface;
using Gangway.Worker.Values;

namespace Gangway.Worker.Calls;

/// <summary>Picks the overload that fits a page's arguments best, and converts them for it.</summary>
internal static class Binder
{
    public static (Overload Overload, object?[] Arguments) Bind(string member, List<Overload> overloads, List<object?> given, Decoder decoder)
    {
        while (given.Count > 0 && Wire.IsUndefined(given[given.Count - 1]))
        {
            given.RemoveAt(given.Count - 1);
        }
        (Overload, object?[])? best = null;
        var leastCost = int.MaxValue;
        List<(Overload Overload, Fault Fault)>? misfits = null;
        foreach (var overload in overloads)
        {
            try
            {
                decoder.Cost = 0;
                var arguments = Convert(overload, given, decoder);
                if (decoder.Cost < leastCost)
                {
                    (best, leastCost) = ((overload, arguments), decoder.Cost);
                }
            }
            catch (Fault fault) when (fault.Code == "BAD_ARGUMENT")
            {
                (misfits ??= []).Add((overload, fault));
            }
        }
        return best ?? throw new Fault("BAD_ARGUMENT", string.Join("\n", misfits!.Select(misfit => $"{member}{misfit.Overload}: {misfit.Fault.Message}")));
    }

    private static object?[] Convert(Overload overload, List<object?> given, Decoder decoder)
    {
        var inputs = overload.Inputs;
        var plain = overload.HasParams ? inputs.Length - 1 : inputs.Length;
        if (given.Count > plain && !overload.HasParams)
        {
            throw Decoder.Refuse("It", $"takes {plain} argument{(plain == 1 ? "" : "s")} at most, and got {given.Count}");
        }
        var arguments = new object?[overload.Parameters.Length];
        for (var index = 0; index < plain; index++)
        {
            var input = inputs[index];
            if (index < given.Count && !(input.IsOptional && Wire.IsUndefined(given[index])))
            {
                arguments[input.Position] = decoder.Decode(given[index], Overload.TypeOf(input), Overload.NameOf(input), input);
            }
            else
            {
                arguments[input.Position] = input.IsOptional ? Decoder.DefaultOf(input) : throw Decoder.Refuse(Overload.NameOf(input), "is missing");
                decoder.Cost++;
            }
        }
        if (overload.HasParams)
        {
            var rest = inputs[plain];
            arguments[rest.Position] = decoder.Decode(given.Skip(plain).ToList(), rest.ParameterType, Overload.NameOf(rest));
            decoder.Cost++;
        }
        return arguments;
    }
}
