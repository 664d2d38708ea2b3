using System.Text.Json.Nodes;
using SfPlus.RunFolders;
using SfPlus.Studies;

namespace SfPlus.Tests.Runs;

/// <summary>
/// What a release stored still opens. In Formats/1, run/ was killed with a part, a journal and cases still to do, and
/// finished-run/ is whole. In Formats/2, priced-run/ has every table, and was killed with a part, a
/// waiting piece, and a commit that only its log knows. Beside it, table-run/ is whole, with a system of tables and the
/// third edition of the columns.
/// </summary>
public sealed class StoredFormatTests : Sandbox
{
    /// <summary>
    /// In this case's first month both plants turbine all that they can, so it is a tie which of their demands goes
    /// short. Its row of `cases` has their sum.
    /// </summary>
    private const string TiedCase = "case_id = 4";

    public StoredFormatTests()
    {
        foreach (int format in Enumerable.Range(1, ManifestFile.Format.Current))
        {
            string stored = Repository.At($"tests/SfPlus.Tests/Formats/{format}");
            foreach (string file in Directory.GetFiles(stored, "*", SearchOption.AllDirectories))
            {
                string copy = At(Path.GetRelativePath(stored, file));
                Directory.CreateDirectory(Path.GetDirectoryName(copy));
                File.Copy(file, copy);
            }
        }
    }

    [Theory]
    [InlineData("cases", "case_id", "flow_short_m3s + irrigation_short_m3s + least_energy_mw", "false")]
    [InlineData("plants", "case_id, plant", "lowest_level_m + least_outflow_m3s + short_months", "false")]
    [InlineData("plants", "case_id, plant", "irrigation_short_m3s", TiedCase)]
    [InlineData("trajectories", "case_id, plant, step", "storage_hm3 + energy_mw", "false")]
    [InlineData(
        "trajectories",
        "case_id, plant, step",
        "outflow_m3s + irrigation_short_m3s",
        $"{TiedCase} AND step = 1"
    )]
    public void A_killed_run_of_format_2_is_finished_like_a_new_one(
        string table,
        string keys,
        string figure,
        string isTied
    )
    {
        Assert.Contains("Resuming with 12 of 14", Run("run --resume --series 7 --out @priced-run").Succeeds().Error);
        Run(
                "run @priced-run/inputs/system.toml --series 7 --months 12 --refits 2 --generator-version 2 "
                    + "--irrigation 4 --shortage-cost 0.01,100 --by-plant --trajectories --no-report --out @again"
            )
            .Succeeds();
        string Figures(string run) => $"(SELECT {keys}, {figure} AS figure FROM {Table(run, table)})";

        string joined = $"{Figures("priced-run")} a JOIN {Figures("again")} b USING ({keys})";
        Assert.Equal(
            Scalar($"SELECT count(*) FROM {Table("again", table)}"),
            Scalar($"SELECT count(*) FROM {joined} WHERE abs(a.figure - b.figure) < 0.1 OR {isTied}")
        );
    }

    [Fact]
    public void A_run_with_tables_is_extended_and_replayed()
    {
        Run("run --resume --series 3 --no-report --out @table-run").Succeeds();
        Assert.Equal(3, Scalar($"SELECT count(energy_short_mw) FROM {Table("table-run")}"));

        double storedMw = Scalar($"SELECT energy_mw FROM {Table("table-run")} WHERE case_id = 0");
        Assert.Equal(storedMw, (double)Run("replay @table-run --case 0 --json").Json["energy_mw"], 1e-5 * storedMw);
    }

