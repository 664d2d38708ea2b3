namespace SfPlus.Newave;

/// <summary>A set of like generating machines, with the power and the rated flow of each one.</summary>
internal sealed record MachineSet(int Machines, double PowerMw, double RatedFlowM3s);

/// <summary>The tailwater's level by the outflow in m³/s, for one level of the next lake down the river.</summary>
internal sealed record TailwaterCurve(double LakeBelowM, Func<double, double> LevelM);

/// <summary>A plant's physical data, as hidr.dat has them.</summary>
internal sealed record RegisteredPlant
{
    /// <summary>A plant has room for this many sets of machines.</summary>
    public const int MostMachineSets = 5;

    /// <summary>Every polynomial of a deck is a quartic, written from the constant term up.</summary>
    public const int PolynomialTerms = 5;

    /// <summary>Boole's rule, which gives a quartic's exact mean from five evenly spaced points.</summary>
    private static readonly double[] BooleWeights = [7, 32, 12, 32, 7];

    public required double MinVolumeHm3 { get; init; }

    public required double MaxVolumeHm3 { get; init; }

    public required Polynomial LevelFromVolumeM { get; init; }

    public required Polynomial AreaFromLevelKm2 { get; init; }

    /// <summary>The evaporation of each calendar month, net of rain.</summary>
    public required double[] EvaporationMm { get; init; }

    /// <summary>How many of <see cref="MachineSets"/> the plant has, counted from the first.</summary>
    public required int SetsInUse { get; init; }

    public required MachineSet[] MachineSets { get; init; }

    /// <summary>The MW that 1 m³/s gives for each metre of head.</summary>
    public required double SpecificProductivity { get; init; }

    /// <summary>The hydraulic loss: in percent of the head if <see cref="LossIsPercent"/>, or else in metres.</summary>
    public required double Loss { get; init; }

    public required bool LossIsPercent { get; init; }

    public required TailwaterCurve[] Tailwaters { get; init; }

    public required double MeanTailwaterM { get; init; }

    /// <summary>The minimum outflow where no dated one holds. The register has the record's lowest flow.</summary>
    public required double MinOutflowM3s { get; init; }

    /// <summary>The share of the time that outages leave to the machines.</summary>
    public required double Availability { get; init; }

    public double UsefulVolumeHm3 => MaxVolumeHm3 - MinVolumeHm3;

    public double InstalledMw => MachineSets.Take(SetsInUse).Sum(set => set.Machines * set.PowerMw);

    public double RatedFlowM3s => MachineSets.Take(SetsInUse).Sum(set => set.Machines * set.RatedFlowM3s);

    /// <summary>The share of the head that a loss in percent leaves.</summary>
    public double LossFactor => LossIsPercent ? 1 - Loss / 100 : 1;

    /// <summary>The head that a loss in metres takes.</summary>
    public double LossM => LossIsPercent ? 0 : Loss;

    /// <summary>The lake's level, averaged over the useful volume.</summary>
    public double MeanLevelM
    {
        get
        {
            int intervals = BooleWeights.Length - 1;
            double sum = 0;
            for (int point = 0; point <= intervals; point++)
            {
                double volumeHm3 = MinVolumeHm3 + UsefulVolumeHm3 * point / intervals;
                sum += BooleWeights[point] * LevelFromVolumeM.At(volumeHm3);
            }

            return sum / BooleWeights.Sum();
        }
    }

    /// <summary>The mean head, before the hydraulic loss.</summary>
    public double MeanGrossHeadM => MeanLevelM - MeanTailwaterM;

    /// <summary>The figure that NEWAVE prints for each plant, which checks the decoding of the register.</summary>
    public double EquivalentProductivityMwPerM3s => SpecificProductivity * (MeanGrossHeadM * LossFactor - LossM);
}
