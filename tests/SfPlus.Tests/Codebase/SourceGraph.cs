using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SfPlus.Tests.Codebase;

/// <summary>One source file's mention of a type or member that another declares. Paths start below src/.</summary>
internal sealed record Use(string File, string DeclaringFile, string Name, bool IsPublic);

/// <summary>Who uses what in src/, as the compiler resolves the names.</summary>
internal static class SourceGraph
{
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    private static readonly string Source = Repository.At("src");

    public static IReadOnlyList<SyntaxTree> Files { get; } =
    [.. Directory.GetFiles(Source, "*.cs", SearchOption.AllDirectories).Select(Parse)];

    public static IReadOnlyList<Use> Uses { get; } = FindUses();

    private static SyntaxTree Parse(string path) =>
        CSharpSyntaxTree.ParseText(File.ReadAllText(path), path: Path.GetRelativePath(Source, path));

    private static Use[] FindUses()
    {
        IEnumerable<MetadataReference> libraries = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
            .Split(Path.PathSeparator)
            .Where(path => !Path.GetFileName(path).StartsWith("sfplus", StringComparison.OrdinalIgnoreCase))
            .Select(path => MetadataReference.CreateFromFile(path));
        var compilation = CSharpCompilation.Create(
            "everything",
            [.. Files, CSharpSyntaxTree.ParseText(ImplicitUsings)],
            libraries,
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true)
        );
        return [.. Files.AsParallel().SelectMany(file => UsesIn(compilation.GetSemanticModel(file))).Distinct()];
    }

    private static IEnumerable<Use> UsesIn(SemanticModel file) =>
        from name in file.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
        where !name.IsVar
        let symbol = file.GetSymbolInfo(name).Symbol
        where symbol is not (null or INamespaceSymbol)
        let declaration = symbol.OriginalDefinition.Locations.FirstOrDefault(location => location.IsInSource)
        where declaration is not null && symbol.ContainingType?.IsTupleType != true
        select new Use(file.SyntaxTree.FilePath, declaration.SourceTree.FilePath, symbol.Name, IsPublic(symbol));

    private static bool IsPublic(ISymbol symbol) =>
        symbol is null || (symbol.DeclaredAccessibility == Accessibility.Public && IsPublic(symbol.ContainingType));
}
