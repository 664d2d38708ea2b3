using static SfPlus.Files.PlantKeys;

namespace SfPlus.Files;

/// <summary>
/// Gives a plant its curves, and turns the limits that its table gives as levels into volumes. A value that is wrong is
/// reported and becomes NaN, which no later check reports again.
/// </summary>
internal sealed class LakeReader(TableReader table)
{
    private readonly GivenCurve level = table.Read(Level);

    public Plant Read(Plant plant)
    {
        plant = plant with
        {
            MinVolumeHm3 = VolumeAtLevel(MinLevel) ?? plant.MinVolumeHm3,
            MaxVolumeHm3 = VolumeAtLevel(MaxLevel) ?? plant.MaxVolumeHm3,
        };

        var curves = new LakeCurves(table, plant.MinVolumeHm3, plant.MaxVolumeHm3);
        plant = plant with
        {
            LevelM = curves.LevelM,
            AreaKm2 = curves.AreaKm2(),
            MaxTurbineM3s = table.Read(MaxTurbine).Curve,
        };
        plant = plant with { TailwaterM = ReadTailwater(plant), MinPowerLevelM = ReadPowerPool(plant) };
        plant = WithStorageByLevel(WithOutlets(plant, curves.OutletCapacityM3s()));
        return new GuideReader(table, (key, levelM) => PercentAt(plant, key, levelM)).Read(plant);
    }

    /// <summary>A run-of-river plant has one level, so its outlets' capacity is a plain maximum.</summary>
    private static Plant WithOutlets(Plant plant, Curve? capacity)
    {
        if (capacity is not Curve byLevel || byLevel.Table is not null)
        {
            return plant with { OutletCapacityM3s = capacity?.Table };
        }

        return plant with
        {
            MaxOutflowM3s = [.. plant.MaxOutflowM3s.Select(flowM3s => Math.Min(flowM3s, byLevel.At(0)))],
        };
    }

    private double? VolumeAtLevel(Key<double> key)
    {
        if (!table.TryRead(key, out double levelM))
        {
            return null;
        }

        if (level.Points is not [TablePoint first, .., TablePoint last])
        {
            if (!double.IsNaN(level.Curve.At(0)))
            {
                table.Fail(key, $"{key} needs {Level} as a table. With a polynomial, give the volume.");
            }

            return double.NaN;
        }

        if (levelM < first.Y - Plant.LevelRoundingM || levelM > last.Y + Plant.LevelRoundingM)
        {
            (string ending, TablePoint end) = levelM < first.Y ? ("begins", first) : ("ends", last);
            table.Fail(
                key,
                $"{Level} is too short for {key} = {table.ValueOf(key)}: it {ending} at {end.Row}, with {end.Y:G6} m. "
                    + "Extend the table, or check the unit of the level."
            );
            return double.NaN;
        }

        double volumeHm3 = double.IsNaN(levelM) ? levelM : level.Curve.PlaceOf(levelM, first.X, last.X);
        if (volumeHm3 < 0)
        {
            table.Fail(
                key,
                $"{key} has a negative volume in {Level}, which begins at {first.Row}. Raise the level, or correct "
                    + "the table."
            );
            return double.NaN;
        }

        return volumeHm3;
    }

    private Curve ReadTailwater(Plant plant)
    {
        Curve tailwater = table.Read(Tailwater).Curve;
        return tailwater.Table is null
            ? tailwater.Polynomial.AsTailwater(plant.LevelM.At(plant.MinVolumeHm3))
            : tailwater;
    }

    /// <summary>A pool that the lake cannot fall below is no limit.</summary>
    private double ReadPowerPool(Plant plant)
    {
        if (
            !table.TryRead(MinPowerLevel, out double poolM)
            || !(poolM > plant.LevelM.At(plant.MinVolumeHm3) + Plant.LevelRoundingM)
        )
        {
            return double.NegativeInfinity;
        }

        return IsWithinLake(plant, MinPowerLevel, poolM) ? poolM : double.NegativeInfinity;
    }

    private Plant WithStorageByLevel(Plant plant)
    {
        double? Percent(Key<double> key) =>
            table.TryRead(key, out double levelM) ? PercentAt(plant, key, levelM) : null;
        double[]? Percents(Key<double[]> key) =>
            table.TryRead(key, out double[]? levelsM)
                ? [.. levelsM.Select(levelM => PercentAt(plant, key, levelM))]
                : null;

        return plant with
        {
            InitialStoragePct = Percent(InitialLevel) ?? plant.InitialStoragePct,
            MinFinalStoragePct = Percent(MinFinalLevel) ?? plant.MinFinalStoragePct,
            MinStoragePct = Percents(MinStorageLevel) ?? plant.MinStoragePct,
            MaxStoragePct = Percents(MaxStorageLevel) ?? plant.MaxStoragePct,
        };
    }

    private double PercentAt(Plant plant, Key key, double levelM)
    {
        if (!IsWithinLake(plant, key, levelM))
        {
            return double.NaN;
        }

        if (!plant.IsReservoir)
        {
            return 100;
        }

        if (!(plant.LevelRangeM > 0))
        {
            table.Fail(
                key,
                $"{key} needs a level that rises as the lake fills. Give {Level} as a table, or use a percentage."
            );
            return double.NaN;
        }

        double volumeHm3 = plant.LevelM.PlaceOf(levelM, plant.MinVolumeHm3, plant.MaxVolumeHm3);
        return 100 * ((volumeHm3 - plant.MinVolumeHm3) / plant.UsefulVolumeHm3);
    }

    private bool IsWithinLake(Plant plant, Key key, double levelM)
    {
        double lowestM = plant.LevelM.At(plant.MinVolumeHm3);
        double highestM = plant.LevelM.At(plant.MaxVolumeHm3);
        if (levelM < lowestM - Plant.LevelRoundingM || levelM > highestM + Plant.LevelRoundingM)
        {
            table.Fail(
                key,
                $"{key} is {levelM:G6} m, outside the lake's levels of {lowestM:G6} to {highestM:G6} m. "
                    + "Correct it, or give its unit, as in \"3490 ft\"."
            );
            return false;
        }

        return !double.IsNaN(levelM + lowestM + highestM);
    }
}
