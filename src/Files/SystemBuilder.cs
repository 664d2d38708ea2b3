using SfPlus.Files;

namespace SfPlus;

/// <summary>
/// Builds a system in code. Its keys, defaults and rules are those of the system file, and nothing is checked until
/// <see cref="Build"/>. A builder can be changed and built again, which leaves the earlier systems as they were.
/// </summary>
public sealed class SystemBuilder
{
    private readonly SystemDocument document = new();

    /// <summary>Starts a system with no plants.</summary>
    public SystemBuilder()
    {
        Top = new SystemTable(document.Top);
        Top.Set(TopKeys.Format.Name, SystemReader.Format);
    }

    /// <summary>The keys of the whole system, such as <c>name</c> and <c>start_month</c>.</summary>
    public SystemTable Top { get; }

    /// <summary>Adds a plant. Plants may be added in any order.</summary>
    /// <param name="id">The plant's <c>id</c>.</param>
    /// <returns>The plant's table, on which to set its other keys.</returns>
    public SystemTable AddPlant(string id)
    {
        ArgumentNullException.ThrowIfNull(id);
        return AddTable(SystemDocument.PlantTable).Set(PlaceKeys.Id.Name, id);
    }

    /// <summary>Adds a site: a place with no dam, such as a demand, a minimum flow or a junction.</summary>
    /// <param name="id">The site's <c>id</c>.</param>
    /// <returns>The site's table, on which to set its other keys.</returns>
    public SystemTable AddSite(string id)
    {
        ArgumentNullException.ThrowIfNull(id);
        return AddTable(SystemDocument.SiteTable).Set(PlaceKeys.Id.Name, id);
    }

    /// <summary>Adds a term to the objective.</summary>
    /// <param name="kind">The term's <c>kind</c>, such as <c>flood_excess</c>.</param>
    /// <returns>The term's table, on which to set its other keys.</returns>
    public SystemTable AddTerm(string kind)
    {
        ArgumentNullException.ThrowIfNull(kind);
        return AddTable(SystemDocument.TermTable).Set(TermKind.KindKey, kind);
    }

    /// <summary>Checks the keys, and makes the system.</summary>
    /// <param name="warnings">Receives what looks like a mistake, or was adjusted.</param>
    /// <exception cref="InputException">The system is wrong. The message has a line for each fault.</exception>
    public ReservoirSystem Build(ICollection<string>? warnings = null)
    {
        List<string> found = [];
        var problems = new Problems(source: null, found);
        SystemDefinition definition = SystemReader.Draft(document.Copy(), folder: "", Remedies.ForCode, problems);
        found.ForEach(warning => warnings?.Add(warning));
        problems.ThrowIfAny();
        return definition.System;
    }

    /// <summary>The text of a system file that gives the same system, bit for bit.</summary>
    /// <exception cref="InputException">The system is wrong.</exception>
    public string ToToml()
    {
        Build();
        return SystemToml.Write(document);
    }

    private SystemTable AddTable(string name)
    {
        var table = new KeyTable(name);
        document.Tables.Add(table);
        return new SystemTable(table);
    }
}
