using System.Text;

namespace Gangway.Worker.Json;

internal static class JsonText
{
    public static string Quote(string text) => new StringBuilder().AppendQuoted(text).ToString();

    /// <summary>Surrogates are escaped, so an unpaired one survives the trip through UTF-8.</summary>
    public static StringBuilder AppendQuoted(this StringBuilder json, string text)
    {
        json.Append('"');
        var start = 0;
        for (var at = 0; at < text.Length; at++)
        {
            var unit = text[at];
            if (unit is < ' ' or '"' or '\\' || char.IsSurrogate(unit))
            {
                json.Append(text, start, at - start).Append('\\');
                json.Append(unit switch { '"' => "\"", '\\' => "\\", '\n' => "n", _ => $"u{(int)unit:x4}" });
                start = at + 1;
            }
        }
        return json.Append(text, start, text.Length - start).Append('"');
    }
}
