using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer;

/// <summary>The sizes that a case's tolerances and starting point are measured in.</summary>
/// <param name="EnergyMw">Roughly the system's mean power.</param>
/// <param name="Objective">Roughly the size of a month's objective.</param>
/// <param name="EnergyWeight">The weight of energy: never quite zero, so that among equal schedules the plants turbine what they can.</param>
/// <param name="Resolution">What the gap is measured against: the objective, or less where energy is so light that it would be left unsettled.</param>
internal readonly record struct Scale(double EnergyMw, double Objective, double EnergyWeight, double Resolution)
{
    public double PerMw => Objective / EnergyMw;
}

/// <summary>Estimates those sizes, so that a village turbine and a continental basin converge alike, in any unit of value.</summary>
internal sealed class Scales
{
    private readonly Horizon horizon;
    private readonly (double MwPerM3s, double MostMw)[] plants;
    private readonly double demandM3s;
    private readonly double termsPerMw;
    private readonly double penalties;

    public Scales(Horizon horizon, Gains[] gains)
    {
        this.horizon = horizon;
        plants =
        [
            .. horizon.Plants.Select(plant =>
            {
                double head = Math.Max(plant.LevelM.At(plant.VolumeAt(50)) - plant.TailwaterM.C0, Layout.LeastHeadM);
                double perFlow = plant.ProductivityMwPerM3sM * head;
                return (
                    perFlow,
                    plant.Generates
                        ? plant.Availability
                            * Math.Min(plant.InstalledMw, perFlow * Math.Abs(plant.MaxTurbineM3s.At(head)))
                        : 0
                );
            }),
        ];
        demandM3s = horizon.Plants.Sum(plant => plant.IrrigationM3s.Average());
        termsPerMw = gains.Average(gain => gain.PerEnergy);
        penalties = horizon
            .Costs.Where(cost =>
                cost.Quantity != Quantity.SpilledEnergyMw
                && cost is not { Quantity: Quantity.SystemEnergyMw, Shape: Shape.Linear }
            )
            .Sum(cost =>
                Enumerable
                    .Range(0, 12)
                    .Average(month =>
                    {
                        double typical = Span(horizon, cost, month) / 30;
                        return Math.Abs(cost.Weight[month])
                            * (cost.Shape == Shape.Linear ? typical : typical * typical);
                    })
            );
    }

    /// <summary>About how far a cost's quantity can range.</summary>
    public static double Span(Horizon horizon, Cost cost, int month)
    {
        Plant? plant = cost.Plant < 0 ? null : horizon.Plants[cost.Plant];
        return Math.Max(
            1e-3,
            plant is null
                ? cost.Target[month]
                : cost.Quantity switch
                {
                    Quantity.StorageHm3 => plant.MaxVolumeHm3 - plant.MinVolumeHm3,
                    Quantity.LevelM => plant.LevelM.At(plant.MaxVolumeHm3) - plant.LevelM.At(plant.MinVolumeHm3),
                    Quantity.DeficitM3s => plant.IrrigationM3s[month],
                    _ => Math.Max(
                        cost.Target[month],
                        Math.Max(plant.MaxTurbineM3s.C0, (plant.MaxVolumeHm3 - plant.MinVolumeHm3) / 30)
                    ),
                }
        );
    }

    [MethodImpl(Jit.Loop)]
    public Scale Of(Case work)
    {
        double energy = 1e-6;
        for (int u = 0; u < plants.Length; u++)
        {
            (double perFlow, double most) = plants[u];
            double unregulated = 0;
            for (int cell = u; cell < work.NaturalM3s.Length; cell += plants.Length)
            {
                unregulated += double.MinNative(most, perFlow * double.MaxNative(work.NaturalM3s[cell], 0));
            }

            energy += Math.Max(unregulated / horizon.Steps, 0.01 * most);
        }

        (double perMw, double perM3s) = horizon.Weights(work.Point);
        double objective = (perMw + termsPerMw) * energy + perM3s * work.Point.IrrigationFactor * demandM3s + penalties;
        objective = objective > 0 ? objective : energy;
        bool hasTerms = horizon.Costs.Length > 0;
        double weight = Math.Max(perMw, (hasTerms ? 1e-6 : 1e-4) * objective / energy);
        return new Scale(energy, objective, weight, hasTerms ? objective : Math.Min(objective, 100 * weight * energy));
    }
}
