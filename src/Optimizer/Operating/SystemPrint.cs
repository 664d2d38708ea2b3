using System.Security.Cryptography;
using System.Text;

namespace SfPlus.Optimizer.Operating;

/// <summary>A plant or a site, with a hash of the figures that a rule was learned for.</summary>
internal sealed record PlacePrint(string Id, string Figures);

/// <summary>
/// Tells one system from another by what a rule depends on. Names, initial storages, guide curves and the source of the
/// inflows are left out, so a rule stays valid when those change.
/// </summary>
/// <remarks>
/// Rule files hold these hashes. A figure that is added to the model later must go into one only where it is set.
/// </remarks>
/// <param name="Name">The system's name, for messages.</param>
/// <param name="Places">Its plants and sites, in its own order.</param>
/// <param name="Objective">The hash of its objective.</param>
/// <param name="HasTransfer">Whether the transfer was withdrawn.</param>
internal sealed record SystemPrint(string Name, PlacePrint[] Places, string Objective, bool HasTransfer)
{
    private const int HashBytes = 8;

    public static SystemPrint Of(Horizon horizon) => Of(horizon.System, horizon.Formulation.Transfer);

    /// <exception cref="InputException">The system is another.</exception>
    public void RequireSame(ReservoirSystem system, string source)
    {
        if (DifferenceFrom(Of(system, HasTransfer)) is string difference)
        {
            throw new InputException(
                $"{source}: it was trained for another system, {Names.Quote(Name)}: {difference}. "
                    + "Give that system, or train a rule for this one."
            );
        }
    }

    private static SystemPrint Of(ReservoirSystem system, bool hasTransfer)
    {
        IEnumerable<double> objective =
        [
            system.EnergyWeight,
            (int)system.MonthWeight,
            .. system.HasFirmEnergy ? system.FirmEnergyMw.Append(system.FirmEnergyPriority) : [],
            .. system.Costs.SelectMany(FiguresOf),
        ];
        PlacePrint[] places = [.. system.Plants.Select(plant => new PlacePrint(plant.Id, HashOf(FiguresOf(plant))))];
        return new SystemPrint(system.Name, places, HashOf(objective), hasTransfer);
    }

    private static IEnumerable<double> FiguresOf(Cost cost) =>
        [(int)cost.Quantity, cost.Plant, (int)cost.Shape, .. cost.Weight, .. cost.Target];

    private static IEnumerable<double> FiguresOf(Plant plant) =>
        [
            plant.Downstream,
            plant.InstalledMw,
            plant.Availability,
            plant.ProductivityMwPerM3sM,
            plant.MinVolumeHm3,
            plant.MaxVolumeHm3,
            plant.MinPowerLevelM,
            plant.IrrigationGrowthPct,
            plant.ReturnShare,
            plant.ReturnsTo,
            plant.FlowPriority,
            plant.IrrigationPriority,
            plant.TransferM3s,
            .. FiguresOf(plant.LevelM),
            .. FiguresOf(plant.AreaKm2),
            .. FiguresOf(plant.TailwaterM),
            .. FiguresOf(plant.MaxTurbineM3s),
            .. plant.OutletCapacityM3s is CurveTable outlets ? FiguresOf(Curve.Of(outlets)) : [],
            .. plant.BypassM3s,
            .. plant.LadderM3s[0],
            .. plant.MaxOutflowM3s,
            .. plant.IrrigationM3s,
            .. plant.EvaporationMm,
            .. plant.MinStoragePct,
            .. plant.MaxStoragePct,
        ];

    private static IEnumerable<double> FiguresOf(Curve curve)
    {
        (double c0, double c1, double c2, double c3, double c4, _) = curve.Polynomial;
        return curve.Table is CurveTable table ? [.. table.Xs, .. table.Xs.Select(table.At)] : [c0, c1, c2, c3, c4];
    }

    /// <summary>Seven digits count, so that a later release may convert a unit with another last bit.</summary>
    private static string HashOf(IEnumerable<double> figures)
    {
        string text = string.Join(' ', figures.Select(figure => FormattableString.Invariant($"{(float)figure + 0:R}")));
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)).AsSpan(0, HashBytes));
    }

    private string? DifferenceFrom(SystemPrint other)
    {
        string[] ids = [.. Places.Select(place => place.Id)];
        string[] otherIds = [.. other.Places.Select(place => place.Id)];
        if (ids.Except(otherIds).FirstOrDefault() is string missing)
        {
            return $"this one has no {Names.Quote(missing)}";
        }

        if (otherIds.Except(ids).FirstOrDefault() is string added)
        {
            return $"that had no {Names.Quote(added)}";
        }

        if (!ids.SequenceEqual(otherIds))
        {
            return "the places are joined in another way";
        }

        if (Places.Except(other.Places).FirstOrDefault() is PlacePrint changed)
        {
            return $"the figures of {Names.Quote(changed.Id)} differ";
        }

        return Objective == other.Objective ? null : "the objective differs";
    }
}
