namespace SfPlus.Tests.Runs;

/// <summary>DuckDB works out again, from the stored trajectories, what the run and its analysis claim.</summary>
public sealed class TrajectoryTests : Sandbox
{
    public TrajectoryTests() => Run("run --series 30 --trajectories --transfer --out @r").Succeeds();

    private string Steps => Table("r", "trajectories");

    /// <summary>One plant's months at one grid point, with whether each, and the one before, missed its flow.</summary>
    private string MonthsOfOnePlant =>
        $"""
            (SELECT *, outflow_m3s < 499.95 AS fails, lag(fails) OVER (PARTITION BY case_id ORDER BY step) AS failed
            FROM {Steps} WHERE plant = 'tma' AND irrigation_factor = 1)
            """;

    [Fact]
    public void Trajectories_balance_and_add_up_to_their_cases()
    {
        Assert.Equal(150 * 360, Scalar($"SELECT count(*) FROM {Steps}"));

        string waterError = $"""
            SELECT max(abs(error)) FROM (
                SELECT storage_hm3 - lag(storage_hm3) OVER (PARTITION BY case_id, plant ORDER BY step)
                    + evaporation_hm3
                    - 0.0864 * [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month]
                        * (inflow_m3s - turbined_m3s - spill_m3s - irrigation_m3s - transfer_m3s) AS error
                FROM {Steps})
            """;
        Assert.InRange(Scalar(waterError), 0, 1e-5);

        string powerError = $"""
            SELECT max(abs(energy_mw - 0.00824 * head_m * turbined_m3s)) FROM {Steps} WHERE plant = 'sob'
            """;
        Assert.InRange(Scalar(powerError), 0, 1e-9);

        string totalError = $"""
            SELECT max(abs(energy_mw - mean)) FROM {Table("r")}
            JOIN (SELECT case_id, sum(energy_mw) / 72 AS mean FROM {Steps} GROUP BY 1) USING (case_id)
            """;
        Assert.InRange(Scalar(totalError), 0, 1e-8);
    }

    [Fact]
    public void The_measures_of_a_flow_and_the_fan_of_a_lake_follow_from_the_trajectories()
    {
        double Reported(string measure) =>
            Scalar(
                $"""
                SELECT {measure} FROM '{At("r/analysis/flow_performance.csv")}'
                WHERE plant = 'tma' AND irrigation_factor = 1
                """
            );

        string months = MonthsOfOnePlant;
        Assert.Equal(Scalar($"SELECT 1 - avg(fails::INT) FROM {months}"), Reported("reliability"), 1e-12);
        Assert.Equal(Scalar($"SELECT 1 - avg(fails::INT) FROM {months} WHERE failed"), Reported("resilience"), 1e-12);

        string vulnerability = $"""
            SELECT avg(worst) FROM (
                SELECT max(500 - outflow_m3s) AS worst
                FROM (SELECT *, sum((NOT fails)::INT) OVER (PARTITION BY case_id ORDER BY step) AS spell FROM {months})
                WHERE fails GROUP BY case_id, spell)
            """;
        Assert.Equal(Scalar(vulnerability), Reported("vulnerability_m3s"), 1e-9);
        Assert.Equal(
            Scalar($"SELECT quantile_cont(storage_hm3, 0.25) FROM {months} WHERE step = 30"),
            Scalar($"SELECT q25_hm3 FROM '{At("r/analysis/storage_fan.csv")}' WHERE plant = 'tma' AND step = 30"),
            1e-9
        );
    }
}
