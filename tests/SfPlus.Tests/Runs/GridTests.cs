using SfPlus.Output;
using SfPlus.Studies;

namespace SfPlus.Tests.Runs;

public sealed class GridTests
{
    /// <summary>An invented axis, declared here and nowhere else.</summary>
    private static readonly Axis Wetness = new()
    {
        Key = "wetness",
        Help = "",
        Range = new Allowed(Low: 0, High: 2, ""),
        ReferenceValue = 1,
        Column = "wetness_factor",
        Edition = 1,
        Heading = "Wetness",
        Title = "Wetness",
        Label = wetness => $"wetness {wetness}",
        Apply = (point, wetness) => point with { IrrigationFactor = point.IrrigationFactor / wetness },
    };

    private static readonly Grid TwoByThree = new Grid([.. Axes.All, Wetness])
        .With(Axes.Irrigation, [2, 1])
        .With(Wetness, [2, 0.5, 1]);

    [Fact]
    public void Points_are_numbered_with_the_last_axis_fastest()
    {
        Grid grid = Study.Default.Grid.With(Axes.Irrigation, [0, 1]).With(Axes.Alpha, [0.2, 0.8]);
        Assert.Equal([new(0, 0.2), new(0, 0.8), new(1, 0.2), new(1, 0.8)], grid.Points());
        Assert.Equal("factor 1, α = 0.2", grid.Label(2));
    }

    [Fact]
    public void A_new_axis_brings_its_points_and_labels()
    {
        Assert.Equal([1, 4, 2, 0.5, 2, 1], TwoByThree.Points().Select(point => point.IrrigationFactor));
        Assert.Equal("factor 1, wetness 0.5", TwoByThree.Label(4));
        Assert.Equal(5, TwoByThree.ReferencePoint);
    }

    [Fact]
    public void Pareto_curves_still_run_along_irrigation_with_one_for_each_value_of_a_new_axis()
    {
        Assert.Same(Axes.Irrigation, TwoByThree.CurveAxis);
        Assert.Equal(
            [
                [3, 0],
                [4, 1],
                [5, 2],
            ],
            TwoByThree.Curves(TwoByThree.CurveAxis)
        );
    }

    [Fact]
    public void A_new_axis_brings_its_column()
    {
        var layout = new RowLayout(Repository.SaoFrancisco.System, Study.Default with { Grid = TwoByThree });
        CaseRow row = new ResultRows(layout, new CaseRange(First: 10, Count: 1))[0];
        Column<CaseView> column = Assert.Single(CaseColumns.For(layout), column => column.Name == "wetness_factor");
        Assert.Equal(0.5, column.Value(new CaseView(layout).Show(row)));
        Assert.Contains(TrajectoryColumns.For(layout), column => column.Name == "wetness_factor");
    }

    [Fact]
    public void A_new_axis_brings_its_check_on_resuming()
    {
        Study before = Study.Default with { Grid = TwoByThree };
        Study after = before with { Grid = TwoByThree.With(Wetness, [2, 0.5, 1.5]) };
        Assert.Equal(
            [new StudyDifference("wetness", "[2,0.5,1]", "[2,0.5,1.5]")],
            StudyJson.Differences(before, after)
        );
    }
}