    [Fact]
    public void A_killed_run_is_analysed_and_resumed_and_a_series_file_is_read()
    {
        Assert.False((bool)Run("analyze @run --json").Json["complete"]);
        Assert.Contains("partial", File.ReadAllText(At("run/report.html")));
        Assert.Contains("Resuming with 8 of 12", Run("run --resume --out @run").Succeeds().Error);
        Assert.Equal(12 * 6 * 2, Scalar($"SELECT count(*) FROM {Table("run", "trajectories")}"));

        Run("run @run/inputs/system.toml --series-file @series.csv --irrigation 0,1 --no-report --out @again")
            .Succeeds();
        Assert.Equal(
            12,
            Scalar(
                $"""
                SELECT count(*) FROM {Table("run")} a JOIN {Table("again")} b USING (case_id)
                WHERE abs(a.energy_mw / b.energy_mw - 1) < 1e-5
                """
            )
        );
    }

    [Theory]
    [InlineData(5, false)]
    [InlineData(100, true)]
    public void A_torn_or_garbled_journal_of_format_1_costs_its_record_and_no_wrong_row(int bytesFromEnd, bool garble)
    {
        byte[] journal = File.ReadAllBytes(At("run/.work/journal-1"));
        journal[^bytesFromEnd] ^= 1;
        File.WriteAllBytes(At("run/.work/journal-1"), garble ? journal : journal[..^bytesFromEnd]);

        Assert.Matches("Resuming with [4-7] of 12", Run("run --resume --out @run").Succeeds().Error);
        Assert.Equal(12, Scalar($"SELECT count(DISTINCT case_id) FROM {Table("run")}"));
        Assert.Equal(12 * 6 * 2, Scalar($"SELECT count(*) FROM {Table("run", "trajectories")}"));
        Assert.Empty(Directory.GetFiles(At("run/.work"), "journal-*"));
    }

    [Fact]
    public void A_part_that_format_1_had_renamed_but_not_listed_is_not_counted_twice()
    {
        File.Copy(At("run/cases/part-00000.parquet"), At("run/cases/part-00001.parquet"));
        Run("run --resume --out @run").Succeeds();
        Assert.Equal(12, Scalar($"SELECT count(*) FROM {Table("run")}"));
        Assert.False(Path.Exists(At("run/damaged")));
    }

    [Theory]
    [InlineData("run", 2)]
    [InlineData("finished-run", 4)]
    public void A_stored_run_is_extended_with_the_columns_that_it_began_with(string run, int gridPoints)
    {
        string[] released = ColumnsOf(At($"{run}/cases/part-00000.parquet"));
        Run($"analyze @{run}").Succeeds();
        Assert.Contains("rungR_missing_hm3", Run($"run --resume --series 9 --out @{run}").Succeeds().Error);
        Assert.All(Directory.GetFiles(At($"{run}/cases")), part => Assert.Equal(released, ColumnsOf(part)));
        Assert.Equal(9 * gridPoints, Scalar($"SELECT count(*) FROM {Table(run)}"));
        Assert.Equal(9 * gridPoints, Scalar($"SELECT count(DISTINCT case_id) FROM {Table(run)}"));
    }

    [Theory]
    [InlineData("cases")]
    [InlineData("trajectories")]
    public void The_released_columns_keep_their_positions_in_a_new_run(string table)
    {
        Run("run @run/inputs/system.toml --series 1 --months 6 --trajectories --no-report --out @new").Succeeds();
        string[] released = ColumnsOf(At($"run/{table}/part-00000.parquet"));
        Assert.Equal(released, ColumnsOf(At($"new/{table}/part-00000.parquet"))[..released.Length]);
    }

    [Theory]
    [InlineData("rungs", "run,irrigation_factor,alpha,rung,cases,probability,")]
    [InlineData("minimum_flows", "run,irrigation_factor,alpha,plant,name,min_outflow_m3s,rungs,")]
    public void So_do_those_of_the_analysis(string table, string releasedHeader)
    {
        Run("analyze @finished-run").Succeeds();
        Assert.StartsWith(releasedHeader, File.ReadAllText(At($"finished-run/analysis/{table}.csv")));
    }

