using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>The sum of a month's energies, as a function of its front.</summary>
internal sealed unsafe class SystemEnergy<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> space;
    private readonly Energies<T> energies;

    /// <summary>The decisions that move each generator's flow.</summary>
    private readonly Feed[][] feedsByGenerator;

    public SystemEnergy(Workspace<T> space, Energies<T> energies)
    {
        this.space = space;
        this.energies = energies;
        Layout layout = space.Layout;
        Feed[] FeedsOf(Generator plant) =>
            [
                .. from place in Enumerable.Range(0, layout.FrontSize)
                where layout.Feeds(place, plant.Reach)
                select new Feed(place, layout.ShareLeft(place, plant.Reach), layout.PlantOf[place] == plant.Plant),
            ];

        feedsByGenerator = [.. layout.Generators.Select(FeedsOf)];
    }

    /// <summary>
    /// Stores its gradient, in which each energy follows the weighted mean of its caps' gradients. Returns how far a
    /// unit price would move it with the decisions fixed.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    public T FillGradient(int step, T* gradient)
    {
        new Span<T>(gradient, space.Layout.FrontSize).Clear();
        T changePerPrice = 0.0;
        for (int generator = 0; generator < energies.Count; generator++)
        {
            EnergyCell<T>* cell = energies.Cell(step, generator);
            T flowCapShare = cell->FlowCap.Weight * cell->InverseWeightSum;
            T turbineCapShare = cell->TurbineCap.Weight * cell->InverseWeightSum;
            T byFlow = flowCapShare * cell->FlowCapByFlow + turbineCapShare * cell->TurbineCapByFlow;
            T byLevel = flowCapShare * cell->FlowCapByLevel + turbineCapShare * cell->TurbineCapByLevel;
            changePerPrice += cell->InverseWeightSum;
            foreach (Feed feed in feedsByGenerator[generator])
            {
                ref FrontScratch<T> front = ref space.ScratchOfPlace(feed.Place);
                T throughLevel = feed.IsOwn ? front.LevelSlope * byLevel : 0.0;
                gradient[feed.Place] += front.FlowSlope * feed.Share * byFlow + throughLevel;
            }
        }

        return changePerPrice;
    }

    /// <summary>
    /// A decision, the share of its flow that reaches a generator, and whether it is that plant's own.
    /// </summary>
    private readonly record struct Feed(int Place, double Share, bool IsOwn);
}
