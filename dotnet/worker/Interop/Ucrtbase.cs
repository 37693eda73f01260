using System.Runtime.InteropServices;

namespace Gangway.Worker.Interop;

internal static class Ucrtbase
{
    [DllImport("ucrtbase", CallingConvention = CallingConvention.Cdecl)]
    public static extern int _dup2(int from, int to);
}
