using SfPlus.Optimizer.Tracing;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The volumes and withdrawals with their bounds. Each month has its withdrawals and its closing volumes, since its
/// opening volumes closed the month before. A decision is not stored: it is its lower bound plus that bound's slack.
/// </summary>
internal sealed class Decisions
{
    private readonly Workspace space;
    private readonly Layout layout;
    private readonly Box[] boxes;

    /// <summary>By lake, the volume with which the month before closed.</summary>
    private readonly Variable[] openingHm3;

    public Decisions(Workspace space)
    {
        this.space = space;
        layout = space.Layout;
        boxes = [.. layout.OwnPlaces.Select(BoxOf)];
        openingHm3 = space.Tape.Shared(layout.Lakes.Length);
    }

    /// <summary>By place, 1 where a month's opening volume or withdrawal can move, and otherwise 0.</summary>
    public Real[] PivotsThatMove =>
        [
            .. layout.Lakes.Select(lake => space.Horizon.ByStep(step => step > 0 && IsFree(lake, step - 1) ? 1 : 0)),
            .. Enumerable.Repeat((Real)1, layout.Stride - layout.Lakes.Length),
        ];

    /// <summary>The same for the final volumes.</summary>
    public Real[] FinalVolumesThatMove =>
        [.. layout.Lakes.Select(lake => (Real)(IsFree(lake, space.Horizon.Steps - 1) ? 1 : 0))];

    /// <summary>Readies a forward sweep, as if a month had just closed on the initial volumes.</summary>
    public void BeginSweep()
    {
        foreach ((Variable opening, int lake) in openingHm3.Zip(layout.Lakes))
        {
            opening.Value = space.Balance.InitialHm3[lake];
        }
    }

    /// <summary>
    /// Takes the last step, and starts the Newton system with the bounds and the gain from irrigating.
    /// </summary>
    public void Linearize(Month month)
    {
        foreach (Box box in boxes.Select(OfCase))
        {
            Inequality lower = box.Lower.Inequality;
            lower.TakeStep(box.Margin + StartAboveLow(box));
            Real belowUpper = box.High - box.Low + 2 * box.Margin - lower.Slack;
            box.Upper.Inequality.TakeStep(belowUpper);
            box.Lower.Linearize(month, lower.Slack);
            box.Upper.Linearize(month, belowUpper);
            Enter(month, box.Place, box.Low + (lower.Slack - box.Margin));
            if (layout.IsWithdrawal(box.Place))
            {
                int plant = layout.PlantOf[box.Place];
                Real perM3s = space.Inputs.IrrigationWeight.Value + ShortagePriceAt(plant);
                month.Rhs[box.Place] += perM3s * space.MonthWeight * space.Inputs.DemandM3s(plant);
            }
        }
    }

    /// <summary>Gives the month its decisions after the last step, kept within their boxes.</summary>
    public void Read(Month month)
    {
        foreach (Box box in boxes.Select(OfCase))
        {
            Real aboveLow = box.Lower.Inequality.SlackAfterStep - box.Margin;
            Enter(month, box.Place, Real.Clamp(box.Low + aboveLow, box.Low, box.High));
        }
    }

    private void Enter(Month month, int place, Real value)
    {
        month.Decisions[place] = value;
        if (place >= layout.Stride)
        {
            int lake = place - layout.Stride;
            month.Decisions[lake] = openingHm3[lake].Exchange(value);
        }
    }

    private Real ShortagePriceAt(int plant) =>
        space.Horizon.Formulation.PricedShortages
            ? space.Inputs.ShortagePrice.Value * space.Horizon.Plants[plant].IrrigationPriority
            : 0;

    private Real StartAboveLow(Box box)
    {
        Inputs inputs = space.Inputs;
        int plant = layout.PlantOf[box.Place];
        if (layout.IsWithdrawal(box.Place))
        {
            // A withdrawal starts at half its demand, unless a shortfall is dear: it then starts so near the whole
            // demand that the dual of that bound is the price.
            Real priceOfDemand = ShortagePriceAt(plant) * inputs.DemandM3s(plant);
            return 1 - inputs.StartProduct.Value / Real.Max(priceOfDemand, 2 * inputs.StartProduct.Value);
        }

        Real middle = (box.High - box.Low) * 0.5;
        if (space.Balance.IsLinear)
        {
            return middle;
        }

        Real feasible = Real.Clamp(inputs.FeasibleHm3[plant].Value, box.Low, box.High) - box.Low;
        return middle + inputs.FeasibleShare.Value * (feasible - middle);
    }

    private bool IsFree(int lake, int step)
    {
        int cell = step * space.Balance.Plants + lake;
        return space.Horizon.HighHm3[cell] - space.Horizon.LowHm3[cell] > MinFreeRangeHm3
            && !space.Inputs.FixesVolumes(step);
    }

    private Box OfCase(Box box)
    {
        int lake = layout.PlantOf[box.Place];
        return layout.IsWithdrawal(box.Place)
            ? box
            : box with
            {
                Low = space.Inputs.BoundHm3(lake, box.Low),
                High = space.Inputs.BoundHm3(lake, box.High),
            };
    }

    private Box BoxOf(int place)
    {
        var lower = new HardBound(space, new FrontGradient(space.Tape, place).Set(1));
        var upper = new HardBound(space, new FrontGradient(space.Tape, place).Set(-1));
        if (layout.IsWithdrawal(place))
        {
            // A withdrawal is decided as a share of the demand, so that a demand of zero needs no special case.
            return new Box(place, Low: 0, High: 1, Margin: 0, lower, upper);
        }

        Horizon horizon = space.Horizon;
        int lake = layout.PlantOf[place];
        double[] HighOf(int step) => IsFree(lake, step) ? horizon.HighHm3 : horizon.LowHm3;
        Real high = horizon.ByStep(step => HighOf(step)[step * horizon.Plants.Length + lake]);
        Real margin = horizon.ByStep(step => IsFree(lake, step) ? 0 : 1);
        return new Box(place, horizon.OfPlant(horizon.LowHm3, lake), high, margin, lower, upper);
    }

    /// <summary>
    /// A decision with its bounds. In a month in which it is fixed, those are a margin away and never bind, so that all
    /// months have the same code.
    /// </summary>
    private sealed record Box(int Place, Real Low, Real High, Real Margin, HardBound Lower, HardBound Upper);
}
