#if NET
using System.Runtime.InteropServices;

namespace Gangway.Worker.Interop;

internal static class User32
{
    public const nint HWND_MESSAGE = -3;
    public const int GWLP_WNDPROC = -4;
    public const uint WM_APP = 0x8000;

    public delegate nint WNDPROC(nint window, uint message, nint wParam, nint lParam);

    [StructLayout(LayoutKind.Sequential)]
    public struct MSG
    {
        public nint hwnd;
        public uint message;
        public nint wParam;
        public nint lParam;
        public uint time;
        public int x;
        public int y;
        public uint lPrivate;
    }

    [DllImport("user32", CharSet = CharSet.Unicode, SetLastError = true)]
    public static extern nint CreateWindowExW(
        uint exStyle, string className, string? title, uint style, int x, int y, int width, int height,
        nint parent, nint menu, nint instance, nint parameter);

    [DllImport("user32")]
    public static extern nint SetWindowLongPtrW(nint window, int index, WNDPROC procedure);

    [DllImport("user32")]
    public static extern nint DefWindowProcW(nint window, uint message, nint wParam, nint lParam);

    [DllImport("user32")]
    public static extern bool PostMessageW(nint window, uint message, nint wParam, nint lParam);

    [DllImport("user32")]
    public static extern int GetMessageW(out MSG message, nint window, uint first, uint last);

    [DllImport("user32")]
    public static extern bool TranslateMessage(in MSG message);

    [DllImport("user32")]
    public static extern nint DispatchMessageW(in MSG message);
}
#endif
