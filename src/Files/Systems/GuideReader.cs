using static SfPlus.Files.GuideKeys;

namespace SfPlus.Files;

/// <summary>Gives a lake its guide curve and its rationing zones.</summary>
/// <param name="table">The plant's table.</param>
/// <param name="percentAt">Turns a level that a key gives into a storage, and reports one outside the lake.</param>
internal sealed class GuideReader(TableReader table, Func<Key, double, double> percentAt)
{
    public Plant Read(Plant plant)
    {
        if (Array.Find(All, table.Has) is Key given && plant.MaxVolumeHm3 == plant.MinVolumeHm3)
        {
            table.Fail(given, $"{given} needs a lake whose volume can change. Move it to the reservoir above.");
            return plant;
        }

        double[]? guidePct = table.TryRead(Level, out double[]? levelsM) ? Percents(Level, levelsM) : Optional(Storage);
        RationingZone[] zones = ReadZones();
        PlantWarnings.WarnOfFractions(Storage, guidePct ?? [], table);
        PlantWarnings.WarnOfFractions(BelowStorage, zones.SelectMany(zone => zone.BelowPct), table);
        PlantWarnings.WarnOfFractions(IrrigationShare, zones.SelectMany(zone => zone.IrrigationPct), table);
        PlantWarnings.WarnOfFractions(FlowShare, zones.SelectMany(zone => zone.FlowPct), table);
        return plant with { GuideStoragePct = guidePct, RationingZones = zones };
    }

    private T? Optional<T>(Key<T> key) => table.TryRead(key, out T? value) ? value : default;

    private double[] Percents(Key key, double[] levelsM) => Array.ConvertAll(levelsM, levelM => percentAt(key, levelM));

    private RationingZone[] ReadZones()
    {
        Key<double[][]> below = table.Has(BelowLevel) ? BelowLevel : BelowStorage;
        Key? share = Array.Find<Key>([IrrigationShare, FlowShare], table.Has);
        double[][]? irrigationPct = Optional(IrrigationShare);
        double[][]? flowPct = Optional(FlowShare);
        if (Optional(below) is not double[][] tops)
        {
            if (share is not null)
            {
                table.Fail(share, $"{share} needs the zones in which it holds. Add {BelowStorage} or {BelowLevel}.");
            }

            return [];
        }

        if (share is null)
        {
            table.Fail(below, $"{below} does not say what is rationed. Add {IrrigationShare}, {FlowShare} or both.");
        }

        double[][] topsPct = below == BelowLevel ? Array.ConvertAll(tops, levelsM => Percents(below, levelsM)) : tops;
        RequireFalling(below, topsPct);
        return
        [
            .. topsPct
                .Zip(
                    SharesPct(IrrigationShare, irrigationPct, below, tops.Length),
                    SharesPct(FlowShare, flowPct, below, tops.Length)
                )
                .Select(zone => new RationingZone(zone.First, zone.Second, zone.Third)),
        ];
    }

    private void RequireFalling(Key below, double[][] topsPct)
    {
        for (int zone = 1; zone < topsPct.Length; zone++)
        {
            if (topsPct[zone].Zip(topsPct[zone - 1]).Any(pair => pair.First > pair.Second))
            {
                table.Fail(
                    below,
                    $"zone {zone + 1} of {below} begins above zone {zone}. List the zones from the highest down, and "
                        + "put a zone's twelve months in brackets of their own."
                );
                return;
            }
        }
    }

    /// <summary>A kind of use whose key is left out is not rationed.</summary>
    private double[][] SharesPct(Key key, double[][]? given, Key below, int zones)
    {
        double[][] shares = given ?? [.. Enumerable.Repeat(Months.All(100), zones)];
        if (shares.Length != zones)
        {
            table.Fail(
                key,
                $"{key} has {Plural.Count(shares.Length, "zone")}, and {below} has {zones}. Give an entry for each "
                    + "zone, and put a zone's twelve months in brackets of their own."
            );
        }

        return shares;
    }
}
