using System.Reflection;
using System.Text;
using Gangway.Worker.Surface;

namespace Gangway.Tool;

/// <summary>Writes the TypeScript declarations of a plug-in. The first exported type is its entry.</summary>
internal sealed class Declarations
{
    private readonly string id;
    private readonly List<Type> exported;
    private readonly Shapes shapes;
    private readonly TypeNames names;
    private readonly DocComments docs = new();
    private readonly StringBuilder text = new();

    public Declarations(string id, List<Type> exported)
    {
        this.id = id;
        this.exported = exported;
        shapes = new Shapes(exported);
        names = new TypeNames(shapes);
    }

    public string Write()
    {
        text.Append($$"""
            // Written by "gangway plugin types". Run that again instead of editing this file.
            import type { Bytes, Handle, Sequence } from "gangway/client";

            declare module "gangway/client" {
              interface Plugins {
                "{{id}}": {{names.Named(exported[0], Direction.ToPage)}};
              }
            }

            """);
        while (names.Undeclared.TryDequeue(out var next))
        {
            text.Append('\n').Append(docs.For(next.Type, ""));
            switch (shapes.Of(next.Type).Kind)
            {
                case Kind.Handle: WriteHandle(next.Type, next.Name); break;
                case Kind.Enum: WriteEnum(next.Type, next.Name); break;
                default: WriteData(next.Type, next.Direction, next.Name); break;
            }
        }
        return text.ToString().ReplaceLineEndings("\n");
    }

    private void WriteEnum(Type type, string name)
    {
        var values = type.GetFields(BindingFlags.Public | BindingFlags.Static).Select(field => $"\"{Names.Camel(field.Name)}\"");
        text.Append($"export type {name} = {string.Join(" | ", values.DefaultIfEmpty("never"))};\n");
    }

    private void WriteHandle(Type type, string name)
    {
        var surface = shapes.ObjectOf(type);
        text.Append($"export interface {name} extends Handle{(surface.Events.Count > 0 ? $"<{name}Events>" : "")} {{\n");
        foreach (var (member, overloads) in surface.Members)
        {
            if (surface.Properties.TryGetValue(member, out var property))
            {
                WriteMember(member, property, () => $"readonly {member}: Promise<{names.ResultOf(overloads[0].Method, Direction.ToPage)}>");
                continue;
            }
            overloads.ForEach(overload => WriteMember(member, overload.Method, () => member + Signature(overload)));
        }
        text.Append("}\n");
        if (surface.Events.Count > 0)
        {
            text.Append($"\nexport interface {name}Events {{\n");
            foreach (var (member, @event) in surface.Events)
            {
                WriteMember(member, @event, () => $"{member}: [{names.ParametersOf(@event)}]");
            }
            text.Append("}\n");
        }
    }

    private string Signature(Overload overload)
    {
        var parameters = overload.Inputs.Select(input =>
        {
            var name = TypeNames.Identifier(Overload.NameOf(input));
            var isRest = overload.HasParams && input == overload.Inputs[^1];
            return $"{(isRest ? "..." : "")}{name}{(input.IsOptional && !isRest ? "?" : "")}: {names.Of(input, Direction.ToDotNet)}";
        }).ToList();
        var isSequence = shapes.Of(overload.Method.ReturnType).Kind == Kind.Sequence;
        if ((isSequence || overload.Parameters.Any(Overload.IsCancellation)) && !overload.HasParams)
        {
            parameters.Add("signal?: AbortSignal");
        }
        var result = names.ResultOf(overload.Method, Direction.ToPage);
        if (overload.Outputs.Length > 0)
        {
            var outputs = overload.Outputs.Select(output => $"{Overload.NameOf(output)}: {names.Of(output, Direction.ToPage)}");
            result = $"{{ {string.Join("; ", result == "void" ? outputs : outputs.Prepend($"{overload.ResultName}: {result}"))} }}";
        }
        var returns = result.StartsWith("AsyncIterable<", StringComparison.Ordinal) && result.EndsWith('>')
            ? "Sequence" + result["AsyncIterable".Length..]
            : $"Promise<{result}>";
        return $"({string.Join(", ", parameters)}): {returns}";
    }

    private void WriteData(Type type, Direction direction, string name)
    {
        var surface = shapes.DataOf(type);
        var isInput = direction == Direction.ToDotNet;
        var choices = (isInput ? surface.Conversions : []).Select(conversion => names.Of(conversion.GetParameters()[0], direction)).ToList();
        if (isInput && (surface.IsUnion || !surface.CanCreate))
        {
            text.Append($"export type {name} = {string.Join(" | ", choices.DefaultIfEmpty("never"))};\n");
            return;
        }
        text.Append(choices.Count > 0 ? $"export type {name} = {string.Join(" | ", choices)} | {{\n" : $"export interface {name} {{\n");
        foreach (var member in surface.Members)
        {
            var parameter = Array.Find(surface.Parameters, candidate => Overload.NameOf(candidate) == member.Name);
            WriteMember(member.Name, member.Info, () =>
            {
                var spelled = names.Of(member, direction);
                var isRequired = member.IsRequired || (parameter is { IsOptional: false } && !spelled.EndsWith("| null", StringComparison.Ordinal));
                return $"{member.Name}{(isInput && !isRequired ? "?" : "")}: {spelled}";
            });
        }
        text.Append(choices.Count > 0 ? "};\n" : "}\n");
    }

    private void WriteMember(string name, MemberInfo member, Func<string> declare)
    {
        try
        {
            var declaration = declare();
            text.Append($"{docs.For(member, "  ")}  {declaration};\n");
        }
        catch (NotSupportedException error)
        {
            text.Append($"  // {name} is left out: {error.Message}.\n");
        }
    }
}
