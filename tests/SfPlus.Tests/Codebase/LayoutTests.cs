using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.CodeAnalysis.CSharp;

namespace SfPlus.Tests.Codebase;

/// <summary>The rules of docs/architecture.md that the compiler cannot keep.</summary>
public sealed class LayoutTests
{
    private static readonly string[] LibraryFolders = ["Shared", "Files", "Hydrology", "Optimizer"];

    [Fact]
    public void No_folder_depends_on_itself_through_others()
    {
        ILookup<string, Use> usesByFolder = SourceGraph
            .Uses.Where(use => Folder(use.File) != Folder(use.DeclaringFile))
            .ToLookup(use => Folder(use.File));
        Assert.Contains(usesByFolder["Files"], use => use.Name == nameof(ReservoirSystem));

        IEnumerable<string> inCycles = usesByFolder
            .SelectMany(uses => uses)
            .Where(use => Reached(Folder(use.DeclaringFile), usesByFolder).Contains(Folder(use.File)))
            .GroupBy(use => $"{Folder(use.File)} uses {Folder(use.DeclaringFile)}")
            .Select(uses => $"{uses.Key}, as {uses.First().File} does {uses.First().Name}");
        AssertNone(inCycles);
    }

    [Fact]
    public void The_model_uses_nothing_outside_its_own_room()
    {
        IEnumerable<Use> outward = SourceGraph.Uses.Where(use =>
            Room(use.File) == "Shared" && Room(use.DeclaringFile) != "Shared"
        );
        AssertNone(outward.Select(use => $"{use.File} uses {use.Name}"));
    }

    [Fact]
    public void The_libraries_name_no_option_of_the_command_line()
    {
        IEnumerable<string> mentions =
            from file in SourceGraph.Files
            where LibraryFolders.Contains(Room(file.FilePath))
            from token in file.GetRoot().DescendantTokens()
            where (SyntaxKind)token.RawKind is SyntaxKind.StringLiteralToken or SyntaxKind.InterpolatedStringTextToken
            where Regex.IsMatch(token.Text, "--[a-z]|`sfplus ")
            select $"{file.FilePath}: {token.Text}";
        AssertNone(mentions);
    }

    [Fact]
    public void A_project_opens_its_internals_only_to_those_that_use_them()
    {
        string[] testers = ["Tests", "Bench"];
        IEnumerable<string> needless =
            from project in Directory.GetFiles(Repository.At("src"), "*.csproj", SearchOption.AllDirectories)
            let owner = Path.GetFileNameWithoutExtension(project)
            from friend in FriendsOf(project).Except(testers)
            where
                !SourceGraph.Uses.Any(use =>
                    !use.IsPublic && Project(use.DeclaringFile) == owner && Project(use.File) == friend
                )
            select $"{owner} is open to {friend}";
        AssertNone(needless);
        Assert.Contains("Studies", FriendsOf(Repository.At("src/Output/Output.csproj")));
        Assert.Empty(FriendsOf(Repository.At("src/Directory.Build.props")));
    }

    private static IEnumerable<string> FriendsOf(string project) =>
        from item in XDocument.Load(project).Descendants("InternalsVisibleTo")
        from assembly in item.Attribute("Include").Value.Split(';')
        select assembly == "sfplus" ? "Cli" : assembly.Replace("SfPlus.", "");

    /// <summary>Files is built into Shared's assembly.</summary>
    private static string Project(string file) => Room(file) == "Files" ? "Shared" : Room(file);

    private static string Folder(string file) => Path.GetDirectoryName(file);

    private static string Room(string file) => file.Split(Path.DirectorySeparatorChar)[0];

    private static HashSet<string> Reached(string start, ILookup<string, Use> usesByFolder)
    {
        HashSet<string> reached = [];
        Stack<string> open = new([start]);
        while (open.TryPop(out string folder))
        {
            foreach (string next in usesByFolder[folder].Select(use => Folder(use.DeclaringFile)).Where(reached.Add))
            {
                open.Push(next);
            }
        }

        return reached;
    }

    /// <summary>Assert.Empty would cut the list short.</summary>
    private static void AssertNone(IEnumerable<string> faults)
    {
        string list = string.Join('\n', faults.Order());
        Assert.True(list.Length == 0, list);
    }
}
