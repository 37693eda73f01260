using System.Runtime.InteropServices;

namespace Gangway.Worker.Interop;

internal static unsafe class Libc
{
    public const int EINTR = 4;

    public static nuint FIOCLEX => RuntimeInformation.IsOSPlatform(OSPlatform.OSX) ? 0x20006601u : 0x5451u;

    [DllImport("libc", SetLastError = true)]
    public static extern nint read(int fd, byte* buffer, nint count);

    [DllImport("libc", SetLastError = true)]
    public static extern nint write(int fd, byte* buffer, nint count);

    [DllImport("libc")]
    public static extern int ioctl(int fd, nuint request);
}
