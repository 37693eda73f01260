using System.Runtime.InteropServices;

namespace FolderWatcher;

/// <summary>The folder that a scanner saves into. The plug-in picks it, so a page can watch no other.</summary>
public class Inbox(IReadOnlyDictionary<string, string> context)
{
    /// <summary>Where the scanner should save.</summary>
    public string Folder { get; } = Directory.CreateDirectory(Path.Combine(context["dataDirectory"], "inbox")).FullName;

    /// <summary>Starts watching, until the watch is disposed or the page goes away.</summary>
    public Watch Watch(string pattern = "*") => new(Folder, pattern);

    /// <summary>The worker's process ID, from the system's own library.</summary>
    public int NativeProcessId() => OperatingSystem.IsWindows() ? GetCurrentProcessId() : getpid();

    [DllImport("libc")]
    private static extern int getpid();

    [DllImport("kernel32")]
    private static extern int GetCurrentProcessId();
}
