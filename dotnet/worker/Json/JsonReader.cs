using System.Globalization;
using System.Text;

namespace Gangway.Worker.Json;

/// <summary>A JSON number as it was written, so that the target type decides whether it fits.</summary>
internal sealed class JsonNumber(string text)
{
    public override string ToString() => text;
}

/// <summary>
/// Parses JSON into null, bool, <see cref="JsonNumber"/>, string, lists and dictionaries.
/// System.Text.Json would bring .NET Framework eight assemblies that clash with a plug-in's own,
/// and it refuses the unpaired surrogates that JavaScript and .NET strings may both hold.
/// </summary>
internal sealed class JsonReader
{
    private readonly string text;
    private int at;

    private JsonReader(string text) => this.text = text;

    private char Next => at < text.Length ? text[at] : '\0';

    public static object? Parse(string text)
    {
        var reader = new JsonReader(text);
        var value = reader.Value(0);
        reader.SkipSpace();
        return reader.at == text.Length ? value : throw reader.Unexpected();
    }

    private object? Value(int depth)
    {
        SkipSpace();
        if (Next is '[' or '{' && depth >= Limits.Depth)
        {
            throw Fault.BadMessage($"it is nested deeper than {Limits.Depth} levels");
        }
        return Next switch
        {
            '"' => String(),
            '[' => Array(depth + 1),
            '{' => Object(depth + 1),
            't' => Word("true", true),
            'f' => Word("false", false),
            'n' => Word("null", null),
            _ => Number(),
        };
    }

    private List<object?> Array(int depth)
    {
        var items = new List<object?>();
        for (var more = Open(']'); more; more = Continues(']'))
        {
            items.Add(Value(depth));
        }
        return items;
    }

    private Dictionary<string, object?> Object(int depth)
    {
        var members = new Dictionary<string, object?>();
        for (var more = Open('}'); more; more = Continues('}'))
        {
            SkipSpace();
            var key = Next == '"' ? String() : throw Unexpected();
            members[key] = Take(':') ? Value(depth) : throw Unexpected();
        }
        return members;
    }

    private bool Open(char close)
    {
        at++;
        return !Take(close);
    }

    private bool Continues(char close) => Take(',') || (Take(close) ? false : throw Unexpected());

    private string String()
    {
        StringBuilder? unescaped = null;
        for (var start = ++at; ; at++)
        {
            if (Next == '"')
            {
                var rest = text.Substring(start, at++ - start);
                return unescaped?.Append(rest).ToString() ?? rest;
            }
            if (Next == '\\')
            {
                (unescaped ??= new StringBuilder()).Append(text, start, at++ - start).Append(Escape());
                start = at + 1;
            }
            else if (Next < ' ')
            {
                throw Unexpected();
            }
        }
    }

    private char Escape()
    {
        if ("\"\\/bfnrt".IndexOf(Next) is >= 0 and var index)
        {
            return "\"\\/\b\f\n\r\t"[index];
        }
        if (Next != 'u' || at + 4 >= text.Length
            || !ushort.TryParse(text.Substring(at + 1, 4), NumberStyles.AllowHexSpecifier, null, out var unit))
        {
            throw Unexpected();
        }
        at += 4;
        return (char)unit;
    }

    private JsonNumber Number()
    {
        var start = at;
        Skip('-');
        if (!Skip('0'))
        {
            Digits();
        }
        if (Skip('.'))
        {
            Digits();
        }
        if (Skip('e') || Skip('E'))
        {
            _ = Skip('+') || Skip('-');
            Digits();
        }
        return new JsonNumber(text.Substring(start, at - start));
    }

    private void Digits()
    {
        if (Next is < '0' or > '9')
        {
            throw Unexpected();
        }
        while (Next is >= '0' and <= '9')
        {
            at++;
        }
    }

    private object? Word(string word, object? value)
    {
        if (string.CompareOrdinal(text, at, word, 0, word.Length) != 0)
        {
            throw Unexpected();
        }
        at += word.Length;
        return value;
    }

    private bool Take(char wanted)
    {
        SkipSpace();
        return Skip(wanted);
    }

    private bool Skip(char wanted)
    {
        var found = Next == wanted;
        at += found ? 1 : 0;
        return found;
    }

    private void SkipSpace()
    {
        while (Next is ' ' or '\t' or '\n' or '\r')
        {
            at++;
        }
    }

    private Fault Unexpected() => Fault.BadMessage($"it is not JSON at character {at}");
}
