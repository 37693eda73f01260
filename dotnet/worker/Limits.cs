namespace Gangway.Worker;

/// <summary>The worker's copy of protocol/limits.ts, and the limits that it alone enforces.</summary>
internal static class Limits
{
    public const int MiB = 1024 * 1024;
    public const int ValueBytes = 256 * MiB;
    public const int JsonBytes = 32 * MiB;
    public const int MessageBytes = 512 * MiB;
    public const int Depth = 64;
    public const int Parts = 16_384;
    public const int Handles = 10_000;

    /// <summary>Larger strings and byte arrays travel as parts.</summary>
    public const int InlineSize = 32 * 1024;
}