    [Fact]
    public void A_row_has_the_bytes_that_the_manual_gives()
    {
        var layout = new RowLayout(Repository.SaoFrancisco.System, new Study { ColumnEdition = 1 });
        var rows = new ResultRows(layout, new CaseRange(0, 1));
        var result = new CaseResult
        {
            Status = CaseStatus.Optimal,
            Rung = 2,
            RungsGivenUp = 1,
            Solver = SolverKind.Slp,
            Retries = 3,
            Iterations = 4,
            Objective = 5,
            EnergyMw = 6,
            IrrigationM3s = 7,
            SpillM3s = 8,
            MarginalMwPerM3s = 9,
            MaxViolation = 10,
        };
        rows[0].Store(result, [new Shortage(Plant: 11, Step: 12, FirstHm3: 13, TotalHm3: 14)], schedule: null);
        rows[0].Head.Series = 15;
        rows[0].Head.EnergyWithoutTransferMw = 16;

        static IEnumerable<byte> Ints(params int[] values) => values.SelectMany(BitConverter.GetBytes);
        static IEnumerable<byte> Doubles(params double[] values) => values.SelectMany(BitConverter.GetBytes);
        byte[] threeRungsNotGivenUp = new byte[3 * 24];
        byte[] expected =
        [
            .. BitConverter.GetBytes(15L),
            .. Doubles(16),
            .. Ints(0, 2, 1, 1, 3, 4),
            .. Doubles(5, 6, 7, 8, 9, 10),
            .. Ints(11, 12),
            .. Doubles(13, 14),
            .. threeRungsNotGivenUp,
        ];
        Assert.Equal(expected, rows.Bytes.ToArray());
    }

    [Fact]
    public void A_later_figure_reaches_the_columns_of_new_runs_and_leaves_stored_journals_readable()
    {
        Figure[] figures = [.. Figures.All, new Figure("twice_the_energy", Edition: 99, result => 2 * result.EnergyMw)];
        ReservoirSystem system = Basin.Load(At("run/inputs/system.toml")).System;
        Study stored = ManifestOf("run").Study;
        using FileStream journal = File.OpenRead(At("run/.work/journal-1"));
        IEnumerable<ResultRows> records = Journal.Records(journal, new RowLayout(system, stored, figures));
        Assert.Equal(4, records.Sum(rows => rows.CountByStatus().Optimal));

        var later = new RowLayout(system, stored with { ColumnEdition = 99 }, figures);
        CaseRow row = new ResultRows(later, new CaseRange(0, 1))[0];
        row.Store(new CaseResult { EnergyMw = 21 }, shortages: [], schedule: null);
        var column = Assert.Single(CaseColumns.For(later), column => column.Name == "twice_the_energy");
        Assert.Equal(42.0, column.Value(new CaseView(later).Show(row)));
    }

    [Theory]
    [InlineData(1, "Example river, to 2, to 3")]
    [InlineData(2, "Example river, to 3")]
    [InlineData(3, "Example river")]
    public void A_manifest_passes_through_each_migration_after_its_own_format(int storedFormat, string name)
    {
        var threeFormats = new StoredFormat<JsonObject>(
            "run",
            json => json["system"] = $"{json["system"]}, to 2",
            json => json["system"] = $"{json["system"]}, to 3"
        );
        ManifestFile.Write(ManifestOf("run") with { Format = storedFormat }, StoreAt("run"));
        RunManifest manifest = ManifestFile.Read(StoreAt("run"), threeFormats);
        Assert.Equal(name, manifest.System);
        Assert.Equal(3, manifest.Format);
    }

    [Theory]
    [InlineData(99, "Upgrade")]
    [InlineData(0, "format 0")]
    public void A_run_of_an_unknown_format_is_refused(int format, string mention)
    {
        SetFormat(format);
        Run("run --resume --out @run").IsRefused("run.json", mention);
        Run("analyze @run").IsRefused("run.json", mention);
    }

    private static string[] ColumnsOf(string part) =>
        [.. Query($"DESCRIBE FROM '{part}'").Select(column => $"{column[0]} {column[1]}")];

    private void SetFormat(int format) =>
        Write("run/run.json", File.ReadAllText(At("run/run.json")).Replace("\"format\": 1", $"\"format\": {format}"));
}
