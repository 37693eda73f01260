using System.Runtime.InteropServices;

namespace Gangway.Worker.Interop;

internal static unsafe class Kernel32
{
    public const int STD_INPUT_HANDLE = -10;
    public const int STD_OUTPUT_HANDLE = -11;
    public const int STD_ERROR_HANDLE = -12;
    public const uint DUPLICATE_SAME_ACCESS = 2;

    [DllImport("kernel32")]
    public static extern nint GetStdHandle(int which);

    [DllImport("kernel32")]
    public static extern bool SetStdHandle(int which, nint handle);

    [DllImport("kernel32")]
    public static extern nint GetCurrentProcess();

    [DllImport("kernel32", SetLastError = true)]
    public static extern bool DuplicateHandle(
        nint sourceProcess, nint source, nint targetProcess, out nint target, uint access, bool inherit, uint options);

    [DllImport("kernel32")]
    public static extern bool ReadFile(nint file, byte* buffer, int count, out int read, nint overlapped);

    [DllImport("kernel32")]
    public static extern bool WriteFile(nint file, byte* buffer, int count, out int written, nint overlapped);
}
