namespace SfPlus;

/// <summary>Refuses a formulation that is out of range, or that does not suit its system.</summary>
internal static class FormulationCheck
{
    // A flow per hectare of 0.05 m³/s or more is surely in litres, and one near zero would make water priceless.
    private const double LeastFlowM3sPerHa = 1e-9;
    private const double MostFlowM3sPerHa = 0.05;

    public static void Run(Formulation formulation, ReservoirSystem system)
    {
        Require(
            formulation.Months is >= 1 and <= Limits.HorizonMonths,
            $"The horizon is {formulation.Months} months. Give one from 1 to {Limits.HorizonMonths} months.",
            Setting.Months
        );
        Require(
            formulation.StartMonth is null or (>= 1 and <= 12),
            $"The start month is {formulation.StartMonth}. Give a month from 1 to 12.",
            Setting.StartMonth
        );
        Require(
            !formulation.Transfer || system.Plants.Any(plant => plant.TransferM3s > 0),
            $"No plant of {system.Name} has a transfer. Set transfer_m3s in the system, or leave the transfer out.",
            Setting.Transfer
        );
        Require(
            !(formulation.PricedShortages && formulation.Weighting),
            "The weighting method and a shortage cost would each put a price of its own on irrigation. "
                + "Use one of them: a plant's irrigation_priority sets the price of its demand under a shortage cost.",
            Setting.ShortageCost
        );
        CheckInitialStorage(formulation, system);
        if (formulation.Prices is Prices prices)
        {
            Require(
                formulation.Weighting,
                "Prices weigh irrigation against energy, so they need the weighting method. Set Weighting."
            );
            CheckPrices(prices);
        }
    }

    private static void CheckInitialStorage(Formulation formulation, ReservoirSystem system)
    {
        string[] reservoirs = [.. system.Plants.Where(plant => plant.IsReservoir).Select(plant => plant.Id)];
        foreach ((string id, double pct) in formulation.InitialStoragePct)
        {
            Require(
                reservoirs.Contains(id),
                $"'{id}' is not a reservoir of {system.Name}, so it takes no initial storage. "
                    + $"Choose from: {string.Join(", ", reservoirs)}.",
                Setting.InitialStorage
            );
            Require(
                pct is >= 0 and <= 100,
                $"The initial storage of {id} is {pct}. Give a percentage of the useful volume, from 0 to 100.",
                Setting.InitialStorage
            );
        }
    }

    private static void CheckPrices(Prices prices)
    {
        Require(
            prices.EnergyPerMwh is >= 0 and < Limits.Magnitude,
            $"The price of energy is {prices.EnergyPerMwh}. Give a price per MWh of zero or more.",
            Setting.EnergyPrice
        );
        Require(
            prices.RevenuePerHaYear is >= 0 and < Limits.Magnitude,
            $"The revenue per hectare is {prices.RevenuePerHaYear}. Give a revenue of zero or more.",
            Setting.RevenuePerHa
        );
        Require(
            prices.FlowM3sPerHa is >= LeastFlowM3sPerHa and < MostFlowM3sPerHa,
            $"The flow per hectare is {prices.FlowM3sPerHa}. Give it in m³/s per hectare: 0.58 l/s is 0.00058.",
            Setting.FlowPerHa
        );
        Require(
            prices.EnergyPerMwh + prices.RevenuePerHaYear > 0,
            "The price of energy and the revenue are both zero, which leaves nothing to maximise. Raise one.",
            Setting.EnergyPrice,
            Setting.RevenuePerHa
        );
    }

    private static void Require(bool holds, string otherwise, params Setting[] settings)
    {
        if (!holds)
        {
            throw new InputException(otherwise) { Settings = settings };
        }
    }
}
