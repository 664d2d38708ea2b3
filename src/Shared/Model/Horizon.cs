namespace SfPlus;

/// <summary>A system under a formulation: the statement of the program, which the solvers and the audit all start from.</summary>
internal sealed class Horizon
{
    public Horizon(ReservoirSystem system, Formulation formulation)
    {
        Validate(system, formulation);
        System = system;
        Formulation = formulation;
        Plants =
        [
            .. system.Plants.Select(plant =>
                formulation.InitialStoragePct.TryGetValue(plant.Id, out double pct)
                    ? plant with
                    {
                        InitialStoragePct = pct,
                    }
                    : plant
            ),
        ];
        Steps = formulation.Months;
        Calendar =
        [
            .. Enumerable.Range(0, Steps).Select(t => Months.OfStep(formulation.StartMonth ?? system.StartMonth, t)),
        ];
        RungCount = system.RungCount;
        Costs = [.. system.Costs];
        Yields =
        [
            .. Plants.Select(
                (plant, u) =>
                    plant.IrrigationM3s.Any(demand => demand > 0)
                    && (
                        formulation.Weighting
                        || Costs.Any(cost => cost.Quantity == Quantity.DeficitM3s && cost.Plant == u)
                    )
            ),
        ];
        (double Low, double High)[] bounds = ByCell((t, plant) => VolumeBounds(plant, t));
        LowHm3 = [.. bounds.Select(bound => bound.Low)];
        HighHm3 = [.. bounds.Select(bound => bound.High)];
    }

    public ReservoirSystem System { get; }

    public Formulation Formulation { get; }

    /// <summary>The system's plants, with the formulation's initial storage.</summary>
    public Plant[] Plants { get; }

    public int Steps { get; }

    /// <summary>The number of plant-months. A cell's index is step × plants + plant.</summary>
    public int Cells => Steps * Plants.Length;

    /// <summary>The calendar month of each step.</summary>
    public int[] Calendar { get; }

    public int RungCount { get; }

    public Cost[] Costs { get; }

    /// <summary>By plant: whether its withdrawal is a decision between zero and the demand, or the demand itself.</summary>
    public bool[] Yields { get; }

    /// <summary>By cell: the least volume at the end of the month.</summary>
    public double[] LowHm3 { get; }

    /// <summary>By cell: the greatest volume at the end of the month.</summary>
    public double[] HighHm3 { get; }

    public double TransferM3s(Plant plant) => Formulation.Transfer ? plant.TransferM3s : 0;

    /// <summary>What the objective gains per MW and per m³/s of irrigation.</summary>
    public (double Energy, double Irrigation) Weights(GridPoint point) =>
        (Formulation.Prices, point.Alpha) switch
        {
            (Prices prices, _) => (System.EnergyWeight * prices.PerMwYear, prices.PerM3sYear),
            (_, double alpha) => (System.EnergyWeight * alpha, 1 - alpha),
            _ => (System.EnergyWeight, 0),
        };

    /// <summary>Tabulates a function of step and plant.</summary>
    public T[] ByCell<T>(Func<int, Plant, T> value) =>
        [.. Enumerable.Range(0, Cells).Select(cell => value(cell / Plants.Length, Plants[cell % Plants.Length]))];

    private (double Low, double High) VolumeBounds(Plant plant, int step)
    {
        double low = plant.VolumeAt(plant.MinStoragePct[Calendar[step]]);
        double high = plant.VolumeAt(plant.MaxStoragePct[Calendar[step]]);
        double least = plant.VolumeAt(plant.MinFinalStoragePct ?? plant.InitialStoragePct);

        // The end condition outranks the last month's cap: otherwise no horizon could end in a flood-control month.
        return (step < Steps - 1 ? FinalStorage.Free : Formulation.FinalStorage) switch
        {
            FinalStorage.Initial => (plant.InitialVolumeHm3, plant.InitialVolumeHm3),
            FinalStorage.Minimum => (Math.Max(low, least), Math.Max(high, least)),
            _ => (low, high),
        };
    }

    private static void Validate(ReservoirSystem system, Formulation formulation)
    {
        static void Require(bool holds, string otherwise)
        {
            if (!holds)
            {
                throw new InputException(otherwise);
            }
        }

        Require(
            formulation.Months is >= 1 and <= Limits.HorizonMonths,
            $"--months is {formulation.Months}. Give a horizon from 1 to {Limits.HorizonMonths} months."
        );
        Require(
            formulation.StartMonth is null or (>= 1 and <= 12),
            $"--start-month is {formulation.StartMonth}. Give a month from 1 to 12."
        );
        Require(
            !formulation.Transfer || system.Plants.Any(plant => plant.TransferM3s > 0),
            $"--transfer: no plant of {system.Name} has a transfer. Set transfer_m3s in the system file, or leave the option out."
        );
        foreach ((string id, double pct) in formulation.InitialStoragePct)
        {
            string[] reservoirs = [.. system.Plants.Where(plant => plant.IsReservoir).Select(plant => plant.Id)];
            Require(
                reservoirs.Contains(id),
                $"--initial-storage: '{id}' is not a reservoir of {system.Name}. Choose from: {string.Join(", ", reservoirs)}."
            );
            Require(
                pct is >= 0 and <= 100,
                $"--initial-storage: {id} is given {pct}. Give a percentage of the useful volume, from 0 to 100."
            );
        }

        if (formulation.Prices is Prices prices)
        {
            Require(
                formulation.Weighting,
                "Prices weigh irrigation against energy, so they need the weighting method. Set Weighting."
            );
            Require(
                prices.EnergyPerMwh is >= 0 and < Limits.Magnitude,
                $"--energy-price is {prices.EnergyPerMwh}. Give a price per MWh of zero or more."
            );
            Require(
                prices.RevenuePerHaYear is >= 0 and < Limits.Magnitude,
                $"--revenue-per-ha is {prices.RevenuePerHaYear}. Give a revenue of zero or more."
            );
            Require(
                prices.FlowM3sPerHa is >= 1e-9 and < 0.05,
                $"--flow-per-ha is {prices.FlowM3sPerHa}. Give it in m³/s per hectare: 0.58 l/s is 0.00058."
            );
            Require(
                prices.EnergyPerMwh + prices.RevenuePerHaYear > 0,
                "--energy-price and --revenue-per-ha are both zero, which leaves nothing to maximise. Raise one."
            );
        }
    }
}
