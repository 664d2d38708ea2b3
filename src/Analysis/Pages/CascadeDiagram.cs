using OxyPlot;

namespace SfPlus.Analysis.Pages;

/// <summary>
/// The river as a diagram. Each plant has a row to itself and each branch a lane, so no label can meet another. From
/// the left, a row has the plant's symbol in its lane, its name, its power and its useful volume. Sizes are in pixels.
/// </summary>
internal sealed class CascadeDiagram
{
    private const string Caption =
        "Water flows down the page. A triangle is a reservoir, with its useful volume, and a circle a run-of-river "
        + "plant.";

    private const double RowHeight = 22;

    // These are in rows. The headings take the first, and a little space is left around the plants.
    private const double FirstPlantRow = 1.6;
    private const double SpareRows = 1.5;

    // A river with many branches gets narrower lanes, so that the names keep their room.
    private const double FirstLaneX = 14;
    private const double WidestLane = 16;
    private const double WidestLanesTogether = 100;

    private const double NameGap = 4;
    private const double NameEndX = Svg.Width - 135;
    private const double NameLetterWidth = 9;
    private const double PowerEndX = Svg.Width - 80;
    private const double VolumeEndX = Svg.Width - 6;

    private const double LineThickness = 2;
    private const double CircleRadius = 4.5;
    private const double SiteRadius = 2;
    private const double TriangleRadius = 7;
    private const double TriangleBaseDrop = 6;

    private readonly IReadOnlyList<Plant> plants;
    private readonly int[] lanes;
    private readonly double laneWidth;
    private readonly double nameX;

    private CascadeDiagram(IReadOnlyList<Plant> plants)
    {
        this.plants = plants;
        lanes = AssignLanes(plants);
        int laneCount = lanes.Max() + 1;
        laneWidth = Math.Min(WidestLane, WidestLanesTogether / laneCount);
        nameX = FirstLaneX + NameGap + laneWidth * laneCount;
    }

    public static Chart Of(ReservoirSystem system, string name)
    {
        var diagram = new CascadeDiagram(system.Plants);
        double height = RowHeight * (system.Plants.Count + SpareRows);
        string sites = system.Plants.Any(plant => plant.IsSite) ? " A dot is a site, which has no dam." : "";
        return Svg.Draw(name, "The cascade", Caption + sites, height, diagram.Draw);
    }

    /// <summary>Outlets have lane 0. The first branch into a plant shares its lane; others take the next.</summary>
    private static int[] AssignLanes(IReadOnlyList<Plant> plants)
    {
        // Plants are listed upstream first, so going backwards reaches each after the one below it.
        int[] lanes = new int[plants.Count];
        for (int plant = plants.Count - 1; plant >= 0; plant--)
        {
            int below = plants[plant].Downstream;
            if (below >= 0)
            {
                int earlierBranches = plants.Take(plant).Count(other => other.Downstream == below);
                lanes[plant] = lanes[below] + earlierBranches;
            }
        }

        return lanes;
    }

    private static void Write(
        IRenderContext canvas,
        ScreenPoint at,
        string text,
        HorizontalAlignment side,
        OxyColor colour
    ) =>
        canvas.DrawText(
            at,
            text,
            colour,
            Svg.Font,
            Svg.FontSize,
            FontWeights.Normal,
            rotation: 0,
            side,
            VerticalAlignment.Middle
        );

    private static void WriteAmount(IRenderContext canvas, ScreenPoint end, double amount) =>
        Write(canvas, end, Amounts.Format(amount), HorizontalAlignment.Right, OxyColors.Black);

    private static void DrawTriangle(IRenderContext canvas, ScreenPoint centre)
    {
        ScreenPoint[] corners =
        [
            new(centre.X - TriangleRadius, centre.Y + TriangleBaseDrop),
            new(centre.X + TriangleRadius, centre.Y + TriangleBaseDrop),
            new(centre.X, centre.Y - TriangleRadius),
        ];
        canvas.DrawPolygon(corners, Svg.Blue, stroke: OxyColors.Undefined, thickness: 0, EdgeRenderingMode.Automatic);
    }

    private ScreenPoint Centre(int plant) =>
        new(FirstLaneX + laneWidth * lanes[plant], RowHeight * (plant + FirstPlantRow));

    private void Draw(IRenderContext canvas)
    {
        Write(canvas, new(PowerEndX, RowHeight / 2), "MW", HorizontalAlignment.Right, OxyColors.DimGray);
        Write(canvas, new(VolumeEndX, RowHeight / 2), "hm³", HorizontalAlignment.Right, OxyColors.DimGray);

        // The river is drawn first, so that the symbols cover its ends.
        for (int plant = 0; plant < plants.Count; plant++)
        {
            DrawRiverBelow(canvas, plant);
        }

        for (int plant = 0; plant < plants.Count; plant++)
        {
            DrawRow(canvas, plants[plant], Centre(plant));
        }
    }

    /// <summary>The river runs down the plant's lane, and bends to the plant below in the last half row.</summary>
    private void DrawRiverBelow(IRenderContext canvas, int plant)
    {
        int below = plants[plant].Downstream;
        if (below < 0)
        {
            return;
        }

        ScreenPoint from = Centre(plant);
        ScreenPoint to = Centre(below);
        var bend = new ScreenPoint(from.X, to.Y - RowHeight / 2);
        canvas.DrawLine([from, bend, to], Svg.SkyBlue, LineThickness, EdgeRenderingMode.Automatic);
    }

    private void DrawRow(IRenderContext canvas, Plant plant, ScreenPoint centre)
    {
        if (plant.IsReservoir)
        {
            DrawTriangle(canvas, centre);
            WriteAmount(canvas, new(VolumeEndX, centre.Y), plant.UsefulVolumeHm3);
        }
        else if (plant.IsSite)
        {
            canvas.DrawCircle(centre, SiteRadius, Svg.Blue, Svg.Blue, LineThickness, EdgeRenderingMode.Automatic);
        }
        else
        {
            canvas.DrawCircle(
                centre,
                CircleRadius,
                OxyColors.White,
                Svg.Blue,
                LineThickness,
                EdgeRenderingMode.Automatic
            );
        }

        int mostLetters = (int)((NameEndX - nameX) / NameLetterWidth);
        string name = Svg.Label(plant.Name, mostLetters);
        Write(canvas, new(nameX, centre.Y), name, HorizontalAlignment.Left, OxyColors.Black);
        if (!plant.IsSite)
        {
            WriteAmount(canvas, new(PowerEndX, centre.Y), plant.InstalledMw);
        }
    }
}
