using System.Text;

namespace Gangway.Tests;

/// <summary>Seeded damage to valid input. <c>npm run soak</c> runs a hundred times as much.</summary>
internal static class Mutations
{
    private static readonly int Rounds = Environment.GetEnvironmentVariable("SOAK") == "full" ? 300_000 : 3000;

    public static IEnumerable<byte[]> Of(params byte[][] samples)
    {
        var random = new Random(20);
        for (var round = 0; round < Rounds; round++)
        {
            var bytes = samples[round % samples.Length].ToList();
            for (var edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
            {
                var at = random.Next(bytes.Count);
                var length = random.Next(Math.Min(bytes.Count - at, 12) + 1);
                switch (random.Next(4))
                {
                    case 0: bytes[at] = (byte)random.Next(256); break;
                    case 1: bytes[at] = bytes[random.Next(bytes.Count)]; break;
                    case 2: bytes.RemoveRange(at, length); break;
                    default: bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length)); break;
                }
            }
            yield return [.. bytes];
        }
    }

    public static IEnumerable<string> Of(params string[] samples) => Of([.. samples.Select(Encoding.UTF8.GetBytes)]).Select(bytes => Encoding.UTF8.GetString(bytes));

    /// <summary>Every input either works or ends in <typeparamref name="TError"/>, within a cap on memory, and both happen.</summary>
    public static void EndClearly<TInput, TError>(IEnumerable<TInput> inputs, long mostBytes, Action<TInput> parse)
        where TError : Exception
    {
        var (taken, refused) = (0, 0);
        foreach (var input in inputs)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            var error = Record.Exception(() => parse(input));
            Assert.True(error is null or TError, $"{input}: {error}");
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, mostBytes);
            _ = error is null ? taken++ : refused++;
        }
        Assert.True(taken > 0 && refused > 0, $"{taken} taken, {refused} refused");
    }
}
