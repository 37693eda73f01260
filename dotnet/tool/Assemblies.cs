using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Runtime.InteropServices;

namespace Gangway.Tool;

/// <summary>A plug-in's assemblies, opened for their metadata alone.</summary>
internal sealed class Assemblies : MetadataAssemblyResolver, IDisposable
{
    private readonly string[] folders;
    private readonly MetadataLoadContext context;
    private readonly Assembly bridge;

    /// <param name="framework">The folder of .NET Framework's assemblies, or empty for .NET's.</param>
    public Assemblies(string bridgePath, string framework)
    {
        var own = Path.GetDirectoryName(Path.GetFullPath(bridgePath))!;
        folders = framework == "" ? [RuntimeEnvironment.GetRuntimeDirectory(), own] : [framework, own, Path.Combine(framework, "Facades")];
        context = new MetadataLoadContext(this, framework == "" ? "System.Private.CoreLib" : "mscorlib");
        bridge = context.LoadFromAssemblyPath(bridgePath);
    }

    /// <summary>The modules that an assembly lists beside itself. None for a file that is no assembly.</summary>
    public static List<string> ModulesOf(string path) => Read(path, metadata => metadata.AssemblyFiles
        .Select(metadata.GetAssemblyFile)
        .Where(file => file.ContainsMetadata)
        .Select(file => metadata.GetString(file.Name))
        .ToList()) ?? [];

    public static string RuntimeOf(string path) => Read(path, metadata => metadata.AssemblyReferences
        .Any(reference => metadata.GetString(metadata.GetAssemblyReference(reference).Name) == "mscorlib") ? "netframework" : "net")
        ?? throw new BadImageFormatException($"{path} is not a .NET assembly. Call a native library by P/Invoke from a plug-in.");

    public Type FindType(string name) =>
        bridge.GetReferencedAssemblies().Select(reference => Resolve(context, reference)).Prepend(bridge)
            .Select(assembly => assembly?.GetType(name))
            .FirstOrDefault(type => type is not null)
        ?? throw new TypeLoadException(
            $"{name} is not in {bridge.GetName().Name}. Its public types are: {string.Join(", ", bridge.GetExportedTypes().Select(type => type.FullName))}.");

    public override Assembly? Resolve(MetadataLoadContext loader, AssemblyName name) =>
        folders.Select(folder => Path.Combine(folder, name.Name + ".dll")).FirstOrDefault(File.Exists) is { } path
            ? loader.LoadFromAssemblyPath(path)
            : null;

    public void Dispose() => context.Dispose();

    private static T? Read<T>(string path, Func<MetadataReader, T> read)
        where T : class
    {
        using var image = new PEReader(File.OpenRead(path));
        try
        {
            return image.HasMetadata ? read(image.GetMetadataReader()) : null;
        }
        catch (BadImageFormatException)
        {
            return null;
        }
    }
}
