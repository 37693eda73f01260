using System.Reflection;
using Gangway.Worker.Surface;

namespace Gangway.Worker.Loading;

/// <summary>A loaded plug-in: its entry type, and what a page may see of it.</summary>
internal sealed class Plugin(string id, Type entry, Shapes shapes)
{
    public string Id => id;
    public Type Entry => entry;
    public Shapes Shapes => shapes;

    public static Plugin Load(Manifest manifest)
    {
        LoadFailure.Manifest = manifest;
        if (!File.Exists(manifest.Bridge))
        {
            throw new Fault("LOAD_FAILED", $"The package lacks its bridge, {Path.GetFileName(manifest.Bridge)}. Pack it again.");
        }
#if NETFRAMEWORK
        var bridge = PluginDomain.LoadBridge(manifest);
        Func<AssemblyName, Assembly> load = Assembly.Load;
#else
        var context = new PluginLoadContext(manifest);
        var bridge = context.LoadBridge();
        Func<AssemblyName, Assembly> load = context.LoadFromAssemblyName;
#endif
        var types = new List<string>([manifest.Entry, .. manifest.Exports]).ConvertAll(name => Find(name, bridge, load));
        return new Plugin(manifest.Id, types[0], new Shapes(types));
    }

    /// <summary>Null for a static class. A constructor may take the context, and is preferred if it does.</summary>
    public object? CreateEntry(IReadOnlyDictionary<string, string> context)
    {
        if (entry.GetConstructor([typeof(IReadOnlyDictionary<string, string>)]) is { } withContext)
        {
            return withContext.Invoke([context]);
        }
        return entry.IsAbstract ? null : entry.GetConstructor(Type.EmptyTypes)?.Invoke([]);
    }

    private static Type Find(string name, Assembly bridge, Func<AssemblyName, Assembly> load)
    {
        Exception? cause = null;
        Type? In(Func<Assembly> assembly)
        {
            try
            {
                return assembly().GetType(name, throwOnError: true);
            }
            catch (Exception error) when (error is TypeLoadException or IOException or BadImageFormatException)
            {
                // Of all the misses, the one that names a missing file says most.
                cause = LoadFailure.Explain(error) is null ? cause : error;
                return null;
            }
        }
        var type = In(() => bridge)
            ?? bridge.GetReferencedAssemblies().Select(reference => In(() => load(reference))).FirstOrDefault(found => found is not null);
        if (type is null)
        {
            throw cause ?? new Fault("LOAD_FAILED", $"{name} is not in the bridge, or in an assembly that it refers to. Check plugin.json.");
        }
        return type.IsVisible && !Shapes.IsFramework(type) && !type.ContainsGenericParameters
            ? type
            : throw new Fault("LOAD_FAILED", $"{name} cannot be exported: only the plug-in's own public, non-generic types can.");
    }
}
