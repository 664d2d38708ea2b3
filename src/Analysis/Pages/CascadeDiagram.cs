using OxyPlot;
using SfPlus.Analysis.Runs;

namespace SfPlus.Analysis.Pages;

/// <summary>The river as a diagram. Each plant has a row to itself and each branch a lane, so no label can meet another.</summary>
internal static class CascadeDiagram
{
    private const double RowHeight = 22;

    public static Chart Of(ReservoirSystem system, string name)
    {
        IReadOnlyList<Plant> plants = system.Plants;
        int[] lanes = new int[plants.Count];
        for (int u = plants.Count - 1; u >= 0; u--)
        {
            // The first branch into a plant shares its lane, and each later one takes the next.
            lanes[u] = plants[u].Downstream is int below and >= 0
                ? lanes[below] + plants.Take(u).Count(other => other.Downstream == below)
                : 0;
        }

        double laneWidth = Math.Min(16, 100.0 / (lanes.Max() + 1));
        double labelsAt = 18 + laneWidth * (lanes.Max() + 1);
        ScreenPoint At(int u) => new(14 + laneWidth * lanes[u], RowHeight * (u + 1.6));
        const string Caption =
            "Water flows down the page. A triangle is a reservoir, with its useful volume, and a circle a run-of-river plant.";
        return Svg.Draw(name, "The cascade", Caption, RowHeight * (plants.Count + 1.5), canvas =>
        {
            void Write(double x, double y, string text, HorizontalAlignment side, OxyColor colour) =>
                canvas.DrawText(
                    new ScreenPoint(x, y),
                    text,
                    colour,
                    Svg.Font,
                    Svg.FontSize,
                    FontWeights.Normal,
                    0,
                    side,
                    VerticalAlignment.Middle
                );

            Write(Svg.Width - 80, RowHeight / 2, "MW", HorizontalAlignment.Right, OxyColors.DimGray);
            Write(Svg.Width - 6, RowHeight / 2, "hm³", HorizontalAlignment.Right, OxyColors.DimGray);
            foreach (int u in Enumerable.Range(0, plants.Count).Where(u => plants[u].Downstream >= 0))
            {
                ScreenPoint to = At(plants[u].Downstream);
                canvas.DrawLine(
                    [At(u), new ScreenPoint(At(u).X, to.Y - RowHeight / 2), to],
                    Svg.Colours[5],
                    2,
                    EdgeRenderingMode.Automatic
                );
            }

            foreach ((int u, Plant plant) in plants.Index())
            {
                ScreenPoint at = At(u);
                if (plant.IsReservoir)
                {
                    canvas.DrawPolygon(
                        [new(at.X - 7, at.Y + 6), new(at.X + 7, at.Y + 6), new(at.X, at.Y - 7)],
                        Svg.Colours[0],
                        OxyColors.Undefined,
                        0,
                        EdgeRenderingMode.Automatic
                    );
                    Write(
                        Svg.Width - 6,
                        at.Y,
                        Findings.Amount(plant.MaxVolumeHm3 - plant.MinVolumeHm3),
                        HorizontalAlignment.Right,
                        OxyColors.Black
                    );
                }
                else
                {
                    canvas.DrawCircle(at, 4.5, OxyColors.White, Svg.Colours[0], 2, EdgeRenderingMode.Automatic);
                }

                Write(
                    labelsAt,
                    at.Y,
                    Svg.Label(plant.Name, (int)((Svg.Width - 135 - labelsAt) / 9)),
                    HorizontalAlignment.Left,
                    OxyColors.Black
                );
                Write(
                    Svg.Width - 80,
                    at.Y,
                    Findings.Amount(plant.InstalledMw),
                    HorizontalAlignment.Right,
                    OxyColors.Black
                );
            }
        });
    }
}
