namespace FolderWatcher;

/// <summary>A running watch.</summary>
public sealed class Watch : IDisposable
{
    private readonly FileSystemWatcher watcher;

    internal Watch(string folder, string pattern)
    {
        watcher = new FileSystemWatcher(folder, pattern);
        watcher.Created += (_, change) => Changed?.Invoke(this, change);
        watcher.Deleted += (_, change) => Changed?.Invoke(this, change);
        watcher.EnableRaisingEvents = true;
    }

    /// <summary>A file has come or gone.</summary>
    public event FileSystemEventHandler? Changed;

    /// <summary>Stops watching.</summary>
    public void Dispose() => watcher.Dispose();
}
