namespace SfPlus.Files;

/// <summary>Checks a system's document, and makes the model of it. docs/system-file.md describes the format.</summary>
internal static class SystemReader
{
    /// <summary>The version of the format that this release writes.</summary>
    public static int Format => SystemVersions.All.Current;

    /// <summary>The system that a file describes.</summary>
    /// <exception cref="InputException">The file is wrong.</exception>
    public static ReservoirSystem Read(InputFile file, List<string> warnings) => ReadDefinition(file, warnings).System;

    /// <summary>The system that a file describes, with what it says of the record.</summary>
    /// <exception cref="InputException">The file is wrong.</exception>
    public static SystemDefinition ReadDefinition(InputFile file, List<string> warnings, bool isStoredByRun = false)
    {
        var problems = new Problems(file.Name, warnings) { IsStoredByRun = isStoredByRun };
        SystemDefinition definition = Draft(file, problems);
        problems.ThrowIfAny();
        return definition;
    }

    /// <summary>
    /// Reads a file as far as it can be read, and leaves its faults in the problems. If there are any, only the names
    /// in the result can be relied on. A fault that leaves no plants to read is thrown.
    /// </summary>
    public static SystemDefinition Draft(InputFile file, Problems problems) =>
        Draft(SystemToml.Parse(file, problems), Path.GetDirectoryName(file.Name) ?? "", Remedies.ForFile, problems);

    /// <summary>
    /// Does the same for a document whose paths start from a folder. It first rewrites it in the current format, and
    /// with the values of its published tables.
    /// </summary>
    public static SystemDefinition Draft(SystemDocument document, string folder, Remedies remedies, Problems problems)
    {
        SystemVersions.Upgrade(document, SystemVersions.All, problems);
        var top = new TableReader(document.Top, problems);

        // A format that could not be upgraded is still there, and reading it reports it.
        top.Read(TopKeys.Format);
        ReportUnknownTables(document, problems);
        TableReader[] plantTables = TablesNamed(SystemDocument.PlantTable, document, problems);
        TableReader[] siteTables = TablesNamed(SystemDocument.SiteTable, document, problems);
        TableReader[] termTables = TablesNamed(SystemDocument.TermTable, document, problems);
        int places = plantTables.Length + siteTables.Length;
        if (plantTables.Length == 0 || places > Limits.Plants)
        {
            throw problems.Fatal(
                Place.Whole,
                $"there are {plantTables.Length} plants. Give from 1 to {Limits.Plants - siteTables.Length} "
                    + $"{remedies.Plants}."
            );
        }

        double[] seasonality = top.Read(TopKeys.IrrigationSeasonality);
        ReservoirSystem system = TopKeys.OfSystem.ReadInto(new ReservoirSystem(), top);
        RecordFormat record = TopKeys.OfRecord.ReadInto(new RecordFormat(), top);
        (TableSource[] sources, string? selfContained) = SystemTables.Fetch(
            document,
            folder,
            record.DecimalMark,
            problems
        );
        PlantEntry[] entries =
        [
            .. plantTables.Select(table => PlantReader.ReadPlant(table, seasonality, remedies)),
            .. siteTables.Select(table => PlantReader.ReadSite(table, seasonality, remedies)),
        ];
        Plant[] plants = BypassRungs.Add(RiverOrder.Arrange(entries));
        system = system with
        {
            Plants = plants,
            Costs = TermReader.Read(termTables, plants, remedies),
            PinnedOrders = PinnedOrders(entries),
        };

        if (system.EnergyWeight == 0 && termTables.Length == 0)
        {
            top.Fail(
                TopKeys.EnergyWeight,
                $"{TopKeys.EnergyWeight} is 0 and there is no term, which leaves nothing to maximise. "
                    + "Add a term, or remove the key."
            );
        }

        CheckFirmEnergy(system, top);
        top.CheckKeys(TopKeys.All, TopKeys.All, remedies);
        return new SystemDefinition(system, record) { TableSources = sources, SelfContainedToml = selfContained };
    }

    private static void CheckFirmEnergy(ReservoirSystem system, TableReader top)
    {
        bool hasThermalCost = system.Costs.Any(cost =>
            cost is { Quantity: Quantity.SystemEnergyMw, Shape: not Shape.Linear }
        );
        if (system.HasFirmEnergy && hasThermalCost)
        {
            top.Fail(
                TopKeys.FirmEnergy,
                $"{TopKeys.FirmEnergy} and a thermal_complement would each put a price on the same lack of energy. "
                    + "Keep one."
            );
        }

        double availableMw = system.Plants.Sum(plant => plant.Availability * plant.InstalledMw);
        if (system.FirmEnergyMw.Any(firmMw => firmMw > availableMw))
        {
            top.Warn(
                TopKeys.FirmEnergy,
                $"{TopKeys.FirmEnergy} is above the {availableMw:G6} MW that the plants have available. "
                    + "Check that it is a mean power in MW."
            );
        }
    }

    private static void ReportUnknownTables(SystemDocument document, Problems problems)
    {
        foreach (KeyTable table in document.Tables)
        {
            bool isKnown =
                table.Name is SystemDocument.PlantTable or SystemDocument.SiteTable or SystemDocument.TermTable;
            if (!isKnown || !table.IsRepeatable)
            {
                problems.Add(
                    table.Place,
                    $"unknown table {Names.Quote(table.Name)}. "
                        + "Write [[plant]], [[site]] or [[term]], with double brackets."
                );
            }
        }
    }

    private static TableReader[] TablesNamed(string name, SystemDocument document, Problems problems) =>
        [.. document.Tables.Where(table => table.Name == name).Select(table => new TableReader(table, problems))];

    private static Dictionary<string, int[]> PinnedOrders(PlantEntry[] entries)
    {
        Dictionary<string, int[]> ordersById = [];
        foreach (PlantEntry entry in entries)
        {
            if (entry.PinnedOrders is not null)
            {
                ordersById.TryAdd(entry.Id, entry.PinnedOrders);
            }
        }

        return ordersById;
    }
}
