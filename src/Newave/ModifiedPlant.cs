namespace SfPlus.Newave;

/// <summary>A plant of the register, as its section of modif.dat changes it.</summary>
internal sealed class ModifiedPlant
{
    /// <summary>Keeps a percentage of no useful volume finite.</summary>
    private const double LeastUsefulVolumeHm3 = 1e-9;

    private readonly RegisteredPlant registered;
    private readonly List<Modification> minOutflows = [];
    private readonly List<Modification> maxStorages = [];
    private readonly List<Modification> minStorages = [];
    private readonly List<string> ignoredKeywords = [];

    public ModifiedPlant(RegisteredPlant registered, IEnumerable<Modification> modifications)
    {
        this.registered = registered;
        Data = registered;
        foreach (Modification modification in modifications)
        {
            Apply(modification);
        }
    }

    /// <summary>The register's data with the undated changes.</summary>
    public RegisteredPlant Data { get; private set; }

    /// <summary>The keywords of the plant's section that the import does not handle, each once.</summary>
    public IEnumerable<string> IgnoredKeywords => ignoredKeywords.Distinct();

    public double[] MinOutflowM3s(int year) =>
        ByMonth(minOutflows, year, line => line.Value(argument: 3), beforeFirst: Data.MinOutflowM3s);

    public double[] MaxStoragePct(int year) => ByMonth(maxStorages, year, DatedStoragePct, beforeFirst: 100);

    public double[] MinStoragePct(int year) => ByMonth(minStorages, year, DatedStoragePct, beforeFirst: 0);

    /// <summary>A dated limit in each month of a year. A line holds from its date until the next line's.</summary>
    private static double[] ByMonth(
        List<Modification> lines,
        int year,
        Func<Modification, double> value,
        double beforeFirst
    )
    {
        Modification[] byDate = [.. lines.OrderBy(line => line.From.Ordinal)];
        double[] limits = new double[12];
        for (int month = 0; month < 12; month++)
        {
            var date = new YearMonth(year, month + 1);
            Modification? inForce = byDate.LastOrDefault(line => line.From.Ordinal <= date.Ordinal);
            limits[month] = inForce is null ? beforeFirst : value(inForce);
        }

        return limits;
    }

    /// <summary>Every keyword that the import handles has its case here, under the form of its line.</summary>
    private void Apply(Modification line)
    {
        switch (line.Keyword)
        {
            // VOLMIN volume unit
            case "VOLMIN":
                Data = Data with { MinVolumeHm3 = VolumeHm3(line) };
                break;

            // VOLMAX volume unit
            case "VOLMAX":
                Data = Data with { MaxVolumeHm3 = VolumeHm3(line) };
                break;

            // VAZMIN m³/s
            case "VAZMIN":
                Data = Data with { MinOutflowM3s = line.Value(argument: 1) };
                break;

            // NUMCNJ sets
            case "NUMCNJ":
                int sets = line.Whole(argument: 1, "the number of sets", high: RegisteredPlant.MostMachineSets);
                Data = Data with { SetsInUse = sets };
                break;

            // NUMMAQ machines set
            case "NUMMAQ":
                ChangeMachineSet(line, set =>
                    set with
                    {
                        Machines = line.Whole(argument: 1, "the number of machines"),
                    }
                );
                break;

            // POTEFE MW-per-machine set
            case "POTEFE":
                ChangeMachineSet(line, set => set with { PowerMw = line.Value(argument: 1) });
                break;

            // COTAREA c0 c1 c2 c3 c4
            case "COTAREA":
                Data = Data with { AreaFromLevelKm2 = line.Polynomial() };
                break;

            // VOLCOTA c0 c1 c2 c3 c4
            case "VOLCOTA":
                Data = Data with { LevelFromVolumeM = line.Polynomial() };
                break;

            // VAZMINT month year m³/s
            case Modification.DatedMinOutflow:
                minOutflows.Add(line);
                break;

            // VMAXT month year volume unit
            case Modification.DatedMaxStorage:
                maxStorages.Add(line);
                break;

            // VMINT month year volume unit
            case Modification.DatedMinStorage:
                minStorages.Add(line);
                break;

            default:
                ignoredKeywords.Add(line.Keyword);
                break;
        }
    }

    private void ChangeMachineSet(Modification line, Func<MachineSet, MachineSet> change)
    {
        int index = line.Whole(argument: 2, "the set of machines", low: 1, high: RegisteredPlant.MostMachineSets) - 1;
        MachineSet[] sets = [.. Data.MachineSets];
        sets[index] = change(sets[index]);
        Data = Data with { MachineSets = sets };
    }

    /// <summary>A percentage is of the register's useful volume, so VOLMIN and VOLMAX may come in any order.</summary>
    private double VolumeHm3(Modification line)
    {
        double volume = line.Value(argument: 1);
        if (line.IsPercent(unitArgument: 2))
        {
            return registered.MinVolumeHm3 + volume / 100 * registered.UsefulVolumeHm3;
        }

        return volume;
    }

    /// <summary>A dated volume, in percent of the useful volume that VOLMIN and VOLMAX leave.</summary>
    private double DatedStoragePct(Modification line)
    {
        double volume = line.Value(argument: 3);
        if (line.IsPercent(unitArgument: 4))
        {
            return volume;
        }

        return 100 * (volume - Data.MinVolumeHm3) / Math.Max(LeastUsefulVolumeHm3, Data.UsefulVolumeHm3);
    }
}
