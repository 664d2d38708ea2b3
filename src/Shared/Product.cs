using System.Reflection;

namespace SfPlus;

internal static class Product
{
    /// <summary>The release and, in a build from git, its commit.</summary>
    public static string Version { get; } =
        typeof(Product).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
}
