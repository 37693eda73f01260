using System.Text;
using Gangway.Tool;

Console.OutputEncoding = new UTF8Encoding(false);
try
{
    switch (args)
    {
        case ["link", var folder]:
            Linker.LinkAll(folder);
            return 0;
        case ["runtime", var assembly]:
            Console.Write(Assemblies.RuntimeOf(assembly));
            return 0;
        case ["types", var id, var bridge, var framework, .. var exported]:
            using (var assemblies = new Assemblies(bridge, framework))
            {
                Console.Write(new Declarations(id, [.. exported.Select(assemblies.FindType)]).Write());
            }
            return 0;
        default:
            throw new ArgumentException("Usage: link FOLDER | runtime ASSEMBLY | types ID BRIDGE FRAMEWORK_FOLDER ENTRY [EXPORT...]");
    }
}
catch (Exception error) when (error is IOException or BadImageFormatException or TypeLoadException or ArgumentException)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}
